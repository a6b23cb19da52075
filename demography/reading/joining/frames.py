"""Small tools for the long form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from demography.reading.cells.codes import Codes, combined, first_rows, in_order_met, renumbered
from demography.reading.cells.sheet import Flags, Ints, at_rows, distinct, is_coded
from demography.schema.finding import Finding, Level, Place, Refusal, Value
from demography.schema.settings.input import InputSettings

Grouping = Callable[[Sequence[str]], Ints]
Frames = dict[str, pd.DataFrame]
_MOST_SOURCES = 10


@dataclass(eq=False)
class Context:
    """What the joining of one input shares. A row's `source` is its position in `places`."""

    settings: InputSettings
    places: list[Place]
    findings: list[Finding] = field(default_factory=list)
    # Of the measure that was last settled: what was shared out from unknown age, and its deaths by period.
    spread: pd.DataFrame | None = None
    by_period: pd.DataFrame | None = None
    # The provinces whose population is the sum of counties.
    summed_people: set[str] = field(default_factory=set)

    def _about(self, level: Level, message: str, rows: pd.DataFrame, values: dict[str, Value]) -> list[Finding]:
        sources = rows["source"].unique()[:_MOST_SOURCES].tolist()
        places = (at_rows(self.places[source], rows["row"][rows["source"] == source]) for source in sources)
        return [Finding(level, message, place, values) for place in places]

    def tell(self, level: Level, message: str, rows: pd.DataFrame, /, **values: Value) -> None:
        """One finding for each sheet that these rows came from."""
        self.findings += self._about(level, message, rows, values)

    def refuse(self, message: str, rows: pd.DataFrame, /, **values: Value) -> None:
        if len(rows):
            raise Refusal(*self._about("error", message, rows, values))


def count_of(rows: pd.DataFrame) -> float:
    """The deaths in some records, or in their tally. Of any other rows, the sum of their figures."""
    return float(pd.to_numeric(rows["value"], errors="coerce").sum()) if "value" in rows else len(rows)


def taken(values: Sequence[str], which: Codes, *, compact: bool) -> "pd.api.extensions.ExtensionArray":
    """The text of each row. Records are kept `compact`, as categories, which are quicker and smaller."""
    if not compact:
        return pd.array(pa.array(values, pa.large_string(), from_pandas=True).take(which), dtype="str")
    codes, unique = pd.array(values, dtype="str").factorize()
    return pd.Categorical.from_codes(renumbered(which, codes, len(unique)), pd.Index(unique), validate=False)


def recoded(column: "pd.Series[Any]", change: Callable[[Any], str]) -> "pd.Series[Any]":
    """The column as text, with each distinct value changed once."""
    return pd.Series(taken(*distinct(column, change), compact=is_coded(column)), column.index, copy=False)


def grouping(rows: pd.DataFrame) -> Grouping:
    """`groups` for any names, with each column coded only once."""

    @cache
    def coded(name: str) -> tuple[Ints, int]:
        which, values = pd.factorize(rows[name].array, use_na_sentinel=False)
        return which, len(values)

    def numbers(names: Sequence[str]) -> Ints:
        return in_order_met(*combined(list(map(coded, names)), len(rows)))[0].astype(np.int64)

    return numbers


def groups(rows: pd.DataFrame, names: Sequence[str]) -> Ints:
    """Each row's combination of `names`, numbered in the order first met."""
    return grouping(rows)(names)


def held_by(rows: pd.DataFrame, other: pd.DataFrame, names: Sequence[str]) -> Flags:
    """Which rows agree with some row of `other` on those of `names` that both have."""
    on = [name for name in names if name in rows and name in other]
    if not on:
        return np.full(len(rows), len(other) > 0)
    return pd.MultiIndex.from_frame(rows[on]).isin(pd.MultiIndex.from_frame(other[on].drop_duplicates()))


def summed(rows: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """A row for each combination of `names`, in the place of its first. One missing figure leaves its sum missing."""
    group = groups(rows, names)
    if (count := int(group.max(initial=-1)) + 1) == len(rows):
        return rows
    first = first_rows(group, count)
    return rows.iloc[first].reset_index(drop=True).assign(value=np.bincount(group, rows["value"].to_numpy(float)))
