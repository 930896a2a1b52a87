"""Lessons 00 and 01: the game, played on its picture against the optimal policy."""

import math
from functools import lru_cache
from typing import NamedTuple

import ipywidgets as widgets

from sufp_lab.display.explorer import Explorer
from sufp_lab.display.figures import shown_width
from sufp_lab.evaluation.optimum import optimal_adaptive
from sufp_lab.evaluation.rules import State, Step
from sufp_lab.evaluation.simulation import trace
from sufp_lab.model.instance import Instance
from sufp_lab.model.table import as_text

from .board import Board, full_edges, task_lines

SHOWN_GAMES = 5
# In ipywidgets 7 a button's style cannot colour its text.
UNSEEN = "<style>.sufp-unseen { color: transparent !important }</style>"


class Score(NamedTuple):
    """One finished game."""

    you: float
    policy: float
    given_away: float


def score_table(scores: list[Score]) -> str:
    """The last few games, and the totals of all, as HTML."""
    first = max(0, len(scores) - SHOWN_GAMES)
    games = range(first, first + SHOWN_GAMES)
    rows = {"Game": [*(str(game + 1) for game in games), "Total"]}
    for i, heading in enumerate(["You", "Optimal", "Given away"]):
        shown = [f"{scores[game][i]:g}" if game < len(scores) else "" for game in games]
        rows[heading] = [*shown, f"{sum(score[i] for score in scores):g}"]
    html = ""
    for heading, cells in rows.items():
        html += '<tr style="border-bottom:1px solid #8886;white-space:nowrap">'
        html += f'<th scope="row" style="text-align:left">{heading}</th>'
        for cell in cells:
            html += f'<td style="text-align:right;width:12%;padding-left:6px">{cell}</td>'
        html += "</tr>"
    style = "width:100%;border-collapse:collapse;font-size:13px;line-height:1.9"
    return f'<table aria-label="Scores" style="{style}">{html}</table>'


class TaskButton(widgets.Button):
    """An unseen button that lies on a task's bar."""

    # The browser is not told of this. A disabled button would drop the focus, and could not be
    # asked why it is blocked.
    disabled = False

    def __init__(self, place: str) -> None:
        super().__init__(
            layout={"grid_area": place, "width": "auto", "height": "auto", "min_width": "0"},
            style={"button_color": "transparent"},
        )
        self.add_class("sufp-unseen")


