"""Death records, counted once each and tallied in the population's age groups."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from demography.reading.cells.codes import Codes, combinations, repeated, row_by_row
from demography.reading.cells.sheet import Ints, distinct
from demography.reading.joining.frames import Context, taken
from demography.reading.joining.measures import together
from demography.reading.parts import ALL_CAUSES, Infancy, Part, dimensions
from demography.reading.tables.ages import OPEN, UNKNOWN_AGE, YEAR
from demography.reading.tables.records import OLDEST

USUAL_AGES = (0, 1, *range(5, 90, 5))


def each_once(parts: Sequence[Part], context: Context) -> pd.DataFrame:
    """The records of all files, without the repeats of one person's death."""
    filled: dict[str, Any] = {"person": np.uint64(0), "infancy": np.int8(Infancy.UNTOLD)}
    filled |= {"value": 1.0} if any("value" in part.rows for part in parts) else {}
    records = together(
        [
            replace(
                part, rows=part.rows.assign(**{name: part.rows.get(name, absent) for name, absent in filled.items()})
            )
            for part in parts
        ]
    )
    person = records.pop("person")
    if not len(rows := repeated(person.to_numpy())):
        return records
    twice = records.assign(person=person).iloc[rows]
    files = pd.factorize(pd.Series([place.file for place in context.places]))[0]
    twice = twice.iloc[np.argsort(-files[twice["source"]], kind="stable")]  # a later file may correct an earlier one
    again = twice.duplicated([name for name in ("person", "sex") if name in twice])
    if again.any():
        context.tell("warning", "duplicate-records", twice[again], count=int(again.sum()))
        kept = np.ones(len(records), bool)
        kept[records.index.get_indexer(twice.index[again])] = False
        records = records[kept].reset_index(drop=True)
    return records


def _starts(populations: Sequence[pd.DataFrame]) -> Ints:
    given = [rows["start"].to_numpy() for rows in populations]
    return np.unique(np.concatenate([[0], *given])) if given else np.array(USUAL_AGES) * YEAR


def cells_of(records: pd.DataFrame, names: Sequence[str], **kinds: Codes) -> pd.DataFrame:
    """The deaths of each combination of the texts in `names` and the numbers in `kinds`."""
    texts = {name: distinct(records[name], str) for name in names}
    columns = {name: (which, len(values)) for name, (values, which) in texts.items()}
    columns |= {name: (own, int(own.max()) + 1) for name, own in kinds.items()}
    codes, deaths = combinations(list(columns.values()), len(records), records.get("value"))
    found: dict[str, Any] = dict(zip(columns, codes, strict=True))
    found |= {name: taken(values, found[name], compact=False) for name, (values, _) in texts.items()}
    return pd.DataFrame({**found, "value": deaths.astype(float)})


def tally(records: pd.DataFrame, names: Sequence[str], **kinds: Codes) -> pd.DataFrame:
    """The same, as the rows of a table."""
    return cells_of(records, names, **kinds).assign(row=0, source=int(records["source"].iloc[0]))


def by_month(records: pd.DataFrame) -> pd.DataFrame:
    return tally(records, dimensions(records, "cause"))


def tallied(records: pd.DataFrame, populations: Sequence[pd.DataFrame], context: Context) -> Part:
    starts = _starts(populations)
    of_age = np.append(np.searchsorted(starts, np.arange(OLDEST + 1) * YEAR, side="right") - 1, len(starts))
    # An unknown age comes last.
    group = row_by_row(
        lambda ages: of_age.take(np.fmin(ages, OLDEST + 1).astype(int)), np.int16, records["age"].to_numpy()
    )
    rows = tally(records, dimensions(records, "period"), group=group)
    bounds, at = np.append(starts, [OPEN, UNKNOWN_AGE[1]]), rows.pop("group").to_numpy()
    rows = rows.assign(start=bounds[at], end=bounds[at + 1], blank=False, unit=1.0)
    measure, place = "deaths" if "cause" in rows else ALL_CAUSES, context.places[rows["source"].iloc[0]]
    return Part("causes", measure, rows, place, tallied=True)
