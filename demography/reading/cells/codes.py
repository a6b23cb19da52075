"""A long column as small whole numbers, each of which stands for one of its distinct values.

numpy widens an index to 64 bits before it uses it. Taken a stretch at a time, that stays in the processor's cache.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain
from math import prod
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

T = TypeVar("T")
Codes = NDArray[np.signedinteger[Any]]
STRETCH = 2**17
_THREADS = min(4, os.cpu_count() or 1)
_FEWEST_SHARED = 4  # stretches
_LAST_BITS = 2**19 - 1


@contextmanager
def threads() -> Iterator[Executor]:
    """Work that has not begun is dropped on leaving."""
    pool = ThreadPoolExecutor(_THREADS)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def stretches(rows: int) -> Iterator[slice]:
    return (slice(start, start + STRETCH) for start in range(0, rows, STRETCH))


def of_stretches(work: Callable[[slice], T], rows: int) -> list[T]:
    """What `work` gives for each stretch. Many are shared out among the processor's cores."""
    every = list(stretches(rows))
    if len(every) < _FEWEST_SHARED:
        return list(map(work, every))
    size = -(-len(every) // _THREADS)
    with threads() as beside:
        shares = beside.map(lambda at: list(map(work, every[at : at + size])), range(size, len(every), size))
        return [*map(work, every[:size]), *chain.from_iterable(shares)]


def row_by_row(formula: Callable[..., Any], kind: DTypeLike, *columns: NDArray[Any]) -> NDArray[Any]:
    """`formula(*columns).astype(kind)`, where each row's result depends on that row alone."""
    found = np.empty(len(columns[0]), kind)

    def fill(rows: slice) -> None:
        found[rows] = formula(*(column[rows] for column in columns))

    of_stretches(fill, len(found))
    return found


def smallest_type(count: int) -> np.dtype[Any]:
    """For so many codes, as pandas would choose it."""
    return np.min_scalar_type(-count - 2)


def looked_up(values: NDArray[Any], codes: Codes) -> NDArray[Any]:
    """`values[codes]`."""
    if len(codes) <= STRETCH:
        return values[codes]
    found = np.empty(len(codes), values.dtype)
    # Only in this mode does numpy write straight into `out`.
    of_stretches(lambda rows: values.take(codes[rows], out=found[rows], mode="wrap"), len(codes))
    return found


def renumbered(codes: Codes, numbers: Codes, count: int) -> Codes:
    """`numbers[codes]`, in the smallest type for `count` of them."""
    if np.array_equal(numbers, np.arange(len(numbers))):
        return codes.astype(smallest_type(count), copy=False)
    return looked_up(numbers.astype(smallest_type(count)), codes)


def counts(codes: Codes, count: int, weights: Any = None) -> NDArray[Any]:
    """`np.bincount`."""
    if weights is not None:
        return np.bincount(codes, weights, count)
    found = np.zeros(count, np.int32)
    for rows in stretches(len(codes)):
        np.add.at(found, codes[rows].astype(np.intp), np.int32(1))
    return found.astype(np.int64)


def _sort(numbers: NDArray[Any]) -> None:
    """In place. Of many, the lower half and the upper are sorted side by side."""
    if len(numbers) < _FEWEST_SHARED * STRETCH:
        numbers.sort()
        return
    numbers.partition(middle := len(numbers) // 2)
    with threads() as beside:
        list(beside.map(np.ndarray.sort, np.split(numbers, [middle])))


def repeated(numbers: NDArray[np.uint64]) -> NDArray[np.int64]:
    """The rows whose number another row has too, unless it is 0.

    Their last bits are sorted in half the time, and leave few rows to compare in full.

    >>> repeated(np.array([7, 0, 2**32 + 7, 0, 5, 7], np.uint64)).tolist()
    [0, 5]
    """
    ends, suspect = numbers.astype(np.uint32), np.zeros(_LAST_BITS + 1, bool)
    _sort(ends)
    suspect[ends[1:][ends[1:] == ends[:-1]] & _LAST_BITS] = True
    rows = np.flatnonzero(row_by_row(lambda own: suspect.take(own.view(np.int64) & _LAST_BITS), bool, numbers))
    rows = rows[numbers[rows] > 0]
    return rows[pd.Index(numbers[rows]).duplicated(keep=False)]


def first_rows(codes: Codes, count: int) -> NDArray[np.int64]:
    """The row in which each code is first met, in that order.

    >>> first_rows(np.array([2, 2, 0, 2, 3]), 4).tolist()
    [0, 2, 4]
    """
    unseen, found, first = np.ones(count, bool), [np.empty(0, np.int64)], np.empty(count, np.int64)
    left = int(codes.max()) - int(codes.min()) + 1 if len(codes) else 0
    for rows in stretches(len(codes)):
        if not left:
            break
        new = np.flatnonzero(unseen.take(codes[rows]))
        own = codes[rows][new].astype(np.int64)
        unseen[own], first[own] = False, STRETCH
        np.minimum.at(first, own, new)
        found.append(new[first[own] == new] + rows.start)
        left -= len(found[-1])
    return np.concatenate(found)


def in_order_met(codes: Codes, count: int) -> tuple[Codes, Codes]:
    """`pd.factorize`, of codes below `count`: each row's new number, and the code that each number stands for.

    >>> [each.tolist() for each in in_order_met(np.array([2, 2, 0, 2, 3]), 4)]
    [[0, 0, 1, 0, 2], [2, 0, 3]]
    """
    met, numbers = codes[first_rows(codes, count)], np.zeros(count, np.int32)
    if len(met) and (np.diff(met) == 1).all():  # as when only a header's code is gone
        return (codes - met[0] if met[0] else codes).astype(smallest_type(len(met)), copy=False), met
    numbers[met] = np.arange(len(met))
    return renumbered(codes, numbers, len(met)), met


def _fits(count: int, rows: int) -> bool:
    """Whether so many codes may have a place each in an array."""
    return count <= max(STRETCH, 4 * rows)


def combined(columns: Sequence[tuple[Codes, int]], rows: int) -> tuple[Codes, int]:
    """One code for each combination of these codes, each given with their count, and the count of the new ones."""
    if _fits(most := prod(count for _, count in columns), rows):
        cell = np.zeros(rows, smallest_type(most))

        def fill(own: slice) -> None:
            for codes, count in columns:
                cell[own] *= count
                cell[own] += codes[own]

        of_stretches(fill, rows)
        return cell, most
    *others, (last, count) = columns
    earlier, met = in_order_met(*combined(others, rows))
    if _fits(len(met) * count, rows):
        return combined([(earlier, len(met)), (last, count)], rows)
    pairs, met = pd.factorize(earlier.astype(np.int64) * count + last)
    return pairs.astype(np.int32), len(met)


def first_of_each(
    columns: Sequence[tuple[Codes, int]], rows: int, weights: Any = None
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """The first row of each combination that occurs, and how many rows have it, or their weight."""
    cell, count = combined(columns, rows)
    first = first_rows(cell, count)
    return first, counts(cell, count, weights)[cell[first]]


def combinations(columns: Sequence[tuple[Codes, int]], rows: int, weights: Any = None) -> tuple[list[Codes], Any]:
    """The combinations that occur, as a code of each column, and how many rows have each, or their weight.

    >>> (first, second), found = combinations([(np.array([1, 0, 1]), 2), (np.array([2, 0, 2]), 3)], 3)
    >>> first.tolist(), second.tolist(), found.tolist()
    ([0, 1], [0, 2], [1, 2])
    """
    shape = [count for _, count in columns]
    if weights is None and columns and _fits(prod(shape), rows):  # a code then spells its combination out
        found = counts(*combined(columns, rows))
        met = np.flatnonzero(found)
        return list(np.unravel_index(met, shape)), found[met]
    first, found = first_of_each(columns, rows, weights)
    return [codes[first] for codes, _ in columns], found
