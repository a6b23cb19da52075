"""A column of a large delimited file, put together from pieces that are worked on side by side.

Any thread may call `kept`, which raises ArrowInvalid for bytes that are no UTF-8. What it gives is added in order.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from demography.reading.cells.codes import Codes, smallest_type
from demography.reading.cells.sheet import from_codes
from demography.reading.cells.text_bytes import KnownWords, all_within, chunks_of

# Each piece hashes the known texts anew, so only those of the first few become known.
_PIECES_LEARNED = 4
_SAMPLED = 1000


class TextColumn:
    """One whose cells do not recur."""

    def __init__(self) -> None:
        self._chunks: list[pa.Array] = []

    def kept(self, cells: pa.ChunkedArray) -> pa.ChunkedArray:
        if not all_within(cells, "\0", "\x7f"):
            cells.validate(full=True)
        return cells

    def add(self, piece: pa.ChunkedArray) -> None:
        self._chunks += piece.chunks

    def whole(self) -> Any:
        return pd.array(pa.chunked_array(self._chunks, pa.large_string()), dtype="str")


class _Coded(NamedTuple):
    """The codes stand for known texts, but in the `rows` that have the `new` ones, which may repeat those."""

    codes: Codes
    rows: NDArray[np.intp]
    new: pa.DictionaryArray
    first_lengths: Codes


class _Known(NamedTuple):
    """The texts of earlier pieces."""

    texts: pa.Array
    by_words: KnownWords | None = None

    def numbers(self, cells: pa.ChunkedArray) -> Codes:
        """The place of each among the texts, and -1 for one that was not found."""
        if self.by_words and len(cells):
            return np.concatenate(list(map(self.by_words.numbers, chunks_of(cells))))
        return np.asarray(pc.index_in(cells, self.texts).fill_null(-1))


class CodedColumn:
    """Looking cells up among the texts of earlier pieces is quicker than coding each piece afresh."""

    def __init__(self) -> None:
        self._known = _Known(pa.array([], pa.large_string()))
        self._pieces: list[_Coded] = []

    def kept(self, cells: pa.ChunkedArray) -> _Coded:
        known = self._known
        numbers = known.numbers(cells)
        rows = np.flatnonzero(unknown := numbers < 0)
        new = (cells.filter(unknown) if len(rows) else cells[:0]).dictionary_encode().combine_chunks()
        new.dictionary.validate(full=True)
        codes = numbers.astype(smallest_type(len(known.texts)), copy=False)
        return _Coded(codes, rows, new, np.asarray(pc.binary_length(cells[:_SAMPLED])))

    def add(self, piece: _Coded) -> None:
        self._pieces.append(piece)
        if len(self._pieces) <= _PIECES_LEARNED and len(piece.new):
            texts = pa.concat_arrays([self._known.texts, piece.new.dictionary]).unique()
            self._known = _Known(texts, KnownWords.of(texts, piece.first_lengths))

    def whole(self) -> Any:
        """Its categories are in the order met."""
        given = [self._known.texts, *(piece.new.dictionary for piece in self._pieces)]
        texts = pa.concat_arrays(given).dictionary_encode()
        _, *new = np.split(np.asarray(texts.indices), np.cumsum(list(map(len, given[:-1]))))
        kind, start = smallest_type(len(texts.dictionary)), 0
        codes = np.concatenate([piece.codes for piece in self._pieces], dtype=kind)
        for piece, own in zip(self._pieces, new, strict=True):
            codes[start + piece.rows] = own[np.asarray(piece.new.indices)]
            start += len(piece.codes)
        return from_codes(codes, texts.dictionary.to_numpy(zero_copy_only=False))
