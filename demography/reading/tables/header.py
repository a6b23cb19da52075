"""Where a sheet's table begins, and what each of its columns holds."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import pandas as pd

from demography.reading.cells.sheet import Cell, Sheet, filled, letters, positions, text_of
from demography.reading.tables.ages import read_age
from demography.reading.tables.meanings import DATE_PARTS, MEASURES, PLACES, Meaning, meaning_of, part_of_date
from demography.reading.tables.numbers import read_number
from demography.reading.tables.vocabulary import Names, spellings, word
from demography.schema.finding import Refusal, error
from demography.schema.tables import TABLES
from demography.schema.text import clean

_MOST_TITLE_ROWS, _MOST_HEADER_ROWS, _FEWEST_AGES = 50, 3, 3
_MOST_LOOKED_AT = 1000
_COUNTS = {"deaths", "population"}
_AGE_HEADERS = {"age", "mother_age", "birth_date", "death_date", "age_months", "age_days"}
_AGELESS = {name for table in TABLES.values() if not table.index for form in table.forms for name in form}
_LOST = re.compile(r"\?\?|[\u0600-\u06ff]\?[\u0600-\u06ff]")
Row = dict[int, str]


@dataclass(frozen=True)
class Heading:
    """`meaning` is None for a column that is not understood. `strange` is then the header in it to ask about."""

    position: int
    text: str
    meaning: Meaning | None
    strange: str = ""

    @property
    def name(self) -> str | None:
        return self.meaning.name if self.meaning else None


@dataclass(frozen=True, eq=False)
class Header:
    titles: list[str]
    rows: list[int]
    columns: list[Heading]
    body: pd.DataFrame

    @cached_property
    def first_cells(self) -> dict[int, list[Cell]]:
        """Of each column of the body: enough to tell what it holds."""
        return dict(
            zip(positions(self.body), self.body.iloc[:_MOST_LOOKED_AT].to_numpy(object).T.tolist(), strict=True)
        )

    def named(self, *names: str) -> list[Heading]:
        return [column for column in self.columns if column.name in names]

    @property
    def not_understood(self) -> list[str]:
        return list(dict.fromkeys(each.strange or each.text for each in self.columns if each.meaning is None))


def is_lost(text: str) -> bool:
    """Whether Persian letters were saved as question marks."""
    return _LOST.search(text) is not None


class _TopRows(Mapping[int, Row]):
    """The first rows as text, with each merged cell in all the places that it covers. Most are never asked for."""

    def __init__(self, sheet: Sheet) -> None:
        top = sheet.cells.iloc[: _MOST_TITLE_ROWS + _MOST_HEADER_ROWS]
        self._cells = dict(zip(top.index.tolist(), top.to_numpy(object).tolist(), strict=True))
        self._columns = positions(top)
        self._rows: dict[int, Row] = {}
        for merge in (each for each in sheet.merges if each.top in self._cells):
            covered = [column for column in self._columns if merge.left <= column <= merge.right]
            if (len(covered) > 1 or merge.bottom > merge.top) and (text := self[merge.top].get(merge.left, "")):
                for number in (number for number in self._cells if merge.top <= number <= merge.bottom):
                    self._rows[number] = dict(sorted((self[number] | dict.fromkeys(covered, text)).items()))

    def __getitem__(self, number: int) -> Row:
        if number not in self._rows:
            cells = zip(self._columns, self._cells[number], strict=True)
            self._rows[number] = {column: text for column, cell in cells if (text := text_of(cell).strip())}
        return self._rows[number]

    def __iter__(self) -> Iterator[int]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)


def _ages_across(row: Row) -> bool:
    """Small figures look like ages too, so bare numbers must run in order, in steps that age groups take."""
    ages = [age for age in map(read_age, row.values()) if age and age.kind not in ("total", "unknown", "stillbirth")]
    if len({age for age in ages if age.kind != "bare"}) >= _FEWEST_AGES:
        return True
    steps = [abs(later.low - age.low) for age, later in pairwise(ages)]
    return len(ages) >= _FEWEST_AGES and sum(step in (1, 4, 5, 10) for step in steps) > 0.8 * len(steps)


def _units_of_time(row: Row) -> bool:
    """Day, month and year, as they stand under an age or a date."""
    units = {spellings("age_unit").get(word(text)) for text in row.values()} - {None}
    return len(units) > 1 and not any(map(str.isdigit, "".join(row.values())))


class _Finder:
    def __init__(self, sheet: Sheet, names: Names) -> None:
        self.sheet, self.names, self.rows = sheet, names, _TopRows(sheet)
        self.meaning = cache(lambda text: meaning_of(text, names))

    def _known(self, row: Row) -> list[Meaning]:
        return [meaning for text in set(row.values()) if (meaning := self.meaning(text))]

    def _heads_a_table(self, row: Row) -> bool:
        known = self._known(row)
        found = {meaning.name for meaning in known}
        ages = {meaning.keys["age"] for meaning in known if "age" in meaning.keys}
        worded = {meaning.keys["age"] for meaning in known if "age" in meaning.keys and meaning.name}
        dated = "date" in found and len(found - {None}) > 1
        across = len(worded) >= _FEWEST_AGES or (len(ages) >= _FEWEST_AGES and _is_text(row))
        born = {("birth_date", part) for part in DATE_PARTS} <= set(map(part_of_date, row.values()))
        dated |= "deaths" in found and bool(found & {"month", "week"})
        yearly = "measure" in found and any("year" in meaning.keys for meaning in known)
        # One column of children's deaths is a table, if it is by year or by area.
        yearly |= bool(worded and found & {"year", *PLACES})
        named = found & (_AGE_HEADERS | _AGELESS)
        return len(set(row.values())) > 1 and bool(named or dated or across or born or yearly)

    def anchor(self) -> int | None:
        candidates = list(self.rows)[:_MOST_TITLE_ROWS]
        worded = (number for number in candidates if self._heads_a_table(self.rows[number]))
        return next(worded, None) or next((number for number in candidates if _ages_across(self.rows[number])), None)

    def belongs(self, number: int, anchor: int) -> bool:
        """Whether a row next to the header is part of it."""
        row, head = self.rows.get(number, {}), self.rows[anchor]
        own = {column: text for column, text in row.items() if head.get(column) != text}
        under = [self.meaning(head.get(column, "")) for column in own]
        keyed = [each.name for each in under if each and not each.is_figure]
        if number > anchor and _units_of_time(own):
            return True
        if number > anchor and _ages_across(own):
            strange = any(not self.meaning(head[column]) for column in own if column in head)
            named = {each.name for each in under if each}
            # An age under its own heading, beside counts under theirs, is the first row of figures.
            aged = any(
                each and each.name == "age" and _is_age_label(text)
                for each, text in zip(under, own.values(), strict=True)
            )
            counted = aged and bool(named & _COUNTS)
            return named <= {"age", *_COUNTS} and not (keyed and strange) and not counted
        known = self._known(own)
        years = all("year" in (self.meaning(text) or Meaning()).keys for text in own.values() if _is_figure(text))
        if not years or (number > anchor and (set(keyed) - {"age", "year"} or any(map(_is_age_label, own.values())))):
            return False
        indented = number < anchor and bool(own) and min(own) > min(head) and len(known) == len(set(own.values()))
        spanned = any(head.get(column, head.get(column - 1)) == head.get(column - 1, "") for column in own)
        return len(known) > 1 or indented or (number > anchor and spanned and len(set(own.values())) < len(own))

    def rows_of_header(self, anchor: int) -> list[int]:
        rows = [anchor]
        while len(rows) < _MOST_HEADER_ROWS and self.belongs(rows[-1] + 1, anchor):
            rows.append(rows[-1] + 1)
        while len(rows) < _MOST_HEADER_ROWS and self.belongs(rows[0] - 1, anchor):
            rows.insert(0, rows[0] - 1)
        return rows

    def refuse_if_nearly_a_table(self) -> None:
        for number, row in self.rows.items():
            if len(row) > 1 and any(map(is_lost, row.values())):
                raise Refusal(error("text-lost", self.sheet.place([number])))
            names = {meaning.name for meaning in self._known(row)}
            listed = "sex" in names and len(names - {None}) > 1
            if len(set(row.values())) > 1 and (listed or (names & MEASURES and not self.sheet.masked)):
                unknown = [text for at, text in row.items() if not self.meaning(text) and at not in self.sheet.masked]
                raise Refusal(error("missing-column", self.sheet.place([number]), texts=unknown))


def _is_figure(text: str) -> bool:
    return read_number(text).state == "number"


def _is_text(row: Row) -> bool:
    return not any(map(_is_figure, row.values()))


def _is_age_label(text: str) -> bool:
    age = read_age(text)
    return age is not None and age.kind not in ("total", "unknown")


def _carried(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """Where merges were lost, an upper header carries on over the blanks after it, until a higher one changes."""
    carried = [dict(row) for row in rows]
    for level, row in enumerate(carried[:-1]):
        for before, column in pairwise(columns):
            same_above = all(above.get(before) == above.get(column) for above in carried[:level])
            has_below = any(column in below for below in rows[level + 1 :])
            if column not in row and before in row and same_above and has_below:
                row[column] = row[before]
    return carried


def _stacked_meaning(texts: list[str], names: Names, mothers: bool) -> Meaning | None:
    """The meaning of a column's headers, from the top down."""
    whole = meaning_of(" ".join(texts), names, mothers)
    if len(texts) > 1 and whole and whole.is_figure and meaning_of(texts[-1], names) == Meaning("age"):
        return Meaning("age")
    if len(texts) < 2 or (whole and (names.get(" ".join(texts)) or not any(map(names.get, texts)))):
        return whole
    *above, meaning = (meaning_of(text, names, mothers) for text in texts)
    if meaning is None or not meaning.is_figure:
        return meaning
    for upper in reversed(above):
        if upper and upper.name == "ignore":
            return upper
        meaning = meaning.under(upper) if upper else meaning
    return meaning if all(above) or meaning.name in MEASURES else None


