"""Dates and times of day, in their usual spellings."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone

from ..model.errors import InputError

MONTHS = "january february march april may june july august september october november december"
DAY = timedelta(days=1)

_CLOCK = re.compile(
    r"(?P<hours>\d\d?)(?:(?P<mark>[:.h])(?P<minutes>[0-5]\d)"
    r"(?:[:.](?P<seconds>[0-5]\d(?:[.,]\d+)?))?)? ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>h|uhr))?"
)
_ZONE = re.compile(
    r"(?<=[\dm ])(?:z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)$"
)
_WEEKDAY = re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? ")
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})\.?"
_YEAR, _END = r"(?P<year>\d{4}|\d\d)", r"(?:$|t|,? (?:at |- )?)"
_DATES = [
    re.compile(pattern + _END)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]{3})[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<first>\d\d?)(?:[-/]|\. ?)(?P<second>\d\d?)(?:[-/]|\. ?){_YEAR}",
        rf"{_DAY}\.?[- /]?(?:of )?{_MONTH},?[- /]?{_YEAR}",
        rf"{_MONTH}[- ]{_DAY},?[- ]{_YEAR}",
    )
]


def time_of_day(text: str) -> timedelta | None:
    """The time since midnight of 9:30, 9.30, 9h30, 9am or 24:00. None for other text."""
    text = " ".join(text.casefold().split())
    found = _CLOCK.fullmatch({"noon": "12:00", "midnight": "0:00"}.get(text, text))
    if not found or not (found["mark"] or found["half"] or found["word"]):
        return None
    hours = int(found["hours"])
    if hours > (12 if found["half"] else 47):
        return None
    if found["half"]:
        hours = hours % 12 + (12 if found["half"] == "p" else 0)
    seconds = float((found["seconds"] or "0").replace(",", "."))
    return timedelta(hours=hours, minutes=int(found["minutes"] or 0), seconds=seconds)


def _match_date(text: str) -> tuple[dict[str, str], str] | None:
    """The parts of the date that begins `text`, and whatever follows it."""
    text = " ".join(text.casefold().split())
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    for pattern in _DATES:
        if found := pattern.match(text):
            return found.groupdict(), text[found.end() :]
    return None


def looks_like_a_day(text: str) -> bool:
    """Whether this is a date, or a day of the week."""
    return bool(_match_date(text) or _WEEKDAY.fullmatch(f"{text.casefold()} "))


def has_day_or_month_first(text: str) -> bool:
    """Whether this is a date such as 03/01/2026."""
    found = _match_date(text)
    return found is not None and "first" in found[0]


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """What dates such as 25/01/2026 show about all of them. None if nothing, or both things."""
    shown = set()
    for text in texts:
        parts = found[0] if (found := _match_date(text)) else {}
        if "first" in parts and len(parts["year"]) == 4:  # 25/01/26 may begin with the year
            first, second = int(parts["first"]), int(parts["second"])
            if (first > 12) != (second > 12):
                shown.add(first > 12)
    return shown.pop() if len(shown) == 1 else None


def date_and_time(text: str, dayfirst: bool | None) -> datetime | None:
    """A date, perhaps with a time and a time zone. None for other text."""
    if not (found := _match_date(text)):
        return None
    parts, rest = found
    zone = None
    if offset := _ZONE.search(rest):
        shift = timedelta(hours=int(offset["hours"] or 0), minutes=int(offset["minutes"] or 0))
        zone = timezone(-shift if offset["sign"] == "-" else shift) if shift else UTC
        rest = rest[: offset.start()]
    time = time_of_day(rest) if rest else timedelta()
    if time is None:
        return None
    day, month = _day_and_month(text, parts, dayfirst)
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    try:
        return datetime(year, month, day, tzinfo=zone) + time
    except (ValueError, OverflowError):
        raise InputError(f"There is no such date as {text!r}.") from None


def _day_and_month(text: str, parts: dict[str, str], dayfirst: bool | None) -> tuple[int, int]:
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        if dayfirst is None and (first != second or len(parts["year"]) == 2):
            raise InputError(
                f"Does the day or the month come first in {text!r}? The table does not settle it. "
                "Pass dayfirst=True for day/month/year, or dayfirst=False for month/day/year."
            )
        return (first, second) if dayfirst else (second, first)
    if parts["month"].isdigit():
        return int(parts["day"]), int(parts["month"])
    for number, month in enumerate(MONTHS.split(), 1):
        if month.startswith(parts["month"]):
            return int(parts["day"]), number
    raise InputError(f"The month of {text!r} is not an English one. Write dates as 2026-01-03.")
