"""Totals are checked against their parts, tell which blanks are zeros, and are then dropped or kept as strata."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demography.reading.cells.codes import first_rows
from demography.reading.cells.sheet import Flags, Ints
from demography.reading.joining.frames import Context, Grouping, grouping
from demography.reading.parts import SUMMED, dimensions
from demography.reading.tables.ages import ALL_AGES, OPEN
from demography.reading.tables.figures import adds_up
from demography.reading.tables.vocabulary import TOTAL, UNKNOWN
from demography.schema.areas import IRAN, PROVINCES, is_province, known_area
from demography.schema.strata import PARTS, TOTALS

Floats = NDArray[np.float64]
_MOST_SHEETS = 10


@dataclass(frozen=True, eq=False)
class Relation:
    """Row `parts[i]` is one of those that add up to row `totals[i]`."""

    parts: Ints
    totals: Ints
    kept: bool = False

    def sum(self, values: Floats | Ints | Flags) -> Floats:
        return np.bincount(self.totals, values[self.parts], len(values)).astype(float, copy=False)


def _related(group: Ints, totals: Flags, parts: Flags, *, kept: bool = False) -> Relation:
    total_of = np.full(group.max(initial=0) + 1, -1)
    total_of[group[totals]] = np.flatnonzero(totals)
    members = np.flatnonzero(parts & (total_of[group] >= 0))
    return Relation(members, total_of[group[members]], kept)


def _only(relation: Relation, totals: Flags) -> Relation:
    chosen = totals[relation.totals]
    return Relation(relation.parts[chosen], relation.totals[chosen], relation.kept)


def _over_keys(rows: pd.DataFrame, groups: Grouping, sparse: bool, dropped: Flags) -> Iterator[Relation]:
    for key in dimensions(rows, "date", "calendar", "cause", "line", "start", "end", "province"):
        values = rows[key].unique().tolist()
        whole_country = key == "area" and sum(map(is_province, values)) == PROVINCES
        names = [area for area in values if known_area(area) == IRAN] if whole_country else [TOTALS.get(key, TOTAL)]
        if set(names).isdisjoint(values):
            continue
        totals = rows[key].isin(names).to_numpy()
        group, kept = groups(dimensions(rows, key)), whole_country or key in TOTALS
        parts = rows[key].isin([*filter(is_province, values), UNKNOWN]).to_numpy() if whole_country else ~totals
        relation = _related(group, totals, parts, kept=kept)
        if key in PARTS:
            there = rows[key].isin(PARTS[key]).to_numpy()
            relation = _only(relation, (relation.sum(there) == 2) | (sparse and set(PARTS[key]) <= set(values)))
        if not kept:
            series = groups(dimensions(rows, key, "cause", "start", "end"))
            dropped |= totals & (np.bincount(series, ~totals)[series] > 0 if key in SUMMED else True)
        yield relation


def _over_ages(rows: pd.DataFrame, groups: Grouping, counted: bool, sparse: bool, dropped: Flags) -> Iterator[Relation]:
    """From the narrowest group that contains others up to the total. A group with one part absent becomes that part."""
    starts, ends, values = (rows[name].to_numpy(copy=True) for name in ("start", "end", "value"))
    first = first_rows(groups(["start", "end"]), len(rows))
    labels = set(zip(starts[first].tolist(), ends[first].tolist(), strict=True))
    wide = [
        (a, b)
        for a, b in labels
        if (a, b) == ALL_AGES or any(a <= c and d <= b and (a, b) != (c, d) for c, d in labels)
    ]
    series = groups(dimensions(rows, "start", "end")) if wide else np.empty(0, np.int64)
    gone = np.zeros(len(rows), bool)
    for low, high in sorted(wide, key=lambda label: label[1] - label[0]):
        within = np.flatnonzero((low <= starts) & (ends <= high) & ~gone)
        start, end, value = starts[within], ends[within], values[within]
        totals = (start == low) & (end == high)
        relation = _related(series[within], totals, ~totals)
        width = relation.sum(end - start)
        covered = totals & ((width >= high - low) | ((low, high) == ALL_AGES))
        if counted:
            parts = relation.sum(np.nan_to_num(value))
            covered |= totals & sparse & (width > 0) & np.isclose(parts, value)
            reach = np.zeros(len(within), np.int64)
            np.maximum.at(reach, relation.totals, end[relation.parts])
            rest = totals & ~covered & (reach > low) & (width == reach - low) & (parts <= value) & (high < OPEN)
            starts[within[rest]], values[within[rest]] = reach[rest], value[rest] - relation.sum(value)[rest]
        gone[within[covered]] = True
        relation = _only(relation, covered)
        yield Relation(within[relation.parts], within[relation.totals])
    rows["start"], rows["value"] = starts, values
    dropped |= gone


class _Sums:
    """A relation's sums for its own totals alone, which in a large table are few of the rows."""

    def __init__(self, relation: Relation) -> None:
        self.parts, self.kept = relation.parts, relation.kept
        self.total_of_part, self.totals = pd.factorize(relation.totals)

    def of(self, figures: Floats | Flags) -> Floats:
        """`figures` are those of the parts."""
        return np.bincount(self.total_of_part, figures, len(self.totals)).astype(float, copy=False)


