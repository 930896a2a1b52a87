"""The rows of a pandas frame. pandas is not imported: whoever has a frame has done that."""

import datetime
from collections.abc import Iterator
from typing import Any

from .cells import EXCEL_DAY, STRPTIME_DAY, RawTable, Row, as_cell
from .limits import check_rows

UNNAMED_INDEX = "(index)"


def frame_table(frame: Any, name: str) -> RawTable:
    """The frame's columns, and its index if that is named or holds names. Rows count from 0."""
    check_rows(len(frame), name)
    header = [as_cell(label) for label in frame.columns]
    columns = [frame.iloc[:, i] for i in range(len(header))]
    for level, label in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if label is None and labels.inferred_type == "string" and UNNAMED_INDEX not in header:
            label = UNNAMED_INDEX
        if label is not None and as_cell(label) not in header:
            header.append(as_cell(label))
            columns.append(labels)

    # From a workbook, pandas makes 9:00 a time, and 24:00 the first moment of the year 1900.
    mixed = (value for column in columns if column.dtype == object for value in column)
    day_zero = EXCEL_DAY if any(isinstance(v, datetime.time) for v in mixed) else STRPTIME_DAY

    def cells(column: Any) -> Iterator[str]:
        for value, is_missing in zip(column.array, column.isna(), strict=True):
            yield "" if is_missing else as_cell(value, day_zero)

    def rows() -> Iterator[Row]:
        yield Row(-1, list(header))
        for number, row in enumerate(zip(*map(cells, columns), strict=True)):
            yield Row(number, list(row))

    return RawTable(name, rows, rows)