class Game(Explorer):
    """An explorer with a memory: the `state` of the game with this `seed`, and past `scores`."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.board = Board(instance)
        self.instance, self.best = instance, optimal_adaptive(instance)
        self.seed, self.state = seed, State.start(instance)
        self.scores: list[Score] = []
        self._losses = lru_cache(1)(self._work_out_losses)  # once for each turn
        self.buttons = {name: TaskButton(self.board.place(name)) for name in instance.names}
        for task in instance:  # its bar may be too small to hold all this
            self.buttons[task.name].tooltip = f"{task.name} pays {task.value:g}, size {task.size!r}"
        self._table = widgets.HTML()
        tasks = {f"task{i}": button for i, button in enumerate(self.buttons.values())}
        again = widgets.Button(description="New game", button_style="primary")
        alt = "Tasks as bars over the edges that they need, above the load on each edge."
        super().__init__(self.board.figure, self._turn, alt, **tasks, again=again)

    def _arrange(self) -> widgets.Box:
        """The picture with the buttons on it, and beside it the caption and the scores."""
        self._image.layout.grid_area = "1 / 1 / -1 / -1"
        self._text.layout.height = "9em"
        picture = widgets.GridBox([self._image, *self.buttons.values()])
        picture.layout.grid_template_rows = self.board.rows
        picture.layout.grid_template_columns = self.board.columns
        picture.layout.flex = f"0 1 {shown_width(self.figure)}px"
        side = widgets.VBox([self._text, self._table, self.controls["again"]])
        side.layout.flex, side.layout.margin = "0 1 350px", "0 12px"
        layout = {"flex_flow": "row wrap", "align_items": "flex-start"}
        return widgets.VBox([picture, side], layout=layout)

    def _turn(self, again: bool, **clicked: bool) -> str:
        """Answer a click, draw the board, and return the caption."""
        hits = dict(zip(self.buttons, clicked.values(), strict=True))
        chosen = next((name for name, hit in hits.items() if hit), None)
        refusal = None if chosen is None else self.refusal(chosen)
        if again:
            self.seed, self.state = self.seed + 1, State.start(self.instance)
        elif chosen is not None and refusal is None:
            self.state = self.state.after(chosen, self.hidden_size(chosen))
            if not self.state.remaining:
                self.scores.append(self.score())

        losses = self.losses()
        self.board.draw(self.state, losses)
        for name, button in self.buttons.items():
            button.description = ", ".join(task_lines(self.state, name, losses))
            button.disabled = name not in self.state.remaining
        self._table.value = UNSEEN + score_table(self.scores)
        return (refusal or self.story()) + ("" if self.state.remaining else self.ending())

    def hidden_size(self, name: str) -> float | None:
        """A task's size in this game. It does not depend on when the task is attempted."""
        return trace(self.instance, [name], self.seed).history[0].size

    def rival(self) -> State:
        """How the optimal policy plays this game."""
        return trace(self.instance, self.best, self.seed)

    def losses(self) -> dict[str, float]:
        """For each choice so far, how much less it earns on average than a best choice."""
        return self._losses(self.state.history)

    def _work_out_losses(self, history: tuple[Step, ...]) -> dict[str, float]:
        state, losses = State.start(self.instance), {}
        for step in history:
            worth = self.best.policy.move_values(state)
            loss = max(worth.values()) - worth[step.task]
            losses[step.task] = self._rounded(loss)
            state = state.after(step.task, step.size)
        return losses

    def _rounded(self, loss: float) -> float:
        """To the fourth digit of OPT. Only float noise becomes 0, for 0 means a best choice."""
        if loss <= 1e-9 * self.best.value:
            return 0
        places = 3 - math.floor(math.log10(self.best.value))
        return max(round(loss, places), 10**-places)

    def score(self) -> Score:
        """How this game stands."""
        return Score(self.state.payoff, self.rival().payoff, sum(self.losses().values()))

    def story(self) -> str:
        """What the last choice did."""
        if not self.state.history:
            return f"Choose a task. Perfect play earns {as_text(self.best.value)} on average."
        step = self.state.history[-1]
        loss = self.losses()[step.task]
        verdict = "was optimal" + " all the same" * (step.outcome == "failed")
        if loss:
            verdict = f"cost you {loss:g} on average, against the best one"
        return (
            f"{step.task} had size {step.size:g} and room {step.room:g}: {step.outcome}. "
            f"That choice {verdict}. You have {self.state.payoff:g}."
        )

    def ending(self) -> str:
        """What the caption adds once no task is left."""
        rival = self.rival()
        order = ", ".join(step.task for step in rival.history) or "nothing"
        return (
            " Game over. With the same sizes, the optimal policy played "
            f"{order} and got {rival.payoff:g}."
        )

    def refusal(self, name: str) -> str | None:
        """What to say if a task cannot be chosen now, or None if it can."""
        if name in self.state.remaining:
            return None
        if name == self.state.history[-1].task:  # a double click
            return self.story()
        if any(step.task == name for step in self.state.history):
            return f"{name} has had its one attempt."
        u, v = full_edges(self.state, name)[0]
        return f"{name} is blocked: it needs edge {u}–{v}, which has no room left."


def game(instance: Instance, seed: int = 0) -> Explorer:
    """Can you match the optimal policy? It meets the same sizes.

    Args:
        instance: A small one, on a path rooted at an end.
        seed: Chooses the first game's sizes.

    Returns:
        An `Explorer`.

    Raises:
        NotApplicableError: The tree is not such a path, or a size has infinitely many values.
        LimitError: The instance is too large for `optimal_adaptive`.

    Example:
        >>> from sufp_lab import examples
        >>> explorer = game(examples.adaptivity_gap())
    """
    return Game(instance, seed)
