"""Arrow keeps a column's texts end to end, so numpy can look at all their bytes at once."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from demography.reading.cells.codes import Codes

Flags = NDArray[np.bool_]
_WORD = 8  # bytes
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, as in Knuth's multiplicative hashing
_SPARE_BITS = 5  # one slot in about 50 is taken, so that few texts share one


def chunks_of(texts: pa.Array | pa.ChunkedArray) -> list[pa.Array]:
    return [chunk for chunk in getattr(texts, "chunks", [texts]) if len(chunk)]


def bytes_of(texts: pa.Array) -> NDArray[np.uint8]:
    """Of large strings, with no copy.

    >>> bytes_of(pa.array(["a", "bc", "", "d"], pa.large_string())[1:]).tobytes()
    b'bcd'
    """
    _, offsets, content = texts.buffers()
    start, end = np.frombuffer(offsets, np.int64)[[texts.offset, texts.offset + len(texts)]]
    return np.frombuffer(content, np.uint8)[start:end]


def all_within(texts: pa.Array | pa.ChunkedArray, lowest: str, highest: str) -> bool:
    """Whether the texts have no character outside this stretch of ASCII."""
    every = (own for own in map(bytes_of, chunks_of(texts)) if len(own))
    return all(ord(lowest) <= own.min() and own.max() <= ord(highest) for own in every)


def as_flags(bits: pa.Array | pa.ChunkedArray) -> Flags:
    """`np.asarray`, of booleans with none missing, in a tenth of the time."""
    whole = pa.concat_arrays([pa.array([], pa.bool_()), *chunks_of(bits)])
    return np.unpackbits(np.frombuffer(whole.buffers()[1], np.uint8), count=len(whole), bitorder="little").view(bool)


class EvenTexts:
    """Finds texts that have one length, as dates do, several times sooner than Arrow's `index_in`.

    A text's bytes pick a slot, and are then compared with those of the known text in it. So what is found is right,
    but a known text may be missed: one of another length, or one whose slot another has taken.
    """

    def __init__(self, known: pa.Array, length: int) -> None:
        even = np.flatnonzero(as_flags(pc.equal(pc.binary_length(known), length)))
        # The first stands in for those of other lengths, and in the empty slots.
        stand_ins = np.full(len(known), even[0])
        stand_ins[even] = even
        self._length, self._bits = length, len(known).bit_length() + _SPARE_BITS
        self._words = list(self._as_words(known.take(stand_ins)))
        self._in_slot = np.full(2**self._bits, even[0], np.int32)
        self._in_slot[self._slots(self._words)] = stand_ins

    @classmethod
    def of(cls, known: pa.Array) -> "EvenTexts | None":
        """None unless nine in ten have one length, of a word or more."""
        lengths = np.bincount(pc.binary_length(known), minlength=1)
        length = int(lengths.argmax())
        return cls(known, length) if length >= _WORD and lengths[length] >= 0.9 * len(known) else None

    def _as_words(self, even: pa.Array) -> Iterator[NDArray[np.uint64]]:
        """The last word may overlap the one before it."""
        rows = bytes_of(even).reshape(-1, self._length)
        for start in (*range(0, self._length - _WORD, _WORD), self._length - _WORD):
            yield rows[:, start : start + _WORD].view(np.uint64)[:, 0].copy()

    def _slots(self, words: list[NDArray[np.uint64]]) -> NDArray[np.int64]:
        mixed = words[0] * _SCATTER
        for word in words[1:]:
            mixed ^= word
            mixed *= _SCATTER
        return (mixed >> np.uint64(64 - self._bits)).view(np.int64)

    def numbers(self, texts: pa.Array) -> Codes:
        """The place of each among the known texts, and -1 for one that was not found."""
        even = as_flags(same := pc.equal(pc.binary_length(texts), self._length))
        words = list(self._as_words(texts if even.all() else texts.filter(same)))
        found = self._in_slot.take(self._slots(words))
        guess = found.astype(np.intp)
        for own, known in zip(words, self._words, strict=True):
            found[np.flatnonzero(own != known.take(guess))] = -1
        if even.all():
            return found
        numbers = np.full(len(texts), -1, np.int32)
        numbers[even] = found
        return numbers