def _checked(rows: pd.DataFrame, relations: list[Relation], exact: bool, context: Context) -> pd.DataFrame:
    value, blank, unit = (rows[name].to_numpy(copy=True) for name in ("value", "blank", "unit"))
    was_blank, sources, unchecked = blank.copy(), rows["source"].to_numpy(), rows["unchecked"].to_numpy()
    rounding = {sums: sums.of(unit[sums.parts]) + unit[sums.totals] for sums in map(_Sums, relations)}

    def compared(sums: _Sums) -> tuple[Floats, Flags, Flags]:
        """For each total: the sum of its parts, whether the two agree, and whether every part is known."""
        own, total = value[sums.parts], np.nan_to_num(value[sums.totals])
        absent = np.isnan(own)
        parts = sums.of(np.where(absent, 0, own))
        return parts, adds_up(total, parts, rounding[sums], exact & (unit[sums.totals] >= 1)), sums.of(absent) == 0

    # A blank total may itself be shown to be 0 by another total, so this goes round until nothing changes.
    while blank.any() and context.settings.blank == "auto":
        before = blank.sum()
        for sums in (sums for sums in rounding if blank[sums.parts].any() or blank[sums.totals].any()):
            _, agree, known = compared(sums)
            unsure = sums.of(np.isnan(value[sums.parts]) & ~blank[sums.parts]) > 0
            shown = agree & ~np.isnan(value[sums.totals]) & ~unsure
            zeros = np.concatenate([sums.parts[shown[sums.total_of_part]], sums.totals[agree & known]])
            zeros = zeros[blank[zeros]]
            value[zeros], blank[zeros] = 0, False
        if blank.sum() == before:
            break
    if (zeros := was_blank & ~blank).any():
        context.tell("note", "blank-as-zero", rows.loc[zeros, ["source", "row"]])
    for sums in rounding:
        (parts, agree, known), total = compared(sums), value[sums.totals]
        differs = ~agree & (known | (parts > total)) & ~np.isnan(total) & ~unchecked[sums.totals]
        wrong = np.sort(sums.totals[differs])
        for source in np.unique(sources[wrong])[:_MOST_SHEETS].tolist():
            own, message = wrong[sources[wrong] == source], "total-mismatch.kept" if sums.kept else "total-mismatch"
            first = own[rows["row"].to_numpy()[own].argmin()]
            context.tell("warning", message, rows.iloc[own], total=value[first], parts=parts[sums.totals == first][0])
    return rows.assign(value=value, blank=blank)


def without_totals(rows: pd.DataFrame, measure: str, context: Context, *, counted: bool, sparse: bool) -> pd.DataFrame:
    rows, dropped, groups = rows.reset_index(drop=True), np.zeros(len(rows), bool), grouping(rows)
    relations = list(_over_keys(rows, groups, sparse, dropped))
    if measure == "women":  # mothers are not summed over the sex of their children
        relations = [
            each
            for each in relations
            if "sex" not in rows or (rows["sex"].to_numpy()[each.parts] == rows["sex"].to_numpy()[each.totals]).all()
        ]
    given = rows.get("start")
    by_age = list(_over_ages(rows, groups, counted, sparse, dropped)) if "start" in rows else []
    if by_age and (subtracted := (rows["start"] != given).to_numpy()).any():
        every = np.ones(len(rows))
        relations = [_only(each, each.sum(subtracted) == each.sum(every) * subtracted) for each in relations]
    if counted and (relations or by_age):
        rows = _checked(rows, by_age + relations, measure == "deaths", context)
    return rows[~dropped] if dropped.any() else rows
