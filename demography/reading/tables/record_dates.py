"""The dates of birth and of death in a list of deaths."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demography.reading.cells.codes import counts, in_order_met
from demography.reading.cells.sheet import Ints, Sheet
from demography.reading.tables.dates import BLANK, Day, Days, is_year, read_days
from demography.reading.tables.header import Heading
from demography.schema.calendar import Calendar, calendar_of, from_date, to_date
from demography.schema.finding import Refusal

Small = NDArray[np.int32]


@cache
def _month(year: int, month: int) -> tuple[int, int]:
    """The ordinal of its first day, and its number of days. Both are 0 for a month that does not exist."""
    first = Day(year, month, 1).date()
    if first is None:
        return 0, 0
    return first.toordinal(), (to_date(year + month // 12, month % 12 + 1, 1) - first).days


def ordinals(dates: Small) -> Small:
    """Of dates written as yyyymmdd, in either calendar. 0 for a day that does not exist."""
    which, months = pd.factorize(dates // 100)
    known = [_month(*divmod(month, 100)) if is_year(month // 100) else (0, 0) for month in months.tolist()]
    (first, length), day = np.array(known, np.int32).reshape(-1, 2)[which].T, dates % 100
    return np.where((day > 0) & (day <= length), first + day - 1, 0).astype(np.int32)


def _as_numbers(days: Days, calendar: Calendar | None) -> tuple[Small, Small]:
    """Each date as yyyymmdd, in its own calendar or in this one, and as an ordinal.

    A blank is 0. An impossible date is -1, and has the ordinal 0.
    """
    numbers = np.where((days[:, 1:] < 100).all(axis=1), days @ (10_000, 100, 1), 0).astype(np.int32)
    counted = ordinals(numbers)
    numbers[counted == 0] = np.where(days[counted == 0, 0] == BLANK.year, 0, -1)
    years = numbers // 10_000
    others = [year for year in np.unique(years[counted > 0]).tolist() if calendar_of(year) != calendar]
    if calendar:
        for at in np.flatnonzero(np.isin(years, others)).tolist():
            year, month, within = from_date(dt.date.fromordinal(counted[at]), calendar)
            numbers[at] = year * 10_000 + month * 100 + within
    return numbers, counted


def _calendar_of_most(years: Small, which: Ints) -> Calendar | None:
    """That of the year with most deaths. `years` are of the distinct dates, and 0 for none."""
    calendars = {calendar_of(year) for year in np.unique(years[years > 0]).tolist()}
    if len(calendars) < 2:
        return next(iter(calendars), None)
    return calendar_of(int(np.bincount(years, counts(which, len(years)))[1:].argmax()) + 1)


@dataclass(frozen=True)
class ByRow:
    """The number of each row is `values[which]`. It is looked up only for the rows that are asked for."""

    values: Small
    which: Ints

    def __getitem__(self, rows: slice | Ints) -> Small:
        return self.values.take(self.which[rows])


class Dates(NamedTuple):
    """Birth and death as yyyymmdd in one calendar, the year of death, and its day as an ordinal. 0 is none."""

    birth: ByRow
    death: ByRow
    year: ByRow
    day: ByRow


def dates_of(body: pd.DataFrame, named: dict[str, Heading], sheet: Sheet, order: str, *, jalali: bool) -> Dates:
    """In the calendar of most of the deaths, unless the sheet's own years are `jalali`."""
    columns = (named.get("birth_date"), named.get("death_date") or named.get("date"))
    blank: tuple[Days, Ints] = (np.array([BLANK], np.int32), np.zeros(len(body), np.int8))
    try:
        born, died = (
            read_days(body[each.position], order, sheet.place(column=each.text)) if each else blank for each in columns
        )
    except Refusal as refusal:  # one column may show the order for both
        if not all(columns) or refusal.findings[0].message != "ambiguous-date":
            raise
        both = pd.concat([body[each.position].astype(object) for each in columns if each])
        written, which = read_days(both, order, sheet.place())
        of_death, met = in_order_met(which[len(body) :], len(written))
        born, died = (written, which[: len(body)]), (written[met], of_death)
    years = np.array([year if is_year(year) else 0 for year in died[0][:, 0].tolist()], np.int32)
    calendar = "jalali" if jalali else _calendar_of_most(years, died[1])
    (birth, _), (death, days) = _as_numbers(born[0], calendar), _as_numbers(died[0], calendar)
    year = np.where(death > 0, death // 10_000, years)
    return Dates(ByRow(birth, born[1]), *(ByRow(each, died[1]) for each in (death, year, days)))
