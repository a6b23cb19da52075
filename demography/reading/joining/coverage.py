"""How much of its year each area's deaths cover."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demography.reading.cells.codes import counts
from demography.reading.cells.sheet import Flags, distinct
from demography.reading.joining.frames import Context
from demography.reading.joining.tally import cells_of
from demography.reading.parts import Part
from demography.reading.tables.vocabulary import TOTAL, UNKNOWN
from demography.schema.calendar import Calendar, calendar_of, new_year, year_in
from demography.schema.finding import Finding, Place, warning
from demography.schema.periods import DAYS, days_of, month_starts
from demography.schema.strata import Stratum

Floats = NDArray[np.float64]
# A run of days with no death is a gap only if chance would leave it so less often than this.
_CHANCE = 1e-4
_SHORTEST_AT_AN_END, _SHORTEST_WITHIN = 4, 21
# In a long list, a few mistyped months fall on every day of a gap.
_NEARLY_EMPTY = 0.05
_FEWEST_DAYS = 7
_days_of = cache(days_of)


@dataclass(eq=False)
class _Evidence:
    """Of one year: the days that were said to be covered, and the deaths of each day."""

    file: str
    calendar: Calendar
    said: Flags = field(default_factory=lambda: np.zeros(DAYS, bool))
    daily: Floats = field(default_factory=lambda: np.zeros(DAYS))
    corrected: bool = False


def _runs(flags: Flags) -> Iterator[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def without_gaps(said: Flags, daily: Floats, calendar: Calendar) -> Flags:
    """The days that were `said`, less any run that is too empty for chance."""
    deaths, covered = daily[said].sum(), said.copy()
    if not deaths:
        return said
    # Deaths that were spread over their weeks or months leave no wait.
    starts, wait = month_starts(calendar), 0 if (daily % 1).any() else 4 * said.sum() / deaths
    for start, end in _runs(said & (daily < _NEARLY_EMPTY * deaths / said.sum())):
        at_an_end = not (said[:start].any() and said[end:].any())
        chance = (1 - (end - start) / said.sum()) ** deaths * (1 if at_an_end else deaths)
        if chance < _CHANCE and end - start >= (_SHORTEST_AT_AN_END if at_an_end else _SHORTEST_WITHIN):
            # Lists end with a month, so the usual wait for a death is not taken for part of the gap.
            first, last = starts[starts >= start][0], starts[starts <= end][-1]
            first, last = first if first - start <= wait else start, last if end - last <= wait else end
            covered[first:last] = False
    return covered


def deaths_by_day(part: Part) -> Mapping[int, float]:
    """By the day's ordinal."""
    if part.days is not None or "day" not in part.rows:
        return part.days or {}
    days, which = distinct(part.rows["day"], int)
    listed = counts(which, len(days))
    deaths = counts(which, len(days), np.nan_to_num(part.rows["value"])) if "value" in part.rows else listed
    return {days[at]: float(deaths[at]) for at in np.argsort(days).tolist() if days[at] and listed[at]}


def _daily(deaths: Mapping[int, float], year: int, calendar: Calendar) -> Floats:
    """Dates that come at steps of a week or more stand for their weeks or months. A few odd ones say nothing."""
    first, end = (new_year(each).toordinal() for each in (year, year + 1))
    days = np.array([day for day in range(first, end) if day in deaths], np.int64)
    listed, steps = np.array([deaths[day] for day in days.tolist()]), np.diff(days)
    at, starts = np.minimum(days - first, DAYS - 1), month_starts(calendar)
    if len(steps) and steps.min() >= 28 and np.median(steps) <= 31:
        month = np.searchsorted(starts, at, side="right") - 1
        spans = starts[month], np.diff(starts)[month]
    elif len(days) >= _FEWEST_DAYS:
        spans = at, np.full(len(at), 1 if (steps % 7).any() else 7)
    else:
        return np.zeros(DAYS)
    first_days, lengths = spans
    within = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    daily = np.bincount(np.repeat(first_days, lengths) + within, np.repeat(listed / lengths, lengths), DAYS)
    return daily[:DAYS].astype(float)


def _add(evidence: _Evidence, part: Part, year: str, deaths: Mapping[str, float], by_day: Mapping[int, float]) -> None:
    """`deaths` are by period. A table of counts covers the periods that it has rows for; a list may skip some."""
    calendar, labels = evidence.calendar, [label for label in deaths if label not in (TOTAL, UNKNOWN)]
    daily = np.zeros(DAYS)
    if dated := year.isdecimal() and by_day:
        daily = _daily(dated, year_in(calendar, int(year)), calendar)
    for label in () if dated else labels:
        days = _days_of(label, calendar)
        daily += days * deaths[label] / days.sum()
    said = np.ones(DAYS, bool)
    if part.period and daily[~_days_of(part.period, calendar)].sum() <= _NEARLY_EMPTY * daily.sum():
        said = _days_of(part.period, calendar)
    elif labels and part.table == "counts" and not dated:
        said = np.logical_or.reduce([_days_of(label, calendar) for label in labels])
    evidence.said |= said
    evidence.daily += daily if daily.any() else said * sum(deaths.values()) / said.sum()


