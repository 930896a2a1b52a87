"""Lesson 01: the game, played with buttons against the optimal policy."""

import ipywidgets as widgets

from ...evaluation.optimum import optimal_adaptive
from ...evaluation.rules import State
from ...evaluation.simulation import trace
from ...model.instance import Instance
from ..drawing import draw_capacity, draw_run, stack_blocks
from ..explorer import Explorer
from ..figures import figure


def game(instance: Instance, seed: int = 0) -> Explorer:
    """Can you match the optimal policy? It meets the same sizes. For small instances on a path."""
    best, state = optimal_adaptive(instance), State.start(instance)
    scores: list[tuple[float, float]] = []
    fig, (mine, theirs) = figure(2, sharey=True)
    for ax, title in ((mine, "You"), (theirs, "The optimal policy, once you finish")):
        draw_run(ax, state)
        ax.set_title(title)
    buttons = {
        f"task{i}": widgets.Button(
            description=f"{task.name}: pays {task.value:g}, size {task.size!r}".replace(
                " (50%)", ""
            ),
            layout={"width": "auto"},
        )
        for i, task in enumerate(instance)
    }

    def draw(again: bool, **clicked: bool) -> str:
        nonlocal state, seed
        if again:
            state, seed = State.start(instance), seed + 1
        caption = f"Click a task to attempt it. Perfect play earns {best.value:.4g} on average."
        for name, key in zip(instance.names, buttons, strict=True):
            if clicked[key] and name in state.remaining:
                worth = best.policy.move_values(state)
                loss = max(worth.values()) - worth[name]
                state = state.after(name, trace(instance, [name], seed).history[0].size)
                step = state.history[-1]
                verdict = f"cost you {loss:.3g} on average" if loss > 1e-9 else "was optimal"
                caption = (
                    f"{name} had size {step.size:g} and room {step.room:g}: {step.outcome}. "
                    f"That choice {verdict}. You have {state.payoff:g}."
                )
                if not state.remaining:
                    scores.append((state.payoff, trace(instance, best, seed).payoff))
        for name, button in zip(instance.names, buttons.values(), strict=True):
            button.disabled = name not in state.remaining
        stack_blocks(mine, state)
        for ax in (mine, theirs):
            draw_capacity(ax, instance.tree)  # again, on top of the blocks
        if scores and not state.remaining:
            rival = trace(instance, best, seed)
            stack_blocks(theirs, rival)
            you, it = (sum(column) for column in zip(*scores, strict=True))
            caption += (
                f" Game over: the optimal policy played {', '.join(s.task for s in rival.history)}"
                f" and got {rival.payoff:g}. All games so far: you {you:g}, the policy {it:g}."
            )
        return caption

    again = widgets.Button(description="New game", button_style="primary", layout={"width": "auto"})
    alt = "Two empty boards, one for you and one for the optimal policy, under a capacity line."
    return Explorer(fig, draw, alt, **buttons, again=again)
