"""Years and dates, in the calendar in which they were written."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from babel.dates import get_month_names
from numpy.typing import NDArray

from demography.reading.cells.sheet import Cell, Flags, Ints, at_rows, distinct_cells, text_of
from demography.reading.tables.vocabulary import spellings, word
from demography.schema.calendar import calendar_of, to_date
from demography.schema.finding import Place, Refusal, error
from demography.schema.text import clean, without_footnotes

_YEAR = re.compile(r"(?:سال(?:\W?های)?|years?|y)?\s*(\d{4})(?:\.0+)?(?:\s*(?:-|_|تا|to)\s*(\d{4}|\d{2}))?", re.I)
_DATE = re.compile(r"(\d{1,4}) ?[/.-] ?(\d{1,2}) ?[/.-] ?(\d{1,4})(?:[ T,_-]+\d{1,2}:.*)?")
_USUAL = r"^[0-9]{4}[/-][0-9]{2}[/-][0-9]{2}$"
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[ T].*)?")
_NAMED = re.compile(r"(\d{1,2})[ -]([a-z]{3})[a-z]*\.?[ ,-]+(\d{4})|([a-z]{3})[a-z]*\.? (\d{1,2}),? (\d{4})", re.I)
_JALALI_NAMED = re.compile(r"(?:\D*شنبه|جمعه)?[ ,،]*(\d{1,2})[ /-]*([^\W\d]+)(?:\W*ماه)?[ ,،/-]*(1[234]\d\d)")
_ENGLISH = tuple(name.lower() for name in get_month_names(locale="en").values())
MONTHS = tuple(name[:3] for name in _ENGLISH)
_SERIALS = range(10_000, 80_000)


class Day(NamedTuple):
    """As written. It may be a day that does not exist."""

    year: int
    month: int
    day: int

    def date(self) -> dt.date | None:
        try:
            return to_date(*self) if is_year(self.year) else None
        except (ValueError, OverflowError):
            return None


class _YearLast(NamedTuple):
    first: int
    second: int
    year: int


NO_DAY, BLANK = Day(0, 0, 0), Day(-1, 0, 0)
# A row of year, month and day for each date.
Days = NDArray[np.int32]


def is_year(year: int) -> bool:
    return 1200 <= year <= 1499 or 1800 <= year <= 2199


def read_year(cell: Cell) -> int | str | None:
    """A year, or a span of years.

    >>> read_year("سال ۱۳۹۵"), read_year("1397-1395"), read_year("1395-97"), read_year("20-24")
    (1395, '1395-1397', '1395-1397', None)
    """
    text = clean(without_footnotes(text_of(cell)))
    if re.fullmatch(r"\d\.\d+[eE]\+?0?3", text, re.ASCII):
        text = text_of(float(text))
    found = _YEAR.fullmatch(re.sub(r"^([12])[,٬](?=\d{3}$)", r"\1", text))
    if not found:
        return None
    second = found[2] or found[1]
    first, last = sorted((int(found[1]), int(found[1][: 4 - len(second)] + second)))
    if not (is_year(first) and is_year(last) and calendar_of(first) == calendar_of(last)):
        return None
    return first if first == last else f"{first}-{last}"


def month_number(name: str) -> int | None:
    """Of a Jalali or an English month."""
    if jalali := spellings("month").get(word(name)):
        return int(jalali)
    spelled = name.lower().strip(" .")
    english = [number for number, month in enumerate(_ENGLISH, 1) if month.startswith(spelled)]
    return english[0] if english and len(spelled) >= 3 else None


def from_serial(number: int) -> dt.date | None:
    """The day that Excel keeps as this number."""
    return dt.date(1899, 12, 30) + dt.timedelta(number) if number in _SERIALS else None


def _written(cell: Cell) -> Day | _YearLast:
    """NO_DAY for what is no date."""
    if isinstance(cell, dt.date):
        return Day(cell.year, cell.month, cell.day)
    text = text_of(cell)
    text = text.strip() if text.isascii() else clean(text)
    if parts := _DATE.fullmatch(text) or _COMPACT.fullmatch(text):
        return (Day if len(parts[1]) == 4 else _YearLast)(int(parts[1]), int(parts[2]), int(parts[3]))
    if (named := _NAMED.fullmatch(text)) and (month := month_number(named[2] or named[4])):
        return Day(int(named[3] or named[6]), month, int(named[1] or named[5]))
    if (named := _JALALI_NAMED.fullmatch(text)) and (number := spellings("month").get(word(named[2]))):
        return Day(int(named[3]), int(number), int(named[1]))
    if re.fullmatch(r"\d{5}(?:\.\d+)?", text) and (serial := from_serial(int(text[:5]))):
        return _written(serial)
    return NO_DAY if text.strip("-/ ") else BLANK


def _day_first(year_last: Sequence[_YearLast], order: str) -> bool | None:
    if order != "auto":
        return order == "dmy"
    shown = {each.first > 12 for each in year_last if (each.first > 12) != (each.second > 12)}
    if not shown and all(each.first == each.second for each in year_last):
        return True
    return shown.pop() if len(shown) == 1 else None


def _usual(cells: Sequence[Cell]) -> tuple[Days, Flags]:
    """Those written as 1395/01/31 are read all at once, since a list has tens of thousands of dates."""
    texts = pa.array([cell if isinstance(cell, str) and cell.isascii() else "" for cell in cells], pa.binary())
    days, usual = np.zeros((len(cells), 3), np.int32), np.asarray(pc.match_substring_regex(texts, _USUAL))
    texts = texts.filter(usual)
    for at, (start, end) in enumerate(((0, 4), (5, 7), (8, 10))):
        days[usual, at] = pc.cast(pc.binary_slice(texts, start, end), pa.int32())
    return days, usual


def read_days(cells: "pd.Series[Any]", order: str, place: Place) -> tuple[Days, Ints]:
    """Each distinct date of a column, and which one each row has. Raises Refusal if day and month cannot be told."""
    given, which = distinct_cells(cells)
    days, usual = _usual(given)
    written = {at: _written(given[at]) for at in np.flatnonzero(~usual).tolist()}
    year_last = {at: each for at, each in written.items() if isinstance(each, _YearLast)}
    short = [at for at, each in year_last.items() if each.year < 100]
    gregorian = {at: each for at, each in year_last.items() if calendar_of(each.year) == "gregorian"}
    day_first = _day_first(list(gregorian.values()), order)
    if short or day_first is None:
        rows = cells.index[pd.Series(which).isin(short or list(gregorian)).to_numpy()]
        raise Refusal(error("ambiguous-date.year" if short else "ambiguous-date", at_rows(place, rows)))
    for at, (first, second, year) in year_last.items():
        written[at] = Day(year, second, first) if day_first or at not in gregorian else Day(year, first, second)
    days[~usual] = np.fromiter(chain.from_iterable(written.values()), np.int32).reshape(-1, 3)
    return days, which