def _deaths_by_period(part: Part, by: list[str]) -> Iterator[tuple[tuple[str, ...], dict[str, float]]]:
    """For each value of the keys `by`, of which one that the part lacks is empty."""
    names = [name for name in (*by, "period") if name in part.rows]
    rows = part.rows if "value" in part.rows else cells_of(part.rows, names)
    sums = (
        rows["value"].groupby([rows[name] for name in names], observed=True).sum().reset_index(name="sum")
        if names
        else pd.DataFrame({"sum": [rows["value"].sum()]})
    )
    found: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for row in sums.to_dict("records"):
        found[tuple(row.get(name, "") for name in by)][row.get("period", TOTAL)] = row["sum"]
    return iter(found.items())


def _corrected(file: str, year: str, context: Context) -> str | None:
    """The user's own months for these deaths: the last of `input.periods` that is about them."""
    entries = (entry.rpartition(":") for entry in reversed(context.settings.periods))
    return next((label for about, _, label in entries if about in ("", file, year, f"{file}:{year}")), None)


def _evidence(parts: Sequence[Part], context: Context) -> dict[tuple[str, str], list[_Evidence]]:
    """By area and year. A file of lists or of causes is judged whole, since its small areas have empty months."""
    found: dict[tuple[int, str, str], _Evidence] = {}
    areas: dict[int, set[str]] = defaultdict(set)
    labelled = {part.upload for part in parts if part.period}
    for part in parts:
        dense = part.table == "counts"
        if part.upload in labelled and "period" not in part.rows and "day" not in part.rows and "year" not in part.rows:
            continue
        by_day = deaths_by_day(part)
        for (year, *area), deaths in _deaths_by_period(part, ["year", "area"] if dense else ["year"]):
            calendar = part.calendar or (calendar_of(int(year[:4])) if year[:4].isdecimal() else "jalali")
            own = found.setdefault((part.upload, year, area[0] if dense else TOTAL), _Evidence(part.file, calendar))
            if label := _corrected(part.file, year, context):
                own.said, own.corrected = _days_of(label, calendar), True
            else:
                _add(own, part, year, deaths, by_day)
        if not dense:
            areas[part.upload] |= set(distinct(part.rows["area"], str)[0] if "area" in part.rows else [""])
    by_stratum: dict[tuple[str, str], list[_Evidence]] = defaultdict(list)
    for (upload, year, own_area), own in found.items():
        for each in areas[upload] if own_area == TOTAL else [own_area]:
            by_stratum[each, year].append(own)
    return by_stratum


def _ends(covered: Flags, calendar: Calendar) -> list[str]:
    """The first and the last month, as `jalali.1`."""
    months = np.searchsorted(month_starts(calendar), np.flatnonzero(covered)[[0, -1]], side="right")
    return [f"{calendar}.{month}" for month in months.tolist()]


def _covered(evidence: Iterable[_Evidence]) -> Flags:
    every = list(evidence)
    if corrected := [each.said for each in every if each.corrected]:
        return np.asarray(np.logical_or.reduce(corrected))
    said, daily = np.logical_or.reduce([each.said for each in every]), np.sum([each.daily for each in every], axis=0)
    return without_gaps(said, daily, every[0].calendar)


def part_years(parts: Sequence[Part], context: Context) -> tuple[pd.DataFrame, list[Finding]]:
    """The `area`, `year` and `share` of the deaths that cover less than their year, and a warning for each file."""
    if not context.settings.periods and not any("period" in part.rows for part in parts):
        return pd.DataFrame(columns=["area", "year", "share"]), []
    shares, findings = [], {}
    judged: dict[tuple[_Evidence, ...], Flags] = {}
    for (area, year), evidence in _evidence(parts, context).items():
        if (key := tuple(evidence)) not in judged:
            judged[key] = _covered(evidence)
        covered, own = judged[key], evidence[-1]
        if covered.all() or area in (TOTAL, UNKNOWN) or year == TOTAL:
            continue
        shares.append((area, year, covered.mean()))
        first, last = _ends(covered, own.calendar)
        place = Place(Stratum(year=year or None), own.file)
        findings[place, covered.mean()] = warning("part-year", place, share=covered.mean(), first=first, last=last)
    return pd.DataFrame(shares, columns=["area", "year", "share"]), list(findings.values())
