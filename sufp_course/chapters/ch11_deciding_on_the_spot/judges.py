"""Judges for sheet 11: deciding on the spot."""

from functools import cache

from scipy.optimize import brentq

from sufp_lab.evaluation.simulation import Streams

from ...checker.tools.prelude import *
from .best_gate import BestGate

Offers = Sequence[Mapping[float, float]]
Booking = tuple[float, float, Mapping[int, float]]  # a value, a chance of coming, and a size
TOLERANCE = 1e-5  # for a price that is found by a search


@exercise("11.slipway", "The slipway", points=2, core=True)
def slipway(answer: Any, rng: Generator) -> None:
    table = "Make a table like the lesson's, and check it a row at a time from the yacht."
    halves = {
        "Each net worth is scaled by the chance that its boat comes.": 19.5,
        "A size of exactly half the capacity counts in u.": 8.5625,
        "The dinghy is gone before the yacht comes.": 10.8125,
    }
    wholes = {
        "Each net worth is scaled by the chance that its boat comes.": 27,
        "A size of 0 leaves its edges untouched. What is the dinghy's ν?": 12,
        "The trawler does not always fit, even when the slipway is empty.": 16.75,
        "The recursion runs from the last boat to the first.": 13.875,
    }
    compare(answer, Number("R½", 12.0625, table, halves), Number("R₁", 13.75, table, wholes))


def _balanced_price(offers: Offers, seats: int) -> float:
    def excess(price: float) -> float:
        surplus = sum(p * max(0, x - price) for one in offers for x, p in one.items())
        return surplus - seats * price

    return brentq(excess, 0, max(max(one) for one in offers) + 1, xtol=1e-13)


def _chances_of_a_seat(offers: Offers, seats: int, price: float) -> Iterator[float]:
    """For each passenger in turn, the chance that a seat is still free."""
    left = np.zeros(seats + 1)  # the distribution of the number of seats left
    left[seats] = 1
    for one in offers:
        yield left[1:].sum()
        sold = _chance_of_buying(one, price) * left[1:]
        left[1:] -= sold
        left[:-1] += sold


def _chance_of_buying(offer: Mapping[float, float], price: float) -> float:
    return sum(p for x, p in offer.items() if x > price)


def _takings(offers: Offers, seats: int, price: float) -> float:
    """The mean total of the first offers above the price."""
    total = 0.0
    for one, free in zip(offers, _chances_of_a_seat(offers, seats, price), strict=True):
        total += free * sum(p * x for x, p in one.items() if x > price)
    return total


def _price_mistakes(offers: Offers, seats: int) -> dict[str, float]:
    one_seat = _balanced_price(offers, 1)
    return {
        "That price is balanced for one seat.": one_seat,
        "That is one seat's price, shared among them all.": one_seat / seats,
    }


def _takings_mistakes(offers: Offers, seats: int, price: float) -> dict[str, float]:
    turns = zip(offers, _chances_of_a_seat(offers, seats, price), strict=True)
    sales = sum(free * _chance_of_buying(one, price) for one, free in turns)
    return {
        "A buyer pays her whole offer, not the price.": sales * price,
        "The seats can run out.": _takings(offers, len(offers), price),
        "That is just seats × τ, or the mean surplus.": seats * price,
        "There is more than one seat to sell.": _takings(offers, 1, price),
    }


def _judge_posted_price(result: Any, offers: Offers, seats: int) -> None:
    first, second = as_parts(result, 2, "The result")
    price = as_number(first, "The price")
    earned = as_number(second, "The payoff")
    balanced = _balanced_price(offers, seats)
    takings = _takings(offers, seats, balanced)
    if not close(price, balanced, TOLERANCE):
        is_swapped = close(price, takings, TOLERANCE) and close(earned, balanced, TOLERANCE)
        need(not is_swapped, "Both numbers are right, but the price should come first.")
        mistakes = _price_mistakes(offers, seats)
        why = likely_mistake(price, mistakes, "Put it into both sides of the equation.", TOLERANCE)
        raise Wrong(f"The price is not {price:.6g}. {why}")
    if not close(earned, takings, TOLERANCE):
        mistakes = _takings_mistakes(offers, seats, balanced)
        why = likely_mistake(earned, mistakes, "List the ways that this case can go.", TOLERANCE)
        raise Wrong(f"The price is right, but the payoff is not {earned:.6g}. {why}")


