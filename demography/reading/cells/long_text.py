"""The body of a large delimited file, split by Arrow with no Python object for a cell."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from demography.reading.cells.codes import threads
from demography.reading.cells.long_columns import CodedColumn, TextColumn
from demography.reading.cells.sheet import recurs
from demography.reading.limits import within
from demography.schema.finding import Place
from demography.schema.progress import counted

# In bytes. The first piece shows which columns recur.
_FIRST_PIECE, _PIECE, _BLOCK = 2_000_000, 5_000_000, 3_100_000
_MOST_PIECES = 12  # each takes a millisecond to set up
_CACHED = 2**19
_LINE_END = re.compile(rb"\n|\Z")
_Column = TextColumn | CodedColumn


class _Piece(NamedTuple):
    lines: memoryview
    quoted: bool


def _quotes(text: memoryview) -> int:
    whole = pa.Array.from_buffers(
        pa.large_binary(), 1, [None, pa.py_buffer(np.array([0, len(text)], np.int64)), pa.py_buffer(text)]
    )
    if not pc.match_substring_regex(whole, '"')[0].as_py():  # three times as quick as counting none
        return 0
    codes = np.frombuffer(text, np.uint8)
    return sum(int(np.count_nonzero(codes[at : at + _CACHED] == ord('"'))) for at in range(0, len(codes), _CACHED))


def _pieces(body: memoryview) -> Iterator[_Piece]:
    """Of whole rows: none ends within quotes. Raises ArrowInvalid for a quote that is never closed."""
    start = end = quotes = 0
    size = max(_PIECE, len(body) // _MOST_PIECES)
    while found := end < len(body) and _LINE_END.search(body, end + (size if end else _FIRST_PIECE)):
        quotes, end = quotes + _quotes(body[end : found.end()]), found.end()
        if not quotes % 2:
            yield _Piece(body[start:end], quotes > 0)
            start, quotes = end, 0
    if quotes:
        raise pa.ArrowInvalid


def _split(piece: _Piece, separator: str, names: Sequence[str]) -> list[pa.ChunkedArray]:
    table = csv.read_csv(
        pa.BufferReader(pa.py_buffer(piece.lines)),
        csv.ReadOptions(column_names=names, block_size=_BLOCK, use_threads=False),
        csv.ParseOptions(
            delimiter=separator,
            quote_char=piece.quoted and '"',
            newlines_in_values=piece.quoted,
            ignore_empty_lines=False,
        ),
        csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False, null_values=[]),
    )
    return list(table.columns)


def _as_cells(rows: pd.DataFrame) -> list[pa.ChunkedArray]:
    return [pa.chunked_array([rows[column].tolist()], pa.large_string()) for column in rows]


def _kept(columns: Sequence[_Column], cells: Sequence[pa.ChunkedArray]) -> list[Any]:
    return [column.kept(own) for column, own in zip(columns, cells, strict=True)]


def _add(columns: Sequence[_Column], kept: Sequence[Any]) -> None:
    for column, own in zip(columns, kept, strict=True):
        column.add(own)


def long_cells(
    body: memoryview, separator: str, above: pd.DataFrame, below: pd.DataFrame, place: Place
) -> pd.DataFrame | None:
    """The body between these rows, which have its width. None unless all its rows have that width, and are UTF-8."""
    split = partial(_split, separator=separator, names=list(map(str, above.columns)))

    def begun(first: _Piece) -> tuple[int, list[_Column]]:
        sample = split(first)
        coded = (recurs(cells, lambda own: len(own.unique())) for cells in sample)
        columns: list[_Column] = [CodedColumn() if each else TextColumn() for each in coded]
        for cells in (_as_cells(above), sample):
            _add(columns, _kept(columns, cells))
        return len(sample[0]), columns

    def read(piece: _Piece) -> tuple[int, list[Any]]:
        cells = split(piece)
        return len(cells[0]), _kept(start.result()[1], cells)

    with threads() as beside:
        try:
            pieces = _pieces(body)
            start = beside.submit(begun, next(pieces))
            others = [beside.submit(read, piece) for piece in pieces]
            rows, columns = start.result()
            for each in counted(others):
                count, kept = each.result()
                within("rows", rows := rows + count, place)
                _add(columns, kept)
        except pa.ArrowInvalid:
            return None
        _add(columns, _kept(columns, _as_cells(below)))
        whole = list(beside.map(lambda column: column.whole(), columns))
    return pd.DataFrame(dict(enumerate(whole)), pd.RangeIndex(1, len(whole[0]) + 1), copy=False)
