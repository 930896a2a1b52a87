"""Lesson 11: what a kilowatt is worth to the cars that are yet to come, turn by turn."""

from collections.abc import Mapping

from sufp_lab.display import colours
from sufp_lab.display.controls import Stepper, slider
from sufp_lab.display.drawing import draw_capacity, path_axis, span, stack_blocks
from sufp_lab.display.explorer import Explorer
from sufp_lab.display.figures import figure
from sufp_lab.evaluation.rules import State, Step
from sufp_lab.evaluation.simulation import trace
from sufp_lab.planning.online import OnlineSolution

APPETITES = (0.7, 1, 1.3)


def kilowatt_price(policy: OnlineSolution, state: State, name: str) -> float:
    """What 1 kW more in every hour would be worth to the cars after this one."""
    V = policy.potentials(name)
    price = 0.0
    for edge, left in state.residual.items():
        more = min(left + 1, state.instance.tree.capacity[edge])  # in an empty hour, the last kW
        price += V[edge](more) - V[edge](more - 1)
    return price


def _states(run: State) -> list[State]:
    """The state before each turn of a run, and after the last."""
    states = [State.start(run.instance)]
    for step in run.history:
        states.append(states[-1].after(step.task, step.size))
    return states


def _decision(step: Step) -> str:
    return "turned away" if step.size is None else "let in"


def _outcome(step: Step) -> str:
    if step.size is None:
        return "It is turned away."
    ending = "pays" if step.outcome == "paid" else "does not fit"
    return f"It is let in, draws {step.size:g} kW, and {ending}."


def kilowatt(policy: OnlineSolution, sizes: Mapping[str, float]) -> Explorer:
    """How does the price of a kilowatt move through the day, and whom does it turn away?

    Args:
        policy: The result of `solve_online`, for cars on a path of hours.
        sizes: The power that each car really draws. A slider scales them all.

    Raises:
        InputError: There is no car.
        NotApplicableError: The tree is not a path rooted at an end.

    Example:
        >>> from sufp_lab import examples, solve_online
        >>> cars = examples.five_cars()
        >>> explorer = kilowatt(solve_online(cars), cars.mu)
    """
    day = policy.instance
    names = policy.order
    runs = {}
    prices = {}
    for appetite in APPETITES:
        run = trace(day, policy, sizes={t: round(appetite * sizes[t], 2) for t in names})
        runs[appetite] = _states(run)
        turns = zip(runs[appetite], names, strict=False)
        prices[appetite] = [kilowatt_price(policy, state, name) for state, name in turns]

    fig, (left, right) = figure(2, height=3.4)
    path_axis(left, day.tree)
    left.set(xlabel="hour", ylabel="power (kW)", ylim=(0, 1.2 * day.tree.c_max))
    highest = max((price for own in prices.values() for price in own), default=0)
    right.set(xlabel="cars, as they come", ylabel="price of a kilowatt (dollars)")
    right.set(xlim=(0, len(names) + 1), ylim=(0, 1.1 * highest or 1))
    marks = {"let in": ("o", colours.MEASURED), "turned away": ("x", colours.BOUND)}
    for decision, (marker, colour) in marks.items():
        right.plot([], [], marker, color=colour, label=decision)
    right.plot([], [], color=colours.PROVED, lw=4, label="this car's stay")
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(car: int, appetite: float) -> str:
        before, after = runs[appetite][car - 1 : car + 1]
        stack_blocks(left, after, names=False)
        draw_capacity(left, day.tree)
        left.plot(span(day, names[car - 1]), [1.1 * day.tree.c_max] * 2, color=colours.PROVED, lw=4)
        right.plot(range(1, car + 1), prices[appetite][:car], color=colours.MUTED, gid="prices")
        for decision, (marker, colour) in marks.items():
            turns = [i for i, step in enumerate(after.history) if _decision(step) == decision]
            heights = [prices[appetite][i] for i in turns]
            right.plot([i + 1 for i in turns], heights, marker, color=colour, ms=4)

        step = after.history[-1]
        task = day[step.task]
        reward = task.value * task.size.chance_at_most(step.room) if step.room > 0 else 0
        return (
            f"Car {car} would pay {reward:.2f} on average, and the power that it may draw is worth "
            f"{policy.price(before, step.task):.2f} to later cars. {_outcome(step)}"
        )

    alt = "The load in each hour so far, beside the price of a kilowatt as each car comes."
    car = Stepper("car", len(names), seconds=0.4, start=1 + 3 * len(names) // 5)
    return Explorer(fig, draw, alt, car=car, appetite=slider("real power ×", APPETITES, 1))
