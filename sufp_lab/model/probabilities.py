"""Reading a size's values and their probabilities, in the forms in which people have them."""

import math
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from .arguments import is_series, keyed, listed, one_column
from .errors import InputError, warn
from .numbers import non_negative

MOST_FORGIVEN = 0.02  # six times 0.17 is a die, but a larger gap may be a missing outcome
TALLY_NAMES = {"count", "proportion", "frequency", "probability", "prob", "p", "chance"}


def read_outcomes(values: Any, probabilities: Any) -> tuple[list[float], list[float]]:
    """The values and their probabilities, from two lists, one list, a dict or a `Counter`."""
    if not isinstance(values, list):
        values = one_column(values, "The values of a size")
        if isinstance(values, Mapping):
            if probabilities is None:
                probabilities = _chances_in(values)
            values = listed(values, "A size") if probabilities is None else list(values)
        elif probabilities is None and is_series(values):
            _question_a_tally(values)
    values = listed(values, "The values of a size", ordered=probabilities is not None)
    if not values:
        raise InputError("A size needs at least one value.")
    sizes = [non_negative(value, "A size") for value in values]
    if probabilities is None:
        return sizes, [1 / len(sizes)] * len(sizes)

    if not isinstance(probabilities, list) and _goes_by_value(probabilities, values):
        by_value = keyed(probabilities, "Probabilities")
        if set(by_value) != set(values):
            raise InputError("A dict of probabilities needs the size's values as its keys.")
        probabilities = [by_value[value] for value in values]
    given = listed(probabilities, "Probabilities", ordered=True)
    if len(given) != len(sizes):
        raise InputError(
            f"A size has {len(sizes)} values but {len(given)} probabilities; "
            "give one probability for each value."
        )
    chances = [non_negative(p, "A probability") for p in given]
    scaled = summing_to_one(chances)
    if scaled is None:
        raise InputError(f"The probabilities sum to {sum(chances):.12g}; they must sum to 1.")
    return sizes, scaled


def summing_to_one(chances: list[float]) -> list[float] | None:
    """The chances, scaled to sum to 1 if rounding explains the gap. Otherwise None.

    >>> summing_to_one([0.33, 0.33, 0.33]) == [1 / 3] * 3, summing_to_one([0.5, 0.4])
    (True, None)
    """
    total = sum(chances)
    if abs(total - 1) <= 1e-9:
        return chances
    if abs(total - 1) > MOST_FORGIVEN + 1e-9:
        return None
    for places in range(2, 10):
        units = [round(p * 10**places) for p in chances]
        if all(abs(p - unit / 10**places) < 1e-12 for p, unit in zip(chances, units, strict=True)):
            excess = sum(units) - 10**places
            half = len(units) / 2
            # Rounding moves a number by half a unit at most. Long ones are often just cut short.
            most_lost = half if places == 2 else 2 * half
            if -most_lost < excess <= half:
                return [unit / sum(units) for unit in units]
            return None
    if abs(total - 1) < 1e-6:  # 32-bit floats
        return [p / total for p in chances]
    return None


def shares(counts: list[float]) -> list[float]:
    """Counts, or any other weights, as probabilities."""
    total = math.fsum(counts)
    if total == 0:
        raise InputError("Every count is 0; at least one must be positive.")
    return [count / total for count in counts]


def _goes_by_value(probabilities: Any, values: list[Any]) -> bool:
    """Whether each probability is filed under its size, as in a dict or from `value_counts`."""
    if is_series(probabilities) and probabilities.name == "proportion":
        return set(probabilities.index) == set(values)
    return isinstance(probabilities, Mapping)


def _chances_in(table: Mapping) -> list[float] | None:
    """A dict's values as probabilities. None if it only lists its keys, as `fromkeys` does."""
    if all(mark is True or not isinstance(mark, Real | Decimal | str) for mark in table.values()):
        return None
    numbers = [non_negative(p, f"The probability of size {s!r}") for s, p in table.items()]
    if isinstance(table, Counter):
        return shares(numbers)
    if max(numbers) >= 1 and summing_to_one(numbers) is None:
        if set(numbers) == {1}:
            return None
        raise InputError(
            f"The probabilities sum to {sum(numbers):.12g}; they must sum to 1. If they are "
            "counts, pass Counter(the dict). If they are observed sizes, pass its .values()."
        )
    return numbers


def _question_a_tally(series: Any) -> None:
    """A Series lists observations. But one from `value_counts` has the sizes in its index."""
    if series.index.dtype.kind not in "iuf" or series.dtype.kind not in "iuf":
        return
    remedy = (
        "Pass series.tolist() if its values are the sizes, or Counter(series.to_dict()) if its "
        "index holds the sizes and its values say how likely they are."
    )
    if series.index.name is None and list(series.index) == list(range(len(series))):
        return
    may_be_tally = series.name is None or series.name in TALLY_NAMES
    are_floats = series.dtype.kind == "f"
    are_chances = are_floats and summing_to_one(series.dropna().tolist()) is not None
    if series.index.name == "size" or (may_be_tally and are_chances):
        raise InputError(f"This Series could be read in two ways. {remedy}")
    if series.name in TALLY_NAMES or (may_be_tally and not are_floats):
        warn(f"The index of this Series was ignored, and its values taken as sizes. {remedy}")
