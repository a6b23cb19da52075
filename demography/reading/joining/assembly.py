"""The parts of all files become the clean tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from demography.reading.cells.codes import looked_up
from demography.reading.cells.sheet import distinct
from demography.reading.joining.censuses import two_censuses
from demography.reading.joining.child_deaths import child_deaths, with_sums
from demography.reading.joining.clean_form import typed_keys, whole_ages
from demography.reading.joining.columns import Measures, conditions, side_by_side
from demography.reading.joining.deaths_and_people import deaths_and_people
from demography.reading.joining.frames import Context, recoded
from demography.reading.joining.monthly_totals import with_monthly_totals
from demography.reading.joining.tally import each_once
from demography.reading.parts import Infancy, Part
from demography.reading.tables.ages import OPEN, YEAR
from demography.reading.tables.vocabulary import TOTAL
from demography.schema.finding import warning
from demography.schema.strata import TOTALS, keys_of
from demography.schema.tables import TABLES


def _one_edition(parts: list[Part], context: Context) -> list[Part]:
    """Editions of countries' figures differ widely, so a later download takes the place of an earlier one's sex."""

    def sexes(part: Part) -> "pd.Series[Any]":
        return part.rows.get("sex", pd.Series(TOTALS["sex"], part.rows.index))

    kept = []
    for at, part in enumerate(parts):
        later = (other for other in parts[at + 1 :] if other.place.file != part.place.file)
        replaced = sexes(part).isin([sex for other in later for sex in sexes(other).unique()])
        if replaced.any():
            context.findings.append(warning("edition-superseded", part.place))
        kept += [] if replaced.all() else [replace(part, rows=part.rows[~replaced])]
    return kept


def _origins(records: pd.DataFrame | None, causes: Sequence[Part], context: Context) -> pd.DataFrame | None:
    frames = []
    if records is not None and "cause" in records:
        listed = records[records["row"] > 0] if "value" in records else records
        frames += [listed.assign(deaths=np.int8(1))] if len(listed) else []
    for rows in (part.rows for part in causes if not part.anonymous):
        detail = rows[(rows["start"] > 0) | (rows["end"] < OPEN)]
        frames.append(
            detail.assign(age=(detail["start"] // YEAR).where(detail["start"] < OPEN), deaths=detail["value"])
        )
    if not frames:
        return None
    keys = [key for key in keys_of(frames[0]) if all(key in rows for rows in frames)]
    frames = [each[[*keys, "age", "cause", "deaths", "source", "row"]] for each in frames]
    rows = pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]
    totals = [rows[key] == TOTAL for key in keys if key in ("area", "year") and rows[key].dtype.kind != "i"]
    rows = rows[~np.logical_or.reduce(totals)] if totals and any(each.any() for each in totals) else rows
    source, names = rows.pop("source").to_numpy(), {}
    for name in ("file", "sheet"):
        own = pd.Categorical([getattr(place, name) or "" for place in context.places])
        codes = looked_up(own.codes, source) if own.codes.any() else np.zeros(len(source), np.int8)
        texts = pd.Categorical.from_codes(codes, dtype=own.dtype, validate=False)
        names[name] = pd.Series(texts, rows.index, copy=False)
    return rows.assign(cause=recoded(rows["cause"], str), age=whole_ages(rows["age"]), **names)


class Assembled(NamedTuple):
    tables: dict[str, pd.DataFrame]
    origins: pd.DataFrame | None
    population: pd.DataFrame | None
    spans: bool  # some year is a span of years, so all are text


def _census_days(parts: Sequence[Part]) -> dict[str, int]:
    dated = (
        part.rows[["year", "day"]].drop_duplicates() for part in parts if part.is_population and "day" in part.rows
    )
    return {year: day for rows in dated for year, day in rows.itertuples(index=False) if day}


def assembled(parts: Sequence[Part], provinces: dict[str, str], context: Context) -> Assembled:
    by_table: dict[str, Measures] = defaultdict(lambda: defaultdict(list))
    for part in parts:
        by_table[part.table][part.measure].append(part)
    for measure, downloads in by_table.get("published", {}).items():
        by_table["published"][measure] = _one_edition(downloads, context)
    records = listed = each_once(by_table.pop("records")["deaths"], context) if "records" in by_table else None
    if listed is not None and (stillborn := listed["infancy"].to_numpy() == Infancy.STILLBORN.value).any():
        records = listed[~stillborn].reset_index(drop=True)
    # A saved tally is no list.
    found = {} if records is None or "value" in records else {"records": records}
    people: list[pd.DataFrame] = []
    if records is not None or by_table.keys() & {"counts", "causes"}:
        counted, people = deaths_and_people(parts, by_table, records, provinces, context)
        found |= counted
    if monthly := by_table.pop("months", None):
        found = with_monthly_totals(found, monthly["deaths"], context)
    if listed is not None and "registration" in by_table:
        found["child-deaths"] = child_deaths(listed, found["counts"], context)
    for name in by_table.keys() - {"counts", "causes"}:
        measures = by_table[name]
        found[name] = conditions(measures, context) if name == "conditions" else side_by_side(name, measures, context)
    if "registration" in found:
        found["registration"] = with_sums(found["registration"])
    if (censuses := two_censuses(found, people[1] if people else None, _census_days(parts), context)) is not None:
        found["censuses"] = censuses
    tables = {name: found[name] for name in TABLES if name in found and len(found[name])}
    spans = any("-" in year for rows in tables.values() if "year" in rows for year in distinct(rows["year"], str)[0])
    if "records" in tables:  # typed once, for the origins too
        records = tables["records"] = typed_keys(tables["records"], spans=spans)
        records["age"] = whole_ages(records["age"])
    origins = _origins(records, by_table.get("causes", {}).get("deaths", []), context)
    return Assembled(tables, origins, people[0] if people else None, spans)
