"""Reading the collections that people pass: lists, arrays, sets, dicts, and pandas objects.

A loop over a dict gives its keys, and a loop over a frame gives its column names. So nothing
that a user passes is looped over until it has been through one of these functions.
"""

import reprlib
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError, warn


def is_frame(thing: Any) -> bool:
    """Whether this is a pandas DataFrame. pandas itself is never imported."""
    return hasattr(type(thing), "iloc") and thing.ndim == 2


def is_series(thing: Any) -> bool:
    """Whether this is a pandas Series."""
    return hasattr(type(thing), "iloc") and thing.ndim == 1


def one_column(items: Any, what: str) -> Any:
    """The only column of a frame or a 2-D array. Anything else is returned as it is."""
    if is_frame(items):
        if items.shape[1] != 1:
            raise InputError(
                f"{what} cannot be a frame with {items.shape[1]} columns. Pass one column, such "
                "as frame['name'], or read whole tables with read_tables."
            )
        return items.iloc[:, 0]
    if isinstance(items, np.ndarray) and items.ndim == 2 and items.shape[1] == 1:
        return np.asarray(items).ravel()
    return items


def listed(items: Any, what: str, ordered: bool = False) -> list[Any]:
    """Return `items` as a list. It is `ordered` if an item's place in it has a meaning."""
    if isinstance(items, list | tuple):
        return list(items)
    items = one_column(items, what)
    if isinstance(items, Mapping):
        return _keys(items, what, ordered)
    if isinstance(items, set | frozenset):
        if ordered and len(items) > 1:
            taken = reprlib.repr(list(items))
            warn(f"{what} came as a set, which has no order, and became {taken}. Give a list.")
        elif not all(isinstance(item, Real) for item in items):
            return sorted(items, key=repr)  # Python shuffles a set of strings anew in every run
    is_one_thing = isinstance(items, str | bytes) or getattr(items, "ndim", 1) == 0
    if is_one_thing or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {reprlib.repr(items)}.")
    return list(items)


def _keys(table: Mapping, what: str, ordered: bool) -> list[Any]:
    """A dict's keys. Numbers or text among its values may have been what was meant."""
    if any(isinstance(value, Real | str) and value is not True for value in table.values()):
        remedy = "Pass its .keys() or its .values(), whichever you mean."
        if ordered:
            raise InputError(f"{what} must be a list, not a dict. {remedy}")
        warn(f"{what} came as a dict, and only its keys were read. {remedy}")
    return list(table)


def keyed(items: Any, what: str) -> dict[Any, Any]:
    """Return a mapping, or a Series by its index, as a dict."""
    items = one_column(items, what)
    if is_series(items) and not items.index.is_unique:
        repeated = items.index[items.index.duplicated()][0]
        raise InputError(f"{what} has more than one entry for {repeated!r}; keep one.")
    if not (isinstance(items, Mapping) or is_series(items)):
        raise InputError(f"{what} must be a dict or a Series, not {reprlib.repr(items)}.")
    return dict(items.items())


def is_by_name(items: Any) -> bool:
    """Whether this gives something for each name: a mapping, or a Series of numbers by name."""
    if is_series(items):
        has_names = all(isinstance(label, str) for label in items.index)
        return has_names and not any(isinstance(value, str) for value in items)
    return isinstance(items, Mapping)


def chosen_names(items: Any, what: str) -> list[Any]:
    """Some names: from a list, from a result's `.order`, or those that a dict marks True or 1."""
    items = one_column(items, what)
    if not is_by_name(items):
        if not is_series(items):  # its labels pose as attributes
            items = getattr(items, "order", items)
        return listed(items, what)
    marks = keyed(items, what)
    numbers = [mark for mark in marks.values() if isinstance(mark, Real | np.bool_)]
    if 0 not in numbers:
        return list(marks)
    are_flags = all(isinstance(mark, bool | np.bool_) for mark in numbers)
    are_bits = all(isinstance(mark, Integral) for mark in numbers) and set(numbers) == {0, 1}
    if are_flags or are_bits:
        return [name for name, mark in marks.items() if mark]
    warn(
        f"{what} came with numbers, and even those with 0 were taken. To leave them out, "
        "pass [name for name in x if x[name] > 0]."
    )
    return list(marks)
