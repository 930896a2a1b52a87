"""Judges for exercises that only earlier editions of sheet 08 have."""

from functools import cache

from sufp_lab.evaluation.rules import as_policy

from ...checker.tools.prelude import *

INSTANCES, TRIALS = 16, 500
ADVICE = {
    "the listed order": "That order is arbitrary. Which tasks pay most for the room that they use?",
    "greedy": "Greedy charges for every edge, even one that no other task wants.",
    "solve": "That order is hard to beat with another. Use what the state tells you.",
}


@retired("08.3")
def means_mislead(answer: Any, rng: Generator) -> None:
    instance = one_edge(answer, 10, nba=True)
    total = sum(instance.mu.values())
    need(total <= instance.tree.c_min * (1 + EPSILON), f"The means, {total:g} in all, do not fit.")
    ratio = sum(t.value for t in instance) / sl.optimal_adaptive(instance).value
    at_least(ratio, 1.5, "The total value over OPT")


def _instance(seed: int) -> sl.Instance:
    return sl.examples.random_instance(seed, tasks=24, edges=6, capacities=(1, 3.5))


def _greedy(instance: sl.Instance) -> list[str]:
    def cost_per_value(name: str) -> float:
        scarcity = sum(1 / instance.tree.capacity[edge] for edge in instance.edges(name))
        return instance.mu[name] * scarcity / instance[name].value

    return sorted(instance.names, key=cost_per_value)


@cache
def _payoff_of(baseline: str, seed: int) -> float:
    instance = _instance(seed)
    order = list(instance.names)
    if baseline == "greedy":
        order = _greedy(instance)
    elif baseline == "solve":
        order = list(sl.solve(instance, effort=0.1).order)
    return sl.simulate(instance, order, TRIALS, seed).mean


def _show_leads(baseline: str, margin: float, ratios: np.ndarray) -> None:
    leads = np.sort(100 * (ratios - 1))
    fills = [colours.MEASURED if lead >= 0 else colours.FAILED for lead in leads]
    charts.show_chart(
        "Your lead on each instance.",
        charts.columns(range(len(leads)), leads, fills),
        charts.level(0, colours.BOUND, form="-"),
        charts.level(100 * (margin - 1), colours.OPTIMUM, "needed, on the total"),
        title=f"Your lead over {baseline}",
        xlabel="instances, from your worst to your best",
        xticks=[],
        ylabel="lead (%)",
    )


def _beat(baseline: str, margin: float, answer: Any, rng: Generator) -> str:
    """The strategy's total must be `margin` times the baseline's."""
    seeds = rng.integers(1000, 2**31, INSTANCES).tolist()
    earned: list[float] = []

    def play(strategy: Any, instance: sl.Instance) -> None:
        if policy := as_policy(strategy):
            strategy = guarded(policy)
        earned.append(sl.simulate(instance, strategy, TRIALS, seeds[len(earned)]).mean)

    try_on(answer, ((_instance(seed),) for seed in seeds), play)
    yours, theirs = np.array(earned), np.array([_payoff_of(baseline, seed) for seed in seeds])
    _show_leads(baseline, margin, yours / theirs)

    ratio = yours.sum() / theirs.sum()
    error = np.std(yours - ratio * theirs, ddof=1) / np.sqrt(INSTANCES) / theirs.mean()
    report = (
        f"You earn {ratio:.4f} times as much as {baseline}, with a standard error of {error:.4f}, "
        f"and lead on {np.sum(yours > theirs + 1e-9)} of {INSTANCES} instances."
    )
    advice = ADVICE[baseline]
    if ratio == 0:
        advice = "Your strategy is never paid. Does it name any task?"
    elif np.allclose(yours, theirs):
        advice = "Your strategy is the baseline itself."
    elif ratio + 2 * error >= margin:
        advice = "You are within the noise of that, but aim for a lead that luck cannot undo."
    need(ratio >= margin - 1e-9, f"{report} You need {margin:g}. {advice}")
    if ratio - 2 * error < margin:
        return f"{report} That is close to {margin:g}: on other instances you could fall short."
    return report


retired("08.5a", seconds=600)(partial(_beat, "the listed order", 1.3))
retired("08.5b", seconds=600)(partial(_beat, "greedy", 1.02))
retired("08.5c", seconds=600)(partial(_beat, "solve", 1.003))
