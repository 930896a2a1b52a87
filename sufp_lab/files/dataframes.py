"""The rows of a pandas frame. pandas is not imported: whoever has a frame has done that."""

from collections.abc import Iterator
from typing import Any

from .cells import RawTable, Row, as_cell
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

    def cells(column: Any) -> Iterator[str]:
        for value, is_missing in zip(column.array, column.isna(), strict=True):
            yield "" if is_missing else as_cell(value)

    def rows() -> Iterator[Row]:
        yield Row(-1, list(header))
        for number, row in enumerate(zip(*map(cells, columns), strict=True)):
            yield Row(number, list(row))

    return RawTable(name, rows, rows, len(frame))
