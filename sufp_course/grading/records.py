"""What the gradebook holds, as plain data."""

from dataclasses import dataclass, field

Key = tuple[str, str]  # student id and sheet


@dataclass
class GradedCell:
    """A cell of a sheet that has a name: an answer, or a check with its hidden tests."""

    name: str
    kind: str
    source: str
    is_answer: bool
    points: float | None  # None if it is not scored


@dataclass
class Mark:
    """For one scored cell. Formgrader lowers the flag when a person gives a mark."""

    auto: float | None = None
    manual: float | None = None
    is_flagged: bool = True
    score: float = 0  # what counts: the manual mark if there is one, with any extra credit


@dataclass
class Marks:
    """For one submission. The dicts are by the name of the cell."""

    by_cell: dict[str, Mark] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    is_late: bool = False
    late_penalty: float = 0


@dataclass
class Record:
    """What grading remembers of a submission. The dicts are by the name of the scored cell."""

    inputs: str = ""  # a digest of everything that decides the scores
    writing: str = ""  # a digest of what was handed in
    notebook: str = ""  # a digest of the file in autograded/
    failure: str = ""  # why the last run was given up
    limit: int = 0  # the seconds for a cell, if they ran out
    file: str = ""  # its path in submitted/, whose name may say that it was late
    platform: str = ""
    work: dict[str, str] = field(default_factory=dict)  # digests of the answers
    verdicts: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    changes: dict[str, list[str]] = field(default_factory=dict)  # since a mark was given
    remarks: list[str] = field(default_factory=list)
