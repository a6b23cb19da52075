"""Whatever names a person is taken out of a sheet before anything else is done with it."""

import re
import secrets
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from demography.reading.cells.codes import of_stretches, smallest_type, threads
from demography.reading.cells.sheet import Flags, Sheet, equal_to, from_codes, positions, text_of
from demography.reading.cells.text_bytes import all_within, as_flags
from demography.reading.tables.columns import holds_figures
from demography.reading.tables.contents import settled_by_contents
from demography.reading.tables.header import Header, find_header
from demography.reading.tables.ruled_lines import is_ruled, ruled_lines
from demography.reading.tables.split_dates import with_whole_dates
from demography.reading.tables.vocabulary import Names, general_word, spellings, word
from demography.schema.finding import Refusal
from demography.schema.text import clean

MASK = "•"
_IDENTIFYING = ("identifier", "national_id")
_MOST_LOOKED_AT, _FEWEST_NUMBERS, _FEWEST_NAMES = 200, 3, 10
_ONE_DIGIT = np.array([int(str(digit) * length) for digit in range(1, 10) for length in range(1, 13)], np.uint64)
# No two of them end in the same bits, so a number need be compared with only one.
_LAST_BITS = 2**16 - 1
_ONE_DIGIT_BY_END = np.zeros(_LAST_BITS + 1, np.uint64)
_ONE_DIGIT_BY_END[_ONE_DIGIT & _LAST_BITS] = _ONE_DIGIT
# Repeats are found by a fingerprint that means nothing outside this process and those that read for it.
SECRET: ContextVar[int] = ContextVar("secret", default=secrets.randbits(64))  # noqa: B039


def names_a_person(header: str, names: Names) -> bool:
    """`نام بیمار` and `شماره تماس` do; `نام بیماری` does not."""
    if known := names.get(header) or spellings("column").get(word(header)):
        return known in _IDENTIFYING
    kinds = {spellings("personal").get(word(each)) for each in re.findall(r"[^\W\d_]+", clean(header))}
    return "detail" in kinds or {"name", "person"} <= kinds


def _is_personal_number(text: str) -> bool:
    """An Iranian mobile number, or a national ID whose last digit checks the others."""
    digits = re.sub(r"[-\s']", "", text)
    if not (digits.isascii() and digits.isdigit() and 8 <= len(digits) <= 12):
        return False
    rest = sum(int(digit) * weight for digit, weight in zip(digits.zfill(10), range(10, 1, -1), strict=False)) % 11
    checked = len(digits) <= 10 and int(digits[-1]) == (rest if rest < 2 else 11 - rest)
    return checked or re.fullmatch(r"(?:0|98)?9\d{9}", digits) is not None


def _first_texts(cells: "pd.Series[Any]") -> list[str]:
    return [clean(text_of(cell)) for cell in cells.iloc[:_MOST_LOOKED_AT].tolist() if cell != ""]


def _holds_personal_numbers(cells: "pd.Series[Any]") -> bool:
    texts = _first_texts(cells)
    return sum(map(_is_personal_number, texts)) >= max(_FEWEST_NUMBERS, 0.7 * len(texts))


def _holds_names(cells: "pd.Series[Any]") -> bool:
    """Causes and places recur in a list of deaths. People's names and addresses do not."""
    texts = _first_texts(cells)
    wordy = {text for text in texts if re.search(r"[^\W\d]{3}", text)}
    return len(wordy) >= max(_FEWEST_NAMES, 0.9 * len(texts))


def _id_numbers(given: pa.Array) -> NDArray[np.uint64]:
    """0 where there is no usable ID."""
    lengths = np.asarray(pc.binary_length(given))
    digits = (lengths > 0) & (lengths < 19)
    if not all_within(given, "0", "9"):
        digits &= as_flags(pc.ascii_is_decimal(given))
    others = np.flatnonzero(~digits)
    plain = pc.if_else(digits, given, "0") if len(others) else given
    numbers = np.asarray(pc.cast(plain, pa.uint64())).copy()  # Arrow's own is read-only
    if len(others):
        texts = (clean(text).replace("-", "").replace(" ", "") for text in given.take(others).to_pylist())
        texts = (text.removeprefix("'") for text in texts)
        numbers[others] = [int(text) if text.isascii() and text.isdigit() and len(text) < 19 else 0 for text in texts]
    numbers[numbers == _ONE_DIGIT_BY_END.take(numbers.view(np.int64) & _LAST_BITS)] = 0
    return numbers


