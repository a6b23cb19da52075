"""A grid of cells, as it stood in a file."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, repeat
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from xlsxwriter.utility import xl_col_to_name

from demography.reading.cells.codes import in_order_met, looked_up, smallest_type
from demography.reading.cells.text_bytes import as_flags
from demography.reading.limits import within
from demography.schema.finding import Finding, Place

T = TypeVar("T")
Cell = str | float | dt.date
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NO_STORED_VALUE = "=…"
_MOST_ROWS_NAMED = 10
# A sheet of more rows than this has its recurring columns coded. So many rows show whether a column recurs.
_LONG = 20_000


class Merge(NamedTuple):
    """Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Edit(NamedTuple):
    """A text typed over a cell. With no column, a blank row put under the row."""

    row: int
    column: int | None = None
    text: str = ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` is indexed by Excel's row numbers, and its columns count from 0. A blank is the empty text.

    A long sheet may be `coded`, with categories for columns. Only a list of deaths is read in that form.
    `separator` is that of a text file. `findings` say what was noticed in getting the cells.
    `unchecked` marks a publisher's modelled figures, whose totals need not add up.
    """

    file: str
    name: str | None
    cells: pd.DataFrame
    merges: Sequence[Merge] = ()
    hidden: bool = False
    separator: str | None = None
    findings: Sequence[Finding] = ()
    unchecked: bool = False
    # The columns that identified people, and a fingerprint for each row of those that held national IDs.
    masked: tuple[int, ...] = ()
    fingerprints: Mapping[int, "pd.Series[int]"] = field(default_factory=dict)

    def place(self, rows: Iterable[int] = (), column: str | None = None) -> Place:
        return at_rows(Place(file=self.file, sheet=self.name, column=column), rows)

    def coded(self) -> "Sheet":
        if len(self.cells) <= _LONG:
            return self
        cells = self.cells.copy(deep=False)
        for column in (column for column in cells.columns if cells[column].dtype == object):
            if recurs(cells[column].to_numpy(), lambda sample: len(set(sample))):
                cells[column] = as_categories(cells[column])
        return replace(self, cells=cells)

    def uncoded(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Some of its cells, with no categories."""
        coded = [column for column, kind in cells.dtypes.items() if isinstance(kind, pd.CategoricalDtype)]
        cells = cells.copy(deep=False)
        for column in coded:
            own = cells[column].cat
            values = own.categories.astype("str" if self.separator else object)
            cells[column] = pd.Series(values.take(own.codes.to_numpy()), cells.index, values.dtype)
        return cells

    def edited(self, edit: Edit) -> "Sheet":
        if edit.column is None:
            return self._with_row_after(edit.row)
        cells = self.cells.copy(deep=False)
        if edit.column in cells.columns and edit.column not in self.masked:
            cells[edit.column] = _allowing(cells[edit.column], edit.text).mask(cells.index == edit.row, edit.text)
        return replace(self, cells=cells)

    def _with_row_after(self, row: int) -> "Sheet":
        """The rows below move down, as in Excel."""

        def moved(index: "pd.Index[int]") -> "pd.Index[int]":
            return index + (index > row)

        cells = pd.DataFrame({column: _allowing(own, "") for column, own in self.cells.items()})
        cells = cells.set_axis(moved(self.cells.index))
        cells = cells.reindex(cells.index.union([row + 1]), fill_value="")
        merges = [
            each._replace(top=each.top + (each.top > row), bottom=each.bottom + (each.bottom > row))
            for each in self.merges
        ]
        fingerprints = {column: own.set_axis(moved(own.index)) for column, own in self.fingerprints.items()}
        return replace(self, cells=cells, merges=merges, fingerprints=fingerprints)


def is_coded(cells: "pd.Series[Any]") -> bool:
    return isinstance(cells.dtype, pd.CategoricalDtype)


def codes_of(cells: "pd.Series[Any]") -> Ints:
    """Of a coded column, with no copy."""
    return cast(Ints, cast("pd.Categorical[Any]", cells.array).codes)


def _allowing(cells: "pd.Series[Any]", text: str) -> "pd.Series[Any]":
    if not is_coded(cells) or text in cells.cat.categories:
        return cells
    return pd.Series(from_codes(codes_of(cells), [*cells.cat.categories, text]), cells.index)


def at_rows(place: Place, rows: Iterable[int]) -> Place:
    """A tally's rows have the number 0, which is no row of the user's."""
    numbers = np.unique(np.fromiter(rows, int))
    return replace(place, rows=tuple(numbers[numbers > 0][:_MOST_ROWS_NAMED].tolist()))


def grid(rows: Sequence[Sequence[Any]], place: Place, first_row: int = 1, first_column: int = 0) -> pd.DataFrame:
    """Rows of any lengths as cells."""
    width = max(map(len, rows), default=0)
    within("cells", width * len(rows), place)
    if rows and min(map(len, rows)) == width:
        cells = np.fromiter(chain.from_iterable(rows), object, len(rows) * width).reshape(len(rows), width)
    else:
        cells = np.full((len(rows), width), "", dtype=object)
        for position, row in enumerate(rows):
            cells[position, : len(row)] = row
    index, columns = range(first_row, first_row + len(rows)), range(first_column, first_column + width)
    return pd.DataFrame(cells, index, columns, dtype=object, copy=False)


def sparse_grid(rows: Mapping[int, Mapping[int, Cell]], place: Place) -> pd.DataFrame:
    """Filled cells, by row and then by column. The blank rows and columns between them take no room."""
    numbers, columns = [number for number, row in rows.items() if row], sorted(set().union(*rows.values()))
    within("columns", len(columns), place)
    within("cells", len(numbers) * len(columns), place)
    values = chain.from_iterable(map(rows[number].get, columns, repeat("")) for number in numbers)
    cells = np.fromiter(values, object, len(numbers) * len(columns)).reshape(len(numbers), len(columns))
    return pd.DataFrame(cells, pd.Index(numbers, int), pd.Index(columns, int), dtype=object, copy=False)


def positions(cells: pd.DataFrame) -> list[int]:
    return cast(list[int], cells.columns.tolist())


def equal_to(cells: "pd.Series[Any]", cell: Cell) -> Flags:
    if cells.dtype == "str" and isinstance(cell, str):
        return as_flags(pc.equal(pa.array(cells), cell).fill_null(False))
    return np.asarray((cells.to_numpy() if cells.dtype == object else cells.array) == cell, bool)


def filled(cells: "pd.Series[Any]") -> Flags:
    return ~equal_to(cells, "")


def is_blank(cells: "pd.Series[Any]") -> bool:
    return not len(cells) or (cells.iloc[0] == "" and not filled(cells).any())


def recurs(cells: Any, count_distinct: Callable[[Any], int]) -> bool:
    """Whether a column is worth coding, as dates are and IDs are not."""
    sample = cells[:_LONG]
    return count_distinct(sample) < 0.9 * len(sample)


def from_codes(codes: Any, values: Any) -> "pd.Categorical[Any]":
    """`values` are all different."""
    return pd.Categorical.from_codes(codes, pd.Index(values, dtype=object, copy=False), validate=False)


def as_categories(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    """Each distinct cell once, in the order met, and none that no row has."""
    if is_coded(cells):
        which, met = in_order_met(codes_of(cells), len(cells.cat.categories))
        values = cells.cat.categories.to_numpy()[met]
    else:
        which, found = pd.factorize(cells, use_na_sentinel=False)
        which, values = which.astype(smallest_type(len(found))), found.to_numpy(object)
    return pd.Series(from_codes(which, values), cells.index, copy=False)


def trimmed(cells: pd.DataFrame, place: Place) -> pd.DataFrame:
    """Without the rows and columns that are blank."""
    rows, columns = np.zeros(len(cells), bool), []
    for label, own in sorted(cells.items(), key=lambda column: not is_coded(column[1])):  # codes are quick to look at
        if rows.all() and not is_blank(own):  # the usual case, which needs no look at the other cells
            columns.append(label)
        elif (there := filled(own)).any():
            rows |= there
            columns.append(label)
        within("columns", len(columns), place)
    within("rows", int(np.count_nonzero(rows)), place)
    used = cells.loc[:, cells.columns.isin(columns)]
    return used if rows.all() else used[rows]


def text_of(cell: Cell) -> str:
    """A cell as it would be typed.

    >>> text_of(1395.0), text_of(dt.datetime(2016, 3, 20, 8, 30))
    ('1395', '2016-03-20')
    """
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def distinct_cells(cells: "pd.Series[Any]") -> tuple[list[Any], Ints]:
    """The second array says which of them each row has."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return cells.dtype.categories.tolist(), codes_of(cells)
    which, values = pd.factorize(cells.to_numpy() if cells.dtype == object else cells.array, use_na_sentinel=False)
    return values.tolist(), which.astype(np.int64, copy=False)


def distinct(cells: "pd.Series[Any]", read: Callable[[Any], T]) -> tuple[list[T], Ints]:
    """Read each distinct cell once. The second array says which reading each row has."""
    given, which = distinct_cells(cells)
    return list(map(read, given)), which


def spread_out(values: Sequence[Any], which: Ints, dtype: Any = object) -> NDArray[Any]:
    """The value of each row, from what `distinct` gave."""
    return looked_up(np.fromiter(values, dtype, len(values)), which)


def letters(column: int) -> str:
    """Excel's name for a column.

    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    return str(xl_col_to_name(column))
