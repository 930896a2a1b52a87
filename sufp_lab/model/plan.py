"""A non-adaptive plan: an order, with a coin for each task."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from .arguments import is_by_name, is_frame, is_series, keyed, listed, one_column
from .errors import InputError, warn
from .instance import Instance
from .numbers import non_negative, whole
from .table import Table, Tabular


@dataclass(frozen=True, repr=False)
class Plan(Tabular):
    """A non-adaptive plan: go through an order, and attempt each task if its coin says so.

    A plan that a theorem made also says what is proved of it.

    Args:
        order: Task names, or a dict {name: probability}, such as the `x` of an LP. If a dict's
            values are not all chances, they are ignored, with an `InputWarning`.
        probabilities: Each task's chance of being attempted: by default, 1.
        guarantee: The expected payoff is at least this: the ξ of Theorem 3.1.
        factor: `guarantee * factor` is at least OPT. For the two `sides` of a plan, it is the sum
            of their two products that is.
        theorem: The theorem that proves it, such as "6.1".
        parameters: The δ, q, α or k that were used.
        sides: For a combined plan, the plans that it chose between.

    Raises:
        InputError: A name is repeated, or one of `probabilities` is missing or not from 0 to 1.

    Example:
        >>> Plan(["A", "B"], [1, 0.25]).expected_attempts
        1.25
    """

    order: tuple[str, ...]
    probabilities: tuple[float, ...] = ()
    guarantee: float = 0.0
    factor: float = math.inf
    theorem: str | None = None
    parameters: dict[str, float] = field(default_factory=dict, hash=False)
    sides: tuple["Plan", ...] = ()

    def __post_init__(self) -> None:
        order, given = _names_and_chances(self.order, self.probabilities)
        for name in order:
            if not isinstance(name, str):
                raise InputError(f"An order lists task names, which are strings, not {name!r}.")
        for name, count in Counter(order).items():
            if count > 1:
                raise InputError(f"Task {name!r} is repeated in the order; list it once.")
        if len(given) != len(order):
            raise InputError(f"The plan has {len(order)} tasks but {len(given)} probabilities.")
        chances = []
        for name, p in zip(order, given, strict=True):
            chances.append(non_negative(p, f"The probability of task {name!r}"))
            if p > 1:
                raise InputError(f"The probability of task {name!r} is {p}; the most is 1.")
        object.__setattr__(self, "order", order)
        object.__setattr__(self, "probabilities", tuple(chances))
        for name in ("guarantee", "factor"):  # these two kinds mix badly with floats
            number = getattr(self, name)
            if isinstance(number, Fraction | Decimal):
                object.__setattr__(self, name, float(number))

    @property
    def expected_attempts(self) -> float:
        """How many coins come up heads, on average."""
        return math.fsum(self.probabilities)

    def toss(self, seed: int = 0) -> tuple[str, ...]:
        """Toss the coins Y_t, and return the tasks that came up heads, in order."""
        coins = np.random.default_rng(whole(seed, "seed")).random(len(self.order))
        heads = coins < self.probabilities
        return tuple(name for name, head in zip(self.order, heads, strict=True) if head)

    def _table(self) -> Table:
        caption = f"Tasks listed: {len(self.order)}; chosen on average: "
        caption += f"{self.expected_attempts:.3g}."
        if self.theorem:
            proved = f"guarantee {self.guarantee:.4g}, factor {round(self.factor, 2):.8g}"
            caption = f"Theorem {self.theorem}: {proved}. {caption}"
        rows = zip(self.order, self.probabilities, strict=True)
        return Table(["task", "probability"], rows, caption)


def _names_and_chances(order: Any, chances: Any) -> tuple[tuple[Any, ...], list[Any]]:
    order = one_column(order, "An order")
    chances = one_column(chances, "Probabilities")
    if is_by_name(order):
        by_name = keyed(order, "An order")
        if isinstance(chances, tuple | list) and not chances:
            chances = _chances_in(by_name)
        order = list(by_name)
    names = tuple(listed(order, "An order", ordered=True))
    if is_series(chances) and not any(label in names for label in chances.index):
        chances = list(chances)  # its labels are not these names, so it goes by position
    if not is_by_name(chances):
        in_order = listed(chances, "Probabilities", ordered=True)
        if not in_order:
            in_order = [1.0] * len(names)
        return names, in_order
    by_name = keyed(chances, "Probabilities")
    for name in names:
        if not isinstance(name, str) or name not in by_name:
            raise InputError(f"The probabilities go by task name, and have none for {name!r}.")
    return names, [by_name[name] for name in names]


def _chances_in(order: Mapping[str, Any]) -> list[Any]:
    """The values of a dict, if they are chances. Otherwise it only lists the names."""
    values = [float(v) if isinstance(v, bool | np.bool_) else v for v in order.values()]
    numbers = [value for value in values if isinstance(value, Real | Decimal)]
    has_scores = any(float(n) < -1e-6 or float(n) > 1 + 1e-6 for n in numbers)
    if numbers and not has_scores:
        return values
    if numbers or any(isinstance(value, str) for value in values):
        warn(
            "The values beside these names are not chances from 0 to 1, so every task is "
            "attempted, in the order given. If that is what you mean, pass a list of the names."
        )
    return []


def as_plan(instance: Instance, strategy: Any) -> Plan:
    """Read a plan, an order, chances by name, or a result with an `.order`; check its names."""
    if isinstance(strategy, set | frozenset):
        raise InputError("A set has no order; give a list of task names.")
    if is_series(strategy) or is_frame(strategy):  # their labels pose as attributes
        strategy = Plan(strategy)
    elif hasattr(strategy, "accepts"):  # its order alone would admit everybody
        raise InputError(
            "This strategy decides with `accepts`, so it is more than an order. Only the library's "
            "own online policies can be played that way. For just the order, pass its `.order`."
        )
    elif not isinstance(strategy, Plan):
        strategy = Plan(getattr(strategy, "order", strategy))
    for name in strategy.order:
        instance.index(name)
    return strategy