def _fingerprints(cells: "pd.Series[Any]") -> "pd.Series[int]":
    """0 where there is no usable ID."""
    if cells.dtype == "str":
        texts = pa.array(cells)
    else:
        texts = pa.array([cell if type(cell) is str else text_of(cell) for cell in cells.tolist()], pa.large_string())
    hashed, secret = np.empty(len(cells), np.uint64), np.uint64(SECRET.get())

    def fill(rows: slice) -> None:
        numbers = _id_numbers(texts[rows])
        hashed[rows] = pd.util.hash_array(numbers ^ secret)
        hashed[rows][numbers == 0] = 0

    of_stretches(fill, len(cells))
    return pd.Series(hashed, cells.index, copy=False)


def header_of(sheet: Sheet, names: Names) -> Header | None:
    """The header as the reader settles it. None if there is none that can be read."""
    with suppress(Refusal):
        if header := find_header(sheet, names):
            return settled_by_contents(with_whole_dates(header, sheet, names), names)
    return None


def _under_header(header: Header, names: Names) -> tuple[list[int], list[int]]:
    """The identifying columns, and those of them that may be national IDs."""
    unknown = [each for each in header.columns if each.meaning is None]
    numbers = [each for each in unknown if _holds_personal_numbers(header.body[each.position])]
    worded = header.named(*_IDENTIFYING) + [each for each in unknown if names_a_person(each.text, names)]
    # A table of figures may have its areas under a plain `name`.
    if holds_figures(header) and all(word(each.text) in spellings("personal") for each in (*worded, *numbers)):
        return [], []
    named = [each for each in unknown if _holds_names(header.body[each.position])]
    ids = [each.position for each in (*header.named("national_id"), *numbers)]
    return [each.position for each in (*worded, *numbers, *named)], ids


def _with_no_header(sheet: Sheet, names: Names) -> tuple[int, list[int], list[int]]:
    """The same where no table was found, after the number of the row that seems to head them."""
    top = sheet.cells.iloc[:_MOST_LOOKED_AT]
    row = 0
    worded: list[int] = []
    for number, cells in zip(top.index.tolist(), top.to_numpy(object).tolist(), strict=True):
        texts = zip(positions(top), cells, strict=True)
        found = [at for at, cell in texts if isinstance(cell, str) and cell and names_a_person(cell, names)]
        if len(found) > len(worded) and sum(cell != "" for cell in cells) > 1:
            row, worded = number, found
    body = top[top.index > row]
    ids = [at for at in positions(top) if _holds_personal_numbers(body[at])]
    ids += [at for at in worded if spellings("column").get(word(str(top.at[row, at]))) == "national_id"]
    named = [at for at in positions(top) if (worded or ids) and _holds_names(body[at])]
    return row, [*worded, *ids, *named], ids


def _masked(cells: "pd.Series[Any]", start: int, ruled: Flags) -> "pd.Series[Any]":
    """From `start` on, a mark in each filled cell. A repeated header, a ruled line and a closing total stay.

    `ruled` marks the rows whose other cells are dashes.
    """
    ends = (*cells.iloc[start : start + _MOST_LOOKED_AT].tolist(), *cells.iloc[-3:].tolist())
    harmless = [cell for cell in ends if isinstance(cell, str) and (general_word(cell) or is_ruled(cell))]
    harmless += filter(is_ruled, set(cells[ruled].tolist() if ruled.any() else ()))
    kept = list(dict.fromkeys([MASK, "", *cells.iloc[:start].tolist(), *harmless]))
    which = np.zeros(len(cells), smallest_type(len(kept)))
    for code, cell in enumerate(kept[1:], 1):
        which[np.flatnonzero(equal_to(cells, cell))] = code
    return pd.Series(from_codes(which, kept), cells.index, copy=False)


def without_identifiers(sheet: Sheet, header: Header | None, names: Names) -> Sheet:
    """The cells under each identifying header are masked. National IDs leave a fingerprint for finding repeats."""
    row, columns, ids = (header.rows[-1], *_under_header(header, names)) if header else _with_no_header(sheet, names)
    columns = [at for at in dict.fromkeys(columns) if at not in sheet.masked]
    if not columns:
        return sheet
    cells, start = sheet.cells.copy(deep=False), int(sheet.cells.index.searchsorted(row, "right"))
    ruled = ruled_lines(cells.drop(columns=columns))
    with threads() as beside:
        masks = list(beside.map(lambda own: _masked(own, start, ruled), [cells[at] for at in columns]))
    fingerprints = {at: _fingerprints(cells[at].iloc[start:]) for at in columns if at in ids}
    for at, mask in zip(columns, masks, strict=True):
        cells[at] = mask
    return replace(
        sheet, cells=cells, masked=(*sheet.masked, *columns), fingerprints={**sheet.fingerprints, **fingerprints}
    )
