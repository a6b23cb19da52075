"""A coded column is the same however far its threads had run ahead of one another."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from demography.reading.cells.long_columns import CodedColumn, TextColumn
from demography.reading.cells.text_bytes import KnownWords
from tests.inputs import seeded


def put_together(column, pieces, ahead=0):
    """Each piece is worked on before the last `ahead` of those above it have been added."""
    waiting = []
    for piece in pieces:
        waiting.append(column.kept(pa.chunked_array([piece[:2], piece[2:]], pa.large_string())))
        if len(waiting) > ahead:
            column.add(waiting.pop(0))
    for piece in waiting:
        column.add(piece)
    return column.whole()


@seeded(40)
@given(st.lists(st.lists(st.sampled_from(["", "مرد", *"abcdef"]), max_size=6), min_size=1), st.integers(0, 3))
def test_cells_come_back_in_their_rows_with_categories_in_the_order_met(pieces, ahead):
    cells, column = [cell for piece in pieces for cell in piece], put_together(CodedColumn(), pieces, ahead)
    assert column.tolist() == put_together(TextColumn(), pieces, ahead).tolist() == cells
    assert column.categories.tolist() == list(dict.fromkeys(cells))


@pytest.mark.parametrize("size", [50, 7000])
def test_a_sorted_column_outgrows_the_type_of_its_first_codes(size):
    pieces = [["first", *map(str, range(start, start + size))] for start in range(0, 6 * size, size)]
    assert put_together(CodedColumn(), pieces, 1).tolist() == [cell for piece in pieces for cell in piece]


@pytest.mark.parametrize(
    "form", ["{}{:02}{:02}", "{}/{:02}/{:02}", "{}-{:02}-{:02} 00:00", "سال {} ماه {:02} روز {:02}"]
)
def test_dates_of_one_length_keep_their_rows_among_blanks_slips_and_dates_that_are_new(form):
    rng = np.random.default_rng(4)
    days = zip(rng.integers(1380, 1400, 30_000), rng.integers(1, 13, 30_000), rng.integers(1, 31, 30_000), strict=True)
    cells = [form.format(*day) for day in days]
    for at in rng.choice(len(cells) // 2, 300):
        cells[at] = rng.choice(["", "?", cells[at][:-1], f"{cells[at]} "]).item()
    column = put_together(CodedColumn(), [cells[at : at + 3000] for at in range(0, len(cells), 3000)])
    assert column.tolist() == cells
    assert column.categories.tolist() == list(dict.fromkeys(cells))


@pytest.mark.parametrize("length", [1, 3, 7, 8, 10, 16, 19])
def test_a_text_that_differs_from_a_known_one_in_any_one_byte_is_not_taken_for_it(length):
    known = "0" * length
    others = [f"{known[:at]}{letter}{known[at + 1 :]}" for at in range(length) for letter in "123456789/"]
    finder = KnownWords.of(pa.array([known], pa.large_string()), np.array([length]))
    texts = pa.array(["left out", known, *others, "", known], pa.large_string())[1:]
    assert finder.numbers(texts).tolist() == [0, *[-1] * len(others), -1, 0]


def test_a_short_text_is_not_taken_for_its_start_nor_for_a_longer_one_that_starts_with_it():
    known = ["a header", "", "I2", "I21", "I21.900", "\0", "زن"]
    others = ["I", "I21.", "I21.9000", "I21.900\x07", "I21.900 and more", "\0\0", "I2\0", "\0" * 8, "x" * 263, "زنان"]
    finder = KnownWords.of(pa.array(known, pa.large_string()), np.array([3]))
    found = finder.numbers(pa.array([*known[1:], *others], pa.large_string()))
    assert found.tolist() == [*range(1, len(known)), *[-1] * len(others)]
    assert finder.numbers(pa.array(["", ""], pa.large_string())).tolist() == [1, 1]


@pytest.mark.parametrize("kind", [CodedColumn, TextColumn])
def test_bytes_that_are_no_text_are_refused_among_dates(kind):
    column = kind()
    column.add(column.kept(pa.chunked_array([["1399/01/01"]], pa.large_string())))
    with pytest.raises(pa.ArrowInvalid):
        column.kept(
            pa.chunked_array([pa.array([b"1399/01/01", b"1399/01/0\xff"], pa.large_binary()).view("large_string")])
        )
