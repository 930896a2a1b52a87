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
_ELAPSED = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT = re.compile(r"(\d{1,9}(?:\.\d+)?) ?([a-z]+) ?")
_UNITS = {
    "s sec secs second seconds": timedelta(seconds=1),
    "m min mins minute minutes": timedelta(minutes=1),
    "h hr hrs hour hours": timedelta(hours=1),
    "d day days night nights": DAY,
}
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
    """The time since midnight of 9:30, 9.30, 9h30, 9am or 58:00. None for other text."""
    text = " ".join(text.casefold().split())
    if elapsed := _ELAPSED.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in elapsed.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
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


def unit_of_time(word: str) -> timedelta | None:
    """One of the unit that a word such as "minutes", "min" or "h" names. None for another word."""
    found = (length for names, length in _UNITS.items() if word.casefold() in names.split())
    return next(found, None)


def length_of_time(text: str) -> timedelta | None:
    """A length that shows its units: 1:30, 90 min, 1h 30m, or 2 days 03:00:00."""
    text = text.casefold()
    if _ELAPSED.fullmatch(text):
        return time_of_day(text)
    amounts = [(float(number), unit_of_time(word)) for number, word in _AMOUNT.findall(text)]
    if not amounts or _AMOUNT.sub("", text) or not all(unit for _, unit in amounts):
        return None
    return sum((number * unit for number, unit in amounts if unit), timedelta())


def _match_date(text: str) -> tuple[dict[str, str], str] | None:
    """The parts of the date that begins `text`, and whatever follows it."""
    text = " ".join(text.casefold().split())
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    for pattern in _DATES:
        if found := pattern.match(text):
            return found.groupdict(), text[found.end() :]
    return None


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
    if time is None or time >= 2 * DAY:
        return None
    day, month = _day_and_month(text, parts, dayfirst)
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000  # as POSIX has it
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
