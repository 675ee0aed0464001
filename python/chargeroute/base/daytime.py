"""Times of day and dates, as people write them."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta, timezone, tzinfo

import numpy as np

from .errors import InputError
from .units import Quantity

#: A time from second 0, a time of day, or a date and time.
Moment = Quantity | time | datetime
DAY = 86_400.0

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
# Patterns are left to be compiled on first use, which most runs never come to.
_DATES = (
    r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)",
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    rf"(?P<day>\d\d?)[ -]{_MONTH}[ -](?P<year>\d{{4}})",
    rf"{_MONTH} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_DOUBTFUL_DATE = r"\d\d?[./-]\d\d?[./-]\d{2,4}\b"
_TIME = (
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
# With a date or with seconds, "-10:00" is a zone.
_WINDOW = r"\d\d?:\d\d\s*[ap]?m?\s*-\s*\d\d?(:\d\d)?\s*[ap]?m?"
_SIGN_OF_A_CLOCK = r":|\d\s*[ap]\.?\s?m\b|^(noon|midnight)$"
_WORDS = {"noon": "12:00", "midnight": "0:00"}
_EXAMPLES = "8:30, 2:15 pm or 2026-05-04T08:30"


def parse(value: object, name: str) -> time | datetime | None:
    """A time of day, or a date and time. None if it is written as neither, as 20min is."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if isinstance(value, time | datetime):
        return value
    if isinstance(value, date):
        raise InputError(f"{name} {value} is a date with no time; write it as {value}T08:30")
    if not isinstance(value, str):
        return None
    text = " ".join(value.lower().split())
    days = (re.match(rf"{form}(?:t|,? |$)", text) for form in _DATES)
    day = next(filter(None, days), None)
    if not day and re.match(_DOUBTFUL_DATE, text):
        raise InputError(
            f"{name}: {value!r} has a date that could be day first or month first; "
            "write the year first, as in 2026-05-04T08:30"
        )
    if re.fullmatch(_WINDOW, text):
        raise InputError(
            f"{name}: {value!r} is a whole window; give its ends as earliest and latest, or its "
            "column as --columns window=NAME"
        )
    if not day and not re.search(_SIGN_OF_A_CLOCK, text):
        return None
    if day and day.end() == len(text):
        raise InputError(f"{name} {value} is a date with no time; write it as 2026-05-04T08:30")
    try:
        clock, is_day_over = _time_of_day(text[day.end() :] if day else text)
        if not day:
            return clock
        month = _MONTHS.index(day["month"]) + 1 if day["month"].isalpha() else int(day["month"])
        midnight = date(int(day["year"]), month, int(day["day"]))
        return datetime.combine(midnight, clock) + timedelta(days=is_day_over)
    except (ValueError, OverflowError):
        raise InputError(f"{name}: {value[:60]!r} is not a time such as {_EXAMPLES}") from None


def _time_of_day(text: str) -> tuple[time, bool]:
    """Also whether it is 24:00, the end of its day."""
    found = re.fullmatch(_TIME, _WORDS.get(text, text))
    if not found or not (found["minute"] or found["half"]):
        raise ValueError(text)
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour = hour % 12 + 12 * (found["half"] == "p")
    zone: tzinfo | None = timezone.utc if found["utc"] else None
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        zone = timezone(offset if found["sign"] == "+" else -offset)
    is_day_over = (hour, minute, second) == (24, 0, 0)
    clock = time(0 if is_day_over else hour, minute, int(second), int(second % 1 * 1e6), zone)
    return clock, is_day_over


def parse_begin(value: object, name: str = "begin") -> time | datetime:
    if (moment := parse(value, name)) is None:
        raise InputError(f"{name} must be a time such as {_EXAMPLES}, not {value!r}")
    return moment


def since(begin: time | datetime | None, moment: time | datetime, name: str) -> float:
    """Seconds from `begin`. A time of day is taken on the same day, so it may come before."""
    if begin is None:
        raise InputError(
            f"{name} {moment.isoformat()} is a time of day, so give begin too, such as "
            "--begin 8:00; for a time from the start, write it as 1h30min"
        )
    if moment.tzinfo and not begin.tzinfo:
        raise InputError(
            f"{name} {moment.isoformat()} has a time zone, so begin needs one too, "
            "as in 2026-05-04T08:00+02:00"
        )
    if isinstance(moment, datetime) and not isinstance(begin, datetime):
        raise InputError(
            f"{name} {moment.isoformat()} has a date, so begin needs one too, "
            f"as in {moment.date()}T{begin:%H:%M}"
        )
    first = _dated(begin)
    if not isinstance(moment, datetime):
        moment = datetime.combine(first.date(), moment)
    if first.tzinfo and not moment.tzinfo:
        moment = moment.replace(tzinfo=first.tzinfo)
    # Python subtracts two times of one zone by the wall clock, which summer time moves.
    shift = (moment.utcoffset() or timedelta()) - (first.utcoffset() or timedelta())
    return (moment.replace(tzinfo=None) - first.replace(tzinfo=None) - shift).total_seconds()


def _dated(begin: time | datetime) -> datetime:
    return begin if isinstance(begin, datetime) else datetime.combine(date(2000, 1, 1), begin)


def at(begin: time | datetime, second: float) -> datetime:
    """When this second is. Its date means nothing unless `begin` has one."""
    first, later = _dated(begin), timedelta(seconds=round(second))
    if first.tzinfo is None:
        return first + later
    return (first.astimezone(timezone.utc) + later).astimezone(first.tzinfo)


def show(begin: time | datetime, second: float) -> str:
    """As 08:30, 08:30:15, or on a later day 01:00 (+1 day)."""
    try:
        moment = at(begin, second)
    except OverflowError:
        return "never"
    days = (moment.date() - _dated(begin).date()).days
    clock = f"{moment:%H:%M:%S}".removesuffix(":00")
    return f"{clock} ({days:+} day{'s' * (abs(days) > 1)})" if days else clock
