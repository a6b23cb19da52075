"""Arrow keeps a column's texts end to end, so numpy can look at all their bytes at once."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from demography.reading.cells.codes import Codes, smallest_type

Flags = NDArray[np.bool_]
_Words = list[NDArray[np.uint64]]
_WORD = 8  # bytes
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, as in Knuth's multiplicative hashing
_SPARE_BITS, _FEWEST_BITS = 5, 16  # at most one slot in 32 is taken, so that few texts share one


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


def _short_words(texts: pa.Array) -> _Words:
    """A text of under a word and its length, in one word. No longer text has the word of a shorter one."""
    offsets = np.frombuffer(texts.buffers()[1], np.int64)[texts.offset : texts.offset + len(texts) + 1]
    padded = np.append(np.frombuffer(texts.buffers()[2], np.uint8)[: offsets[-1]], np.zeros(_WORD, np.uint8))
    from_each_byte: NDArray[np.uint64] = np.ndarray(len(padded) - _WORD + 1, "<u8", padded, strides=(1,))
    words = from_each_byte.take(offsets[:-1], mode="wrap")
    lengths = np.minimum(np.diff(offsets), _WORD).view(np.uint64)
    words <<= 64 - 8 * lengths
    words |= lengths
    return [words]


def _even_words(texts: pa.Array, length: int) -> _Words:
    """Of texts that have this length. The last word may overlap the one before it."""
    rows, starts = bytes_of(texts).reshape(-1, length), (*range(0, length - _WORD, _WORD), length - _WORD)
    return [rows[:, start : start + _WORD].view(np.uint64)[:, 0].copy() for start in starts]


class KnownWords:
    """Finds texts that are short, as codes are, or of one length, as dates are, sooner than Arrow's `index_in`.

    A text's bytes pick a slot, and are then compared with those of the known text in it. So what is found is right,
    but a known text may be missed: one of another length, or one whose slot another has taken.
    """

    def __init__(self, known: pa.Array, fitting: Flags, length: int | None) -> None:
        # The first that fits stands in for those that do not, and in the empty slots.
        stand_ins = np.where(fitting, np.arange(len(known)), first := fitting.argmax())
        self._length, self._bits = length, max(_FEWEST_BITS, len(known).bit_length() + _SPARE_BITS)
        self._words = self._as_words(known.take(stand_ins))
        self._in_slot = np.full(2**self._bits, first, smallest_type(len(known)))
        self._in_slot[self._slots(self._words)] = stand_ins

    @classmethod
    def of(cls, known: pa.Array, sampled: Codes) -> "KnownWords | None":
        """None unless nine in ten of the lengths `sampled` from the column are short, or are the same."""
        lengths = np.asarray(pc.binary_length(known))
        if (sampled < _WORD).mean() >= 0.9:
            return cls(known, lengths < _WORD, None)
        usual = _WORD + int(np.bincount(sampled, minlength=_WORD + 1)[_WORD:].argmax())
        return cls(known, lengths == usual, usual) if (sampled == usual).mean() >= 0.9 else None

    def _as_words(self, texts: pa.Array) -> _Words:
        return _even_words(texts, self._length) if self._length else _short_words(texts)

    def _slots(self, words: _Words) -> NDArray[np.int64]:
        mixed = words[0] * _SCATTER
        for word in words[1:]:
            mixed ^= word
            mixed *= _SCATTER
        mixed >>= np.uint64(64 - self._bits)
        return mixed.view(np.int64)

    def _found(self, texts: pa.Array) -> Codes:
        words = self._as_words(texts)
        found = self._in_slot.take(self._slots(words), mode="wrap")
        guess = found.astype(np.intp)
        for own, known in zip(words, self._words, strict=True):
            found |= -(own != known.take(guess, mode="wrap")).view(np.int8)  # -1 where they differ
        return found

    def numbers(self, texts: pa.Array) -> Codes:
        """The place of each among the known texts, and -1 for one that was not found."""
        if not self._length or (even := np.asarray(pc.binary_length(texts)) == self._length).all():
            return self._found(texts)
        numbers = np.full(len(texts), -1, self._in_slot.dtype)
        numbers[even] = self._found(texts.filter(even))
        return numbers
