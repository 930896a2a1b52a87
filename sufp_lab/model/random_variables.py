"""SciPy's newer distributions, such as `stats.Normal`, under the names that frozen ones use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_random_variable(thing: Any) -> bool:
    """Whether this is one of the newer objects. SciPy keeps their base class private."""
    methods = ("support", "cdf", "ccdf", "icdf", "sample")
    return not isinstance(thing, type) and all(hasattr(thing, name) for name in methods)


class AsFrozen:
    """A newer distribution with the few methods of a frozen one that a size needs."""

    def __init__(self, variable: Any) -> None:
        self.variable = variable
        self.name = " ".join(str(variable).split())
        self.on_integers = any(c.__name__ == "DiscreteDistribution" for c in type(variable).__mro__)
        self.support = variable.support
        self.median = variable.median
        self.ppf = variable.icdf
        self.isf = variable.iccdf

    def _point(self, x: Any) -> Any:
        return np.floor(x) if self.on_integers else x  # between integers, SciPy interpolates

    def cdf(self, x: Any) -> Any:
        return self.variable.cdf(self._point(x))

    def sf(self, x: Any) -> Any:
        return self.variable.ccdf(self._point(x))

    def rvs(self, size: int, random_state: np.random.Generator) -> NDArray[np.float64]:
        if not hasattr(self.variable, "components"):
            return self.variable.sample(size, rng=random_state)
        # A mixture's own first draw depends on how many follow, and `trace` needs it not to.
        which, quantile = random_state.random((size, 2)).T
        part = np.searchsorted(np.cumsum(self.variable.weights)[:-1], which, side="right")
        drawn = np.empty(size)
        for number, component in enumerate(self.variable.components):
            drawn[part == number] = component.icdf(quantile[part == number])
        return drawn