def _offer_cases(rng: Generator) -> Iterator[tuple]:
    for count in [1, 2, 2, 2, 3, 3, 3, 4, 4, 6, 8, 11, 14, 17, 20, 24, 30, 300]:
        offers = []
        for _ in range(count):
            low, middle, high = sorted(rng.choice(60, 3, replace=False).tolist())
            if count > 2:
                offers.append({low: 0.5, middle: 0.3, high: 0.2})
            else:
                offers.append({0: 0.5, high: 0.5})
        seats = int(rng.integers(1 + count // 4, 2 + count // 2))
        price = _balanced_price(offers, seats)
        if abs(price - round(price)) > 0.01:  # so that no offer is on the line
            yield offers, seats
    yield [{0: 0.5, 59: 0.5}] * 3, 1  # a price above 30, where the lesson's search stops


def _show_takings(posted: Callable[..., Any]) -> None:
    queue = [{2: 0.5, 7 + i % 4: 0.4, 25 + i: 0.1} for i in range(12)]
    seats = range(1, 9)
    results = [as_parts(posted(queue, count), 2) for count in seats]
    floors = [count * price for count, (price, _) in zip(seats, results, strict=True)]
    charts.show_chart(
        "For twelve passengers, your rule's payoff lies between its guarantee and twice that.",
        charts.curve(seats, 2 * np.array(floors), colours.OPTIMUM, "the prophet, at most", "--"),
        charts.curve(seats, [earned for _, earned in results], colours.MEASURED, "you", "o-"),
        charts.curve(seats, floors, colours.PROVED, "seats × price"),
        xlabel="seats",
        ylabel="mean payoff",
    )


@exercise("11.posted_price", "One price for the whole ferry", points=4, core=True)
def posted_price(answer: Any, rng: Generator) -> None:
    try_on(own_work(answer), _offer_cases(rng), _judge_posted_price)
    _show_takings(guarded(answer))


def _gain(booking: Booking, V: NDArray, fine: float) -> NDArray:
    """At each residual, what accepting earns over refusing, if V is the next value function."""
    value, _, sizes = booking
    residuals = np.arange(len(V))
    gain = -V
    for size, chance in sizes.items():
        reward = np.where(size <= residuals, value, -fine)
        gain += chance * (reward + V[np.maximum(0, residuals - size)])
    gain[0] = 0  # on an exhausted edge, a booking is skipped
    return gain


def _bellman_step(booking: Booking, V: NDArray, fine: float) -> NDArray:
    """The value function before a booking, from the one after it."""
    _, p, _ = booking
    return V + p * np.maximum(0, _gain(booking, V, fine))


def _backward_induction(
    step: Callable, bookings: Sequence[Booking], capacity: int, fine: float, resale: float
) -> list[NDArray]:
    table = [resale * np.arange(capacity + 1, dtype=float)]
    for booking in reversed(bookings):
        table.insert(0, step(booking, table[0], fine))
    return table


def worths(bookings: Sequence[Booking], capacity: int, fine: float, resale: float) -> list[Any]:
    """table[t][r] is the most that can be earned from booking t on, with r left."""
    table = _backward_induction(_bellman_step, bookings, capacity, fine, resale)
    return [row.tolist() for row in table]


def _never_refusing(booking: Booking, V: NDArray, fine: float) -> NDArray:
    _, p, _ = booking
    return V + p * _gain(booking, V, fine)


def _fining_an_exact_fit(booking: Booking, V: NDArray, fine: float) -> NDArray:
    value, p, sizes = booking
    exact_fit = np.array([sizes.get(r, 0) for r in range(len(V))])
    return V + p * np.maximum(0, _gain(booking, V, fine) - exact_fit * (value + fine))


def _keeping_room_after_failure(booking: Booking, V: NDArray, fine: float) -> NDArray:
    _, p, sizes = booking
    failure = np.array([sum(q for size, q in sizes.items() if size > r) for r in range(len(V))])
    return V + p * np.maximum(0, _gain(booking, V, fine) + failure * (V - V[0]))


WRONG_STEPS = {
    "Could the gate do better by refusing?": _never_refusing,
    "An exact fit is paid.": _fining_an_exact_fit,
    "A failure exhausts the edge.": _keeping_room_after_failure,
}


def _explain_entry(found: float, t: int, r: int, case: tuple) -> str:
    """Why table[t][r] may be wrong, when the later rows are right."""
    bookings, capacity, fine, resale = case
    if t == len(bookings):
        return "The last row is for when all have had their turns. Each unit left is sold."
    if r == 0:
        return "The later rows are right. On an exhausted edge, a booking is skipped."
    value, _, sizes = bookings[t]
    sure_to_come = [*bookings[:t], (value, 1.0, sizes), *bookings[t + 1 :]]
    mistakes = {
        "This booking may not come.": worths(sure_to_come, capacity, fine, resale)[t][r],
        "A failure is fined.": worths(bookings, capacity, 0, resale)[t][r],
    }
    for why, step in WRONG_STEPS.items():
        mistakes[why] = _backward_induction(step, *case)[t][r]
    return "The later rows are right. " + likely_mistake(found, mistakes, "Work it by hand.")


def _judge_worths(result: Any, *case: Any) -> None:
    truth = worths(*case)
    rows = as_list(result, "The table", len(truth))
    for t in reversed(range(len(rows))):
        for r, entry in enumerate(as_list(rows[t], f"Row {t}", len(truth[t]))):
            found = as_number(entry, f"table[{t}][{r}]")
            if not close(found, truth[t][r]):
                why = _explain_entry(found, t, r, case)
                raise Wrong(f"`table[{t}][{r}]` is not {found:.6g}. {why}")


def _booking_cases(rng: Generator) -> Iterator[tuple]:
    for count, capacity in [(1, 2)] * 6 + [(2, 3)] * 8 + [(4, 6)] * 6 + [(9, 12), (60, 90)]:
        bookings = []
        for _ in range(count):
            low, high = sorted(rng.choice(min(capacity, 9) + 2, 2, replace=False).tolist())
            comes = float(rng.choice([0.5, 0.8, 1]))
            bookings.append((int(rng.integers(2, 20)), comes, {low: 0.75, high: 0.25}))
        fine = int(rng.integers(1, 12))
        resale = float(rng.choice([0.5, 1, 2]))
        yield bookings, capacity, fine, resale


def _show_worths(function: Callable[..., Any]) -> None:
    table = function([(6, 0.7, {1: 0.5, 4: 0.5})] * 8, 12, 3, 0.5)
    curves = [
        charts.curve(range(13), table[t], colours.TASKS[t], f"{8 - t} to come", ".-")
        for t in (0, 4, 6)
    ]
    alt = "Your table for eight like bookings. The more are to come, the more a unit is worth."
    charts.show_chart(alt, *curves, xlabel="units left", ylabel="worth")


@exercise("11.worths", "One edge, with fines", points=4, core=True, lends=worths)
def own_worths(answer: Any, rng: Generator) -> None:
    try_on(own_work(answer), _booking_cases(rng), _judge_worths)
    _show_worths(guarded(answer))


PARK_DAYS = {"2019-06-12": 30, "2019-07-17": 45, "2019-08-14": 60}  # with their budgets
PARK_RUNS = 40
PARK_TARGET = 1.05


@cache
def _park() -> list[tuple[sl.Instance, float]]:
    """Each day, with what the careful gate earns on the sizes that the student will meet."""
    days = [sl.examples.charging_day(date, budget) for date, budget in PARK_DAYS.items()]
    return [(day, sl.simulate(day, sl.careful_gate(day), PARK_RUNS).mean) for day in days]


def _run_gate(day: sl.Instance, accepts: Callable[..., Any], sizes: Streams) -> sl.State:
    state = sl.State.start(day)
    for name in day.top_down:
        if name in state.remaining:
            says = accepts(state, name)
            is_clear = isinstance(says, bool | np.bool_)
            need(is_clear, f"Your gate should say True or False, and said {describe(says)}.")
        else:
            says = False
        size = sizes.next_size(name)  # drawn in any case, so that later runs keep in step
        state = state.after(name, size if says else None)
    return state


@exercise("11.my_gate", "Your turn at the gate", points=4, core=True)
def own_gate(answer: Any, rng: Generator) -> None:
    make = guarded(own_work(answer, may_call=[sl.solve_lp, sl.upper_bound]))
    earned = []
    for day, _ in _park():
        accepts = make(day)
        need(callable(accepts), f"Return the function `accepts` itself, not {describe(accepts)}.")
        accepts = guarded(own_work(accepts, may_call=[sl.solve_lp, sl.upper_bound]))
        sizes = Streams(day, seed=0)
        runs = [_run_gate(day, accepts, sizes) for _ in range(PARK_RUNS)]
        earned.append(np.mean([run.payoff for run in runs]))
        illustrate(runs[0], "One day at your gate: the cars that you let in, hour by hour.")
    careful = [baseline for _, baseline in _park()]
    each = zip(PARK_DAYS.values(), earned, careful, strict=True)
    days = " ".join(f"With {kw} kW you earn {you:.0f}, against {it:.0f}." for kw, you, it in each)
    at_least(sum(earned) / sum(careful), PARK_TARGET, "Your payoff over the careful gate's", days)
    achieved(days)


def _best_gate(instance: sl.Instance) -> float:
    return BestGate(instance, dict.fromkeys(instance.names, 1.0)).value


@exercise("11.no_prophet", "A prophet with nothing to foresee", points=2)
def no_prophet(answer: Any, rng: Generator) -> None:
    def judge(example: Any) -> None:
        instance = one_edge(example, most=4)
        opt = sl.optimal_adaptive(instance).value
        gate = _best_gate(instance)
        bars = {"OPT": (opt, colours.OPTIMUM), "the best gate": (gate, colours.MEASURED)}
        show_bars(bars, "OPT, and the best gate for the order in which the tasks are listed.")
        seen = f"OPT is {opt:.4g}. With the tasks as listed, the best gate earns {gate:.4g}."
        at_least(opt / gate, 1.9, "OPT over the best gate", seen)

    sound = {
        1: "She knows that all will come, and so does everybody else.",
        2: "On one edge each task's share is its whole value, and the program tries both answers.",
        4: "If step 3 were true, this would follow from steps 1 and 2.",
    }
    false_step(answer, 3, sound, judge)


written("11.any_graph", "Any network", points=3)


def _show_ratios(ratios: Mapping[int, float]) -> None:
    charts.show_chart(
        "The ratio of your order to the best gate grows in step with the number of tasks.",
        charts.curve(list(ratios), list(ratios.values()), colours.MEASURED, "yours", "o-"),
        charts.curve([4, 24], [1, 6], colours.PROVED, "the target", "--"),
        xlabel="tasks",
        ylabel="order ÷ best gate",
    )


@exercise("11.staircase", "Without the Nba", points=4)
def staircase(answer: Any, rng: Generator) -> None:
    ratios: dict[int, float] = {}

    def judge(result: Any, n: int) -> None:
        instance, order = as_parts(result, 2, "The result")
        instance = built(instance, most=n, problem="sUfpPath")
        need(instance.tree.arity == 1, "Root the path at one end, as `sl.Tree.path` does.")
        names = as_names(order, instance, "The order")
        gate = _best_gate(instance)
        yours = sl.simulate(instance, names, trials=20_000)
        ratios[n] = yours.mean / gate
        advice = f"Your order earns about {yours.mean:.3g}, and the best gate {gate:.3g}."
        upper = (yours.mean + 3 * yours.std_error) / gate
        ratio = ratios[n] if upper < n / 4 else upper  # noise alone must not fail an answer
        at_least(ratio, n / 4, "The ratio", advice)

    try_on(answer, [(n,) for n in (4, 6, 8, 12, 16, 24)], judge)
    achieved(f"With 24 tasks, your order earns {ratios[24]:.1f} times as much as any gate.")
    _show_ratios(ratios)
