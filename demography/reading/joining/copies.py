"""A sheet or a file that only repeats another is read once."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from demography.reading.joining.frames import Context, count_of
from demography.reading.parts import Part, dimensions
from demography.reading.tables.captions import read_caption
from demography.reading.tables.vocabulary import is_generic, word
from demography.schema.areas import NUMBERED
from demography.schema.finding import Place, note


def _checksum(records: Part) -> int:
    """The same for a list of deaths and for its tally, in any order."""
    rows = records.rows[[*dimensions(records.rows), "age"]].astype({"age": float})
    counts = np.asarray(records.rows.get("value", 1), np.uint64)
    return int((pd.util.hash_pandas_object(rows, index=False).to_numpy() * counts).sum())


def _figures(part: Part) -> pd.DataFrame:
    return part.rows[[*dimensions(part.rows, "line"), "value"]].astype(object)


def _same_figures(part: Part, other: Part) -> bool:
    if count_of(part.rows) != count_of(other.rows) or dimensions(part.rows) != dimensions(other.rows):
        return False
    return _checksum(part) == _checksum(other) if part.table == "records" else _figures(part).equals(_figures(other))


def _plain_name(place: Place) -> list[str]:
    """Without what Excel and people add to the name of a copy."""
    rest = read_caption(NUMBERED.sub("", place.sheet or ""), "names").rest
    return [word(each) for each in rest.split() if not is_generic(each)]


def without_copies(parts: Sequence[Part], context: Context) -> list[Part]:
    """A table of causes that is given twice would be summed, and any other taken for a second area.

    Files that share one column and differ in another, as a census beside each year's deaths, are no copies.
    """
    held: dict[tuple[int, Place], dict[tuple[str, str], Part]] = defaultdict(dict)
    alike: dict[tuple[object, ...], list[Part]] = defaultdict(list)
    for part in parts:
        held[part.upload, part.place][part.table, part.measure] = part

    def is_copy(part: Part, other: Part) -> bool:
        own, others = held[part.upload, part.place], held[other.upload, other.place]
        numbered = [each.place.sheet for each in (part, other) if NUMBERED.search(each.place.sheet or "")]
        if len(set(numbered)) > 1:
            return False
        return all(_same_figures(own[name], others[name]) for name in own.keys() & others.keys())

    kept = []
    for part in parts:
        earlier = alike[part.table, part.measure, *_plain_name(part.place)]
        if any(is_copy(part, other) for other in earlier):
            context.findings.append(note("repeated-row.sheet", part.place))
        else:
            earlier.append(part)
            kept.append(part)
    return kept
