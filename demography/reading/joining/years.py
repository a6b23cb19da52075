"""One calendar for all the tables, and a year and a month for each death that has a date."""

import datetime as dt
from collections import Counter
from dataclasses import replace

import numpy as np

from demography.reading.cells.codes import counts
from demography.reading.cells.sheet import Flags, distinct, spread_out
from demography.reading.joining.frames import Context, count_of, recoded, taken
from demography.reading.parts import Part
from demography.reading.tables.vocabulary import TOTAL, UNKNOWN
from demography.schema.calendar import Calendar, calendar_of, from_date, new_year, year_in, year_span
from demography.schema.finding import Place, note

_OWN_YEARS = ("births", "preceding-birth", "registration")
# A year with no more than this share of the deaths of a list's fullest year is taken for slips.
_STRAY_SHARE = 0.02
# Deaths this near to the ends of a list's years are no slips: the export ran over.
_OVERRUN_DAYS = 45


def _years(part: Part) -> list[str]:
    return [] if part.table == "published" else [year for year in part.years if year not in (TOTAL, UNKNOWN)]


def _calendar(part: Part) -> Calendar:
    return calendar_of(year_span(_years(part)[0])[0])


def _has_whole_dates(part: Part) -> bool:
    return "day" in part.rows and part.kind_of_deaths is not None


def _in_jalali(part: Part) -> list[str]:
    days = distinct(part.rows["day"], int)[0]
    return [str(from_date(dt.date.fromordinal(day), "jalali")[0]) if day else "" for day in days]


def _dates_are_jalali(parts: list[Part]) -> bool:
    """Whether Gregorian dates are of Jalali years. With no table to say, they are if they fill fewer of those."""
    said = [
        _calendar(part)
        for part in parts
        if part.dated_by != "file" and not (_has_whole_dates(part) and _calendar(part) == "gregorian")
    ]
    if said:
        return "jalali" in said
    jalali = {year for part in parts if _has_whole_dates(part) for year in _in_jalali(part)} - {""}
    return len(jalali) < len({year for part in parts if _has_whole_dates(part) for year in _years(part)})


def _moved(year: object, calendar: Calendar) -> str:
    if year in (TOTAL, UNKNOWN):
        return str(year)
    return "-".join(str(year_in(calendar, int(end))) for end in str(year).split("-"))


def _by_date(part: Part, calendar: Calendar) -> Part:
    """A death with a date is of that date's year and month in this calendar."""
    listed, rows = part.table == "records", part.rows
    days, which = distinct(rows["day"], lambda day: from_date(dt.date.fromordinal(day), calendar) if day else None)
    columns = {"period": taken([str(day[1]) if day else UNKNOWN for day in days], which, compact=listed)}
    if calendar != _calendar(part):
        years, own = distinct(rows["year"], lambda year: _moved(year, calendar))
        dated = spread_out(list(map(bool, days)), which, bool)
        every = [*(str(day[0]) if day else years[0] for day in days), *years]
        columns["year"] = taken(every, np.where(dated, which, len(days) + own.astype(np.int64)), compact=listed)
    return replace(part, rows=rows.assign(**columns))


def one_calendar(parts: list[Part], context: Context) -> list[Part]:
    """Years follow the first file that states its own. Mothers' reports keep to the first of their own kind."""
    jalali = _dates_are_jalali([part for part in parts if _years(part) and part.table not in _OWN_YEARS])
    parts = [
        _by_date(part, "jalali" if jalali else _calendar(part)) if _has_whole_dates(part) and _years(part) else part
        for part in parts
    ]
    first: dict[bool, Calendar] = {}
    for part in sorted(filter(_years, parts), key=lambda part: part.dated_by == "file"):
        first.setdefault(part.table in _OWN_YEARS, _calendar(part))

    def matched(part: Part) -> Part:
        calendar = first[part.table in _OWN_YEARS]
        if any(calendar_of(year_span(year)[0]) == calendar for year in _years(part)):
            return part
        context.findings.append(note("calendar-matched", Place(file=part.file)))
        rows = part.rows.assign(year=recoded(part.rows["year"], lambda year: _moved(year, calendar)))
        return replace(part, rows=rows, calendar=_calendar(part))

    return [matched(part) if _years(part) else part for part in parts]


def _deaths_by_year(records: Part) -> Counter[int]:
    years, which = distinct(records.rows["year"], str)
    deaths = counts(which, len(years), records.rows.get("value")).tolist()
    return Counter({int(year): count for year, count in zip(years, deaths, strict=True) if count and year != UNKNOWN})


def _strays(deaths: Counter[int]) -> set[int]:
    """In a short list, one or two deaths are strays if they are far from any other year."""
    most = max(deaths.values(), default=0)

    def is_stray(year: int, count: float) -> bool:
        far = not deaths.keys() & {year - 1, year + 1}
        return count <= max(_STRAY_SHARE * most, most >= 20) or (far and count <= min(2, most / 5))

    return {year for year, count in deaths.items() if is_stray(year, count)}


def _overrun(records: Part, years: set[int]) -> Flags:
    if "day" not in records.rows:
        return np.zeros(len(records.rows), bool)
    own = records.calendar
    edges = [new_year(year_in(own, year + end) if own else year + end).toordinal() for year in years for end in (0, 1)]
    days, which = distinct(records.rows["day"], lambda day: any(abs(day - edge) <= _OVERRUN_DAYS for edge in edges))
    return spread_out(days, which, bool)


def without_stray_years(parts: list[Part], context: Context) -> list[Part]:
    """A death of no year, or of a year that no file really covers, is counted in the fullest year of its list."""
    lists = {part: _deaths_by_year(part) for part in parts if part.table == "records" and _years(part)}
    covered = {year for deaths in lists.values() for year in deaths.keys() - _strays(deaths)}
    tables = (part for part in parts if part.kind_of_deaths and part not in lists)
    covered |= {year_span(year)[0] for part in tables for year in _years(part)}

    def mended(part: Part) -> Part:
        rows, strays = part.rows, [str(year) for year in lists[part] if year not in covered]
        if not strays and UNKNOWN not in distinct(rows["year"], str)[0]:
            return part
        unknown, stray = (rows["year"].isin(values).to_numpy() for values in ([UNKNOWN], strays))
        if not (unknown.any() or stray.any()):
            return part
        year, over = str(lists[part].most_common(1)[0][0]), stray & _overrun(part, covered)
        for message, which in (("year", unknown), ("stray", stray & ~over), ("overrun", over)):
            context.tell("warning", f"bad-record.{message}", rows[which], count=count_of(rows[which]), year=year)
        rows = rows[~over].reset_index(drop=True)
        moved = recoded(rows["year"], lambda own: year if own in (UNKNOWN, *strays) else str(own))
        return replace(part, rows=rows.assign(year=moved))

    return [mended(part) if part in lists else part for part in parts]
