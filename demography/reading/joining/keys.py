"""The keys of each part, made ready for joining."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

from demography.reading.cells.codes import smallest_type
from demography.reading.cells.sheet import distinct, is_coded
from demography.reading.joining.frames import Context, groups, recoded
from demography.reading.parts import AREA_LEVELS, Part, dimensions
from demography.reading.tables.vocabulary import TOTAL, UNKNOWN
from demography.schema.areas import is_example
from demography.schema.finding import note

_NUMBERS = ("line", "start", "end")


def _as_text(column: "pd.Series[Any]", *, listed: bool) -> "pd.Series[Any]":
    return recoded(column.astype("category") if listed and not is_coded(column) else column, str)


def as_text(parts: list[Part], context: Context) -> list[Part]:
    """Keys as text, and each row with its `source`."""
    sources = {place: at for at, place in enumerate(context.places)}

    def typed(part: Part) -> Part:
        rows, listed = part.rows, part.table == "records"
        untyped = [name for name in dimensions(rows, *_NUMBERS) if listed or rows[name].dtype != "str"]
        keys = {name: _as_text(rows[name], listed=listed) for name in untyped}
        number = smallest_type(len(sources)).type if listed else int
        return replace(part, rows=rows.assign(**keys, source=number(sources[part.place])))

    return list(map(typed, parts))


def without_idle_keys(parts: list[Part]) -> list[Part]:
    """A key that only ever says `total` or `unknown`, in all the parts of its measure, is no key."""
    telling: dict[tuple[str, str], set[str]] = defaultdict(lambda: {"cause", *_NUMBERS})
    marks = (TOTAL, UNKNOWN)
    for part in parts:
        known = telling[part.table, part.measure]
        for name in dimensions(part.rows, *known):
            own = part.rows[name]
            if len(own) and (own.iloc[0] not in marks or not own.isin(marks).all()):
                known |= set(AREA_LEVELS) if name in AREA_LEVELS else {name}
    idle = (dimensions(part.rows, *telling[part.table, part.measure]) for part in parts)
    return [
        replace(part, rows=part.rows.drop(columns=own)) if own else part for part, own in zip(parts, idle, strict=True)
    ]


def without_examples(parts: list[Part], context: Context) -> tuple[list[Part], bool]:
    """A template's example is simulated, and gives way to any real row. Also says whether only the example is left."""

    def without(part: Part) -> Part:
        examples = list(filter(is_example, distinct(part.rows["area"], str)[0])) if "area" in part.rows else []
        return replace(part, rows=part.rows[~part.rows["area"].isin(examples)]) if examples else part

    real = list(map(without, parts))
    if real == parts:
        return parts, False
    if not (real := [part for part in real if len(part.rows)]):
        return parts, True
    context.findings.append(note("example-left-out"))
    return real, False


def without_blank_times(parts: list[Part]) -> list[Part]:
    """A form has cells for the months that are still to come, and for the population of years with no census."""

    def without(part: Part) -> Part:
        key = "year" if part.is_population else "period"
        if part.table == "records" or key not in part.rows or (key == "year" and len(part.years) == 1):
            return part
        if not (absent := part.rows["value"].isna()).any():
            return part
        times = groups(part.rows, [name for name in dict.fromkeys((*AREA_LEVELS, "year", key)) if name in part.rows])
        blank = absent.groupby(times).transform("all")
        return part if blank.all() else replace(part, rows=part.rows[~blank].reset_index(drop=True))

    return list(map(without, parts))
