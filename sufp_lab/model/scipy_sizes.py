"""Sizes that follow a `scipy.stats` distribution."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, stats

from .errors import InputError, LimitError
from .numbers import TOLERANCE
from .random_variables import AsFrozen, is_random_variable
from .sizes import Discrete, Size

MAX_LISTED = 10_000  # a distribution on this many integers or fewer becomes a Discrete
MAX_SUMMED = 5_000_000


def from_scipy(frozen: Any) -> Size:
    """Check a frozen distribution, or one of SciPy's newer objects, and wrap it as a size."""
    if isinstance(frozen, stats.rv_continuous | stats.rv_discrete) and not frozen.numargs:
        frozen = frozen()
    family: Any = getattr(frozen, "dist", None)
    if is_random_variable(frozen):
        frozen = AsFrozen(frozen)
        name = frozen.name
        on_integers = frozen.on_integers
    elif isinstance(family, stats.rv_continuous | stats.rv_discrete):
        name = family.name
        on_integers = isinstance(family, stats.rv_discrete)
    else:
        raise InputError("Give a frozen scipy.stats distribution, such as gamma(2, scale=0.1).")
    low, high = frozen.support()
    if np.ndim(low) or math.isnan(low) or low == math.inf:
        raise InputError(f"The parameters of the {name} distribution are not valid.")
    if low < 0 and low < -TOLERANCE * frozen.median():
        raise InputError(
            f"This {name} distribution can be negative, and a size cannot; choose one that "
            "starts at 0 or above, such as truncnorm, gamma, lognorm or truncate(…, lb=0)."
        )
    if hasattr(family, "xk"):  # rv_discrete(values=...), perhaps shifted
        return Discrete(family.xk - family.xk[0] + low, family.pk)
    if on_integers and high - low < MAX_LISTED:
        points = low + np.arange(round(high - low) + 1)
        return Discrete(points, np.diff(frozen.cdf(points + 0.5), prepend=0).clip(0))
    return SciPySize(frozen, name, on_integers)


def by_name(name: Any, parameters: Any) -> Size:
    """Look a distribution up in scipy.stats. Nothing but a distribution is ever called."""
    family = vars(stats).get(name) if isinstance(name, str) else None
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(f"scipy.stats has no distribution named {name!r}.")
    if not isinstance(parameters, dict) or not all(
        _is_parameter(key, value) for key, value in parameters.items()
    ):
        raise InputError(f"The parameters of {name} must map names to finite numbers.")
    try:
        frozen = family(**parameters)
    except TypeError:
        raise InputError(
            f"{name} takes the parameters {_parameter_names(family)}, not {list(parameters)}."
        ) from None
    return from_scipy(frozen)


def _is_parameter(key: str, value: Any) -> bool:
    """A finite number, or an infinite one where it may be the open end of a truncation."""
    if type(value) not in (int, float):
        return False
    return abs(value) < 1e300 or (abs(value) == math.inf and key not in ("loc", "scale"))


def _parameter_names(family: Any) -> list[str]:
    names = family.shapes.replace(",", " ").split() if family.shapes else []
    names.append("loc")
    if isinstance(family, stats.rv_continuous):
        names.append("scale")
    return names


class SciPySize(Size):
    """A continuous distribution, or one on very many integers."""

    def __init__(self, frozen: Any, name: str, on_integers: bool) -> None:
        self.frozen = frozen
        self.name = name
        self._on_integers = on_integers
        self._low, self._high = (max(0.0, float(end)) for end in frozen.support())
        self.parameters: dict[str, Any] = {}
        if not isinstance(frozen, AsFrozen):
            given = dict(zip(_parameter_names(frozen.dist), frozen.args, strict=False))
            for key, value in (given | frozen.kwds).items():
                self.parameters[key] = np.asarray(value).tolist()

    @property
    def is_standard(self) -> bool:
        """Whether `by_name` can build this distribution again."""
        if isinstance(self.frozen, AsFrozen):
            return False
        return type(vars(stats).get(self.name)) is type(self.frozen.dist)

    @property
    def maximum(self) -> float:
        return self._high

    @property
    def atoms(self) -> tuple[float, ...]:
        return (self._low, self._low + 1) if self._on_integers else ()

    def truncated_mean(self, cap: float) -> float:
        """The area under Pr[S > s] from 0 to `cap`."""
        if cap <= self._low:
            return cap
        if self._on_integers:
            return self._low + self._staircase_area(cap)
        # Cutting at quantiles keeps the integrator from stepping over a narrow distribution.
        tails = 10.0 ** -np.arange(1, 13)
        cuts = np.r_[self.frozen.ppf(np.r_[tails[:6], 0.3, 0.5, 0.7]), self.frozen.isf(tails)]
        cuts = np.r_[self._low, cuts[np.isfinite(cuts)], cap].clip(self._low, min(cap, self._high))
        cuts = np.unique(cuts)
        pieces = integrate.tanhsinh(self.frozen.sf, cuts[:-1], cuts[1:], maxlevel=6).integral
        return self._low + float(np.nansum(pieces))

    def _staircase_area(self, cap: float) -> float:
        steps = 64
        while steps < cap - self._low and self.frozen.sf(self._low + steps) > 1e-17:
            steps *= 2
            if steps > MAX_SUMMED:
                raise LimitError(
                    f"{self!r} has more than {MAX_SUMMED:,} likely values below the least "
                    "capacity; use a continuous distribution."
                )
        points = self._low + np.arange(steps)
        return float(self.frozen.sf(points + 0.5) @ (cap - points).clip(0, 1))

    def chance_at_most(self, room: float) -> float:
        return float(self.frozen.cdf(room * (1 + TOLERANCE)))

    def sample(self, rng: np.random.Generator, count: int) -> NDArray[np.float64]:
        return np.maximum(0.0, self.frozen.rvs(size=count, random_state=rng))

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, SciPySize) and self.is_standard and other.is_standard):
            return self is other
        return (self.name, self.parameters) == (other.name, other.parameters)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        if isinstance(self.frozen, AsFrozen):
            return self.name
        return f"{self.name}({', '.join(f'{k}={v}' for k, v in self.parameters.items())})"
