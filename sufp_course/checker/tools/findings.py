"""What a judge finds as it goes: a fault, things achieved, a picture, the case in hand."""

import io
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial

from matplotlib.figure import Figure

from sufp_lab.display.drawing import draw_bars
from sufp_lab.display.figures import figure
from sufp_lab.display.instance_view import overview
from sufp_lab.evaluation.rules import State
from sufp_lab.model.instance import Instance

MOST_DRAWN = 300  # more tasks than this make a blur, slowly
MOST_PRINTED = 600  # characters


class Wrong(Exception):
    """What a judge raises: the message says what is wrong, but never what would be right."""


class Printed(io.StringIO):
    """The start of what a student's function prints. An endless loop cannot fill the memory."""

    def write(self, text: str) -> int:
        super().write(text[: max(0, MOST_PRINTED - self.tell())])
        return len(text)

    def clear(self) -> None:
        self.seek(0)
        self.truncate()


@dataclass
class Findings:
    """The state of one check. The verdict is written from it, however the check ends."""

    piece: str | None = None
    achievements: list[str] = field(default_factory=list)
    picture: tuple[Callable[[], Figure], str] | None = None  # how to draw it, and its alt text
    case: tuple[str, tuple] | None = None  # the function being tried, and its arguments
    passed: int = 0  # how many cases it has passed
    call_started: float | None = None  # when the student's code was entered, while it runs
    printed: Printed = field(default_factory=Printed)
    watching: object = None  # whose closed functions are wired
    is_lenient: bool = False  # whether `close` and `exceeds` allow for rounding
    is_unsure: bool = False  # whether this case cannot tell several mistakes apart


OUTSIDE_A_CHECK = Findings()  # so that an author can try the tools at a prompt
FINDINGS: ContextVar[Findings] = ContextVar("findings", default=OUTSIDE_A_CHECK)


def need(condition: object, message: str) -> None:
    """Reject the answer, by raising `Wrong`, unless a condition holds.

    Args:
        condition: What must be true.
        message: Says what is wrong, and never what is right. Backticks mark code.

    Example:
        >>> need(2 <= 3, "The edge is over its limit.")
    """
    if not condition:
        raise Wrong(message)


def achieved(sentence: str) -> None:
    """Add to the verdict, should that turn out to be "Right".

    Args:
        sentence: What the answer has done.

    Example:
        >>> achieved("Your prices prove that your set is the best.")
    """
    FINDINGS.get().achievements.append(sentence)


def at_least(ratio: float, target: float, what: str, advice: str = "") -> None:
    """Reject an answer that falls short of a figure.

    Args:
        ratio: What it reaches.
        target: What it must reach.
        what: What the verdict calls the figure.
        advice: For an answer that falls short.

    Example:
        >>> at_least(7 / 6, 1.1, "The adaptivity gap")
    """
    shortfall = f"{what} is {ratio:.4f}, and should be at least {target:g}. {advice}"
    need(ratio >= target - 1e-9, shortfall.strip())
    if FINDINGS.get().case is None:  # among many cases, one figure is no news
        achieved(f"{what} is {ratio:.4f}; you needed {target:g}.")


def illustrate(
    subject: Instance | State | Callable[[], Figure], alt: str, chosen: Iterable[str] | None = None
) -> None:
    """Choose the verdict's picture.

    The last choice before the verdict counts. Nothing is drawn until then, and only in a notebook.

    Args:
        subject: An instance, a run from `trace`, or a function that returns a figure.
        alt: A description, for readers who cannot see it.
        chosen: For an instance, the tasks to draw in colour.

    Example:
        >>> from sufp_lab import examples
        >>> illustrate(examples.shared_link(), "Your tasks are in colour.", ["B", "D"])
    """
    if isinstance(subject, Instance) and len(subject) > MOST_DRAWN:
        FINDINGS.get().picture = None
        return
    if isinstance(subject, Instance | State):
        subject = partial(overview, subject, None if chosen is None else list(chosen))
    FINDINGS.get().picture = subject, alt


def show_bars(bars: Mapping[str, tuple[float, str]], alt: str, unit: str = "payoff") -> None:
    """Make a few numbers the verdict's picture.

    Args:
        bars: {label: (value, colour)}.
        alt: A description, for readers who cannot see it.
        unit: The label of the axis.

    Example:
        >>> show_bars({"OPT": (1.75, "green"), "LP": (3, "black")}, "OPT and the LP bound.")
    """

    def draw() -> Figure:
        fig, ax = figure(height=min(5, 0.8 + 0.4 * len(bars)))
        draw_bars(ax, bars, unit)
        return fig

    illustrate(draw, alt)