def _heading(column: int, texts: list[str], names: Names, mothers: bool) -> Heading:
    meaning = _stacked_meaning(texts, names, mothers)
    strange = [] if meaning else [clean(text) for text in texts if not meaning_of(text, names, mothers)]
    return Heading(column, clean(" ".join(texts)) or letters(column), meaning, strange[0] if len(strange) == 1 else "")


def _headings(rows: Sequence[Row], columns: list[int], names: Names) -> list[Heading]:
    carried = _carried(rows, columns)
    texts = {column: list(dict.fromkeys(row[column] for row in carried if column in row)) for column in columns}
    texts |= {column: [letters(column)] for column, own in texts.items() if not own and names.get(letters(column))}

    def read(mothers: bool) -> list[Heading]:
        return [_heading(column, own, names, mothers) for column, own in texts.items()]

    headings = read(False)
    found = {heading.name for heading in headings}
    if found & {"born", "mean_born"}:
        return [replace(each, meaning=Meaning("mother_age")) if each.name == "age" else each for each in read(True)]
    if "lx" not in found and any(each.text.lower() == "nlx" for each in headings):  # a capital was put on every header
        return [replace(each, meaning=Meaning("lx")) if each.text == "Lx" else each for each in headings]
    return headings


def find_header(sheet: Sheet, names: Names) -> Header | None:
    finder = _Finder(sheet, names)
    anchor = finder.anchor()
    if anchor is None:
        finder.refuse_if_nearly_a_table()
        return None
    numbers = finder.rows_of_header(anchor)
    rows, body = (
        [finder.rows[number] for number in numbers],
        sheet.cells.iloc[sheet.cells.index.searchsorted(numbers[-1], "right") :],
    )
    if any(is_lost(text) for row in rows for text in row.values()):
        raise Refusal(error("text-lost", sheet.place(numbers)))
    used = [each for each in positions(body) if any(each in row for row in rows) or filled(body[each]).any()]
    titles = [
        " ".join(dict.fromkeys(row.values()))
        for row in (finder.rows[number] for number in finder.rows if number < numbers[0])
    ]
    return Header(titles, numbers, _headings(rows, used, names), body)
