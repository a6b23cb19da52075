"""A list of deaths. Only the keys, the day, the age and the cause of each are kept, with its row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demography.reading.cells.codes import in_order_met, looked_up, of_stretches, renumbered, threads
from demography.reading.cells.sheet import (
    Flags,
    Ints,
    Sheet,
    as_categories,
    codes_of,
    distinct,
    equal_to,
    filled,
    from_codes,
    text_of,
)
from demography.reading.parts import FileReading, Infancy, Part
from demography.reading.tables.ages import read_age
from demography.reading.tables.captions import title_caption
from demography.reading.tables.columns import about_place, key_columns
from demography.reading.tables.contents import unknown_groups
from demography.reading.tables.header import Header, Heading
from demography.reading.tables.keys import PARTS_OF_A_YEAR, area_levels, read_keys
from demography.reading.tables.numbers import read_number
from demography.reading.tables.record_ages import Floats, infancy, stated_ages
from demography.reading.tables.record_dates import ByRow, dates_of
from demography.reading.tables.rows import unmerged
from demography.reading.tables.ruled_lines import ruled_lines
from demography.reading.tables.vocabulary import (
    IGNORE,
    TOTAL,
    UNKNOWN,
    Names,
    general_word,
)
from demography.schema.calendar import calendar_of
from demography.schema.finding import Finding, Refusal, error, note, warning
from demography.schema.settings.input import InputSettings

OLDEST = 120


def categories(values: list[Any], which: Ints) -> "pd.Categorical[Any]":
    codes, unique = pd.factorize(np.array([*values, None], dtype=object)[:-1])
    return from_codes(renumbered(which, codes, len(unique)), unique)


def _compact(body: pd.DataFrame, positions: list[int]) -> pd.DataFrame:
    """The body with these columns as categories. They are worked on side by side."""
    with threads() as beside:
        columns = list(beside.map(as_categories, [body[position] for position in positions]))
    body = body.copy(deep=False)
    for position, column in zip(positions, columns, strict=True):
        body[position] = column
    return body


def _people(sheet: Sheet, header: Header, rows: "pd.Index[int]") -> NDArray[np.uint64] | None:
    """The fingerprint of each row's national ID, or 0."""
    columns = (sheet.fingerprints.get(each.position) for each in header.named("national_id"))
    found = next((column for column in columns if column is not None), None)
    return None if found is None else np.asarray(found.reindex(rows, fill_value=0), np.uint64)


def _refuse_counts(body: pd.DataFrame, header: Header, named: dict[str, Heading], sheet: Sheet) -> None:
    """Ages in groups beside numbers under a strange header are counts, not one death a row."""
    unknown = [each for each in header.columns if each.meaning is None]
    groups = unknown_groups(header)
    message = "unknown-measure.groups" if groups else "unknown-measure"
    refusal = Refusal(error(message, sheet.place(), texts=groups or header.not_understood))
    if not (named.keys() & {"age", "birth_date", "age_months", "age_days"} and named.keys() & {"sex", "cause"}):
        raise (
            refusal
            if unknown
            else Refusal(error("missing-column.figures", sheet.place(), columns=["deaths"], texts=[]))
        )
    if "age" not in named or named.keys() & {"birth_date", "death_date"} or header.named("national_id"):
        return
    ages = [age for age in distinct(body[named["age"].position], read_age)[0] if age]
    grouped = all(age.kind != "bare" or age.low == 1 or age.low % 5 == 0 for age in ages)
    keys = [each.position for each in named.values()]
    complete = len(body) >= 2 * len(ages) > 100 and not body[keys].duplicated().any() and "cause" not in named
    numeric = (distinct(body[each.position].iloc[:1000], read_number)[0] for each in unknown)
    if (grouped or complete) and any(number.state == "number" for numbers in numeric for number in numbers):
        raise refusal


def _is_record(body: pd.DataFrame, named: dict[str, Heading]) -> Flags:
    """Not a footnote, and not a closing total."""
    used = np.zeros(len(body), np.int8)
    for each in named.values():
        used += filled(body[each.position])
    kept = used > 1
    for at in np.flatnonzero(used == 1)[-2000:].tolist():
        cells = {name: body[each.position].iloc[at] for name, each in named.items()}
        kept[at] = sum(cell != "" for cell in body.iloc[at].tolist()) > 1 or read_age(cells.get("age", "")) is not None
    for at in range(max(0, len(body) - 3), len(body)):
        kept[at] &= not any(general_word(text_of(cells.iloc[at])) == TOTAL for _, cells in body.items())
    return kept


def _keys(body: pd.DataFrame, header: Header, named: dict[str, Heading], sheet: Sheet, names: Names) -> pd.DataFrame:
    keys = {}
    for name, (values, which) in read_keys(body, header, named, sheet, names)[1].items():
        unknown = "" if name == "cause" else UNKNOWN
        keys[name] = categories([unknown if value in ("", TOTAL) else value for value in values], which)
    return area_levels(pd.DataFrame(keys, index=pd.RangeIndex(len(body)), copy=False))


def _given_years(keys: pd.DataFrame) -> NDArray[np.int16]:
    """Those of the column of years, and 0 for none."""
    if "year" not in keys:
        return np.zeros(len(keys), np.int16)
    given = [year if isinstance(year, int) else 0 for year in keys["year"].cat.categories]
    return looked_up(np.array(given, np.int16), codes_of(keys["year"]))


def _listed(sheet: Sheet, header: Header, named: dict[str, Heading]) -> pd.DataFrame:
    """The rows that are deaths."""
    body = unmerged(header, sheet, [])
    kept = _is_record(body, named)
    positions = [each.position for each in (*named.values(), *header.named(*PARTS_OF_A_YEAR))]
    body = _compact(body if kept.all() else body[kept], positions)
    lines = ruled_lines(body)
    return _compact(body[~lines].astype(object), positions) if lines.any() else body


def _findings(sheet: Sheet, header: Header, rows: "pd.Index[int]", bad: Flags, stillborn: Flags) -> Iterator[Finding]:
    if bad.any():
        yield warning("bad-record", sheet.place(rows[bad]), count=int(bad.sum()))
    if stillborn.any():
        yield note("stillbirths", sheet.place(rows[stillborn]), count=int(stillborn.sum()))
    if dropped := [each.text for each in header.columns if each.position in sheet.masked]:
        yield note("identifiers-dropped", sheet.place(), columns=dropped)
    if unknown := [text for text in header.not_understood if text not in dropped]:
        yield note("columns-ignored", sheet.place(), texts=unknown[:20])
    yield from about_place(header, sheet)


def _ages(birth: ByRow, death: ByRow, stated: Floats) -> tuple[NDArray[np.float32], Flags, Flags]:
    """Each age in whole years, whether two dates gave it, and whether a date or the stated age is impossible."""
    ages, (dated, bad) = np.empty(len(stated), np.float32), np.empty((2, len(stated)), bool)

    def fill(rows: slice) -> None:
        born, died = birth[rows], death[rows]
        both, between = (born > 0) & (died > 0), (died - born) // 10_000
        dated[rows] = both & (between >= 0) & (between <= OLDEST)
        undated = np.flatnonzero(~dated[rows])
        ages[rows], bad[rows], own = between, (born < 0) | (died < 0), stated[rows][undated]
        ages[rows][undated] = np.floor(np.where((own >= 0) & (own < OLDEST + 1), own + 1e-9, np.nan))
        bad[rows][undated] |= both[undated] | (own >= OLDEST + 1)

    of_stretches(fill, len(stated))
    return ages, dated, bad


def _person(people: NDArray[np.uint64], days: ByRow, years: ByRow) -> NDArray[np.uint64]:
    """The same for one ID on one day, or in one year where there is no day. 0 for no ID."""
    person = np.empty_like(people)

    def fill(rows: slice) -> None:
        when = days[rows]
        when = when if when.all() else np.where(when > 0, when, years[rows])
        np.add(people[rows], when.view(np.uint32), out=person[rows])
        person[rows][people[rows] == 0] = 0

    of_stretches(fill, len(people))
    return person


def _years(of_dates: ByRow, given: NDArray[np.int16]) -> ByRow:
    """A date's year comes before that of the column of years."""
    if not given.any():
        return of_dates
    years = looked_up(of_dates.values, of_dates.which)
    years = np.where(years > 0, years, given)
    which, met = in_order_met(years, int(years.max()) + 1)
    return ByRow(met.astype(np.int32), which)


def _numbers(rows: "pd.Index[int]") -> NDArray[np.int32]:
    if isinstance(rows, pd.RangeIndex):  # pandas would first write them out in 64 bits
        return np.arange(rows.start, rows.stop, rows.step, dtype=np.int32)
    return rows.to_numpy(np.int32)


def record_part(sheet: Sheet, header: Header, settings: InputSettings, names: Names) -> FileReading:
    named = key_columns(header, sheet)
    body = _listed(sheet, header, named)
    _refuse_counts(body, header, named, sheet)
    keys, stated = _keys(body, header, named, sheet, names), stated_ages(body, named, sheet, names)
    given = _given_years(keys)
    jalali = bool(given.any()) and calendar_of(int(given.max())) == "jalali"
    birth, death, years, days = dates_of(body, named, sheet, settings.date_order, jalali=jalali)
    ages, dated, bad = _ages(birth, death, stated)
    years = _years(years, given)
    columns: dict[str, Any] = {}
    if years.values.any():
        columns["year"] = categories([year or UNKNOWN for year in years.values.tolist()], years.which)
    columns |= {"age": ages, "row": _numbers(body.index), "infancy": infancy(ages, stated, birth, days, dated)}
    if days.values.any():
        columns["day"] = categories(days.values.tolist(), days.which)
    if (people := _people(sheet, header, body.index)) is not None:
        columns["person"] = _person(people, days, years)
    rows = keys.assign(**{name: pd.Series(own, copy=False) for name, own in columns.items()})
    stillborn = rows["infancy"].to_numpy() == Infancy.STILLBORN.value
    wanted = np.ones(len(keys), bool)
    for name in (name for name in keys.columns if IGNORE in rows[name].cat.categories):
        wanted &= ~equal_to(rows[name], IGNORE)
    deaths = int(np.count_nonzero(wanted & ~stillborn))
    findings = [note("records-read", sheet.place(), count=deaths)]
    findings += _findings(sheet, header, body.index, bad, stillborn)
    if not wanted.all():
        rows = rows[wanted].reset_index(drop=True)
        coded = rows.select_dtypes("category").columns
        rows = rows.assign(**{name: rows[name].cat.remove_unused_categories() for name in coded})
    part = Part("records", "deaths", rows, sheet.place(), title_caption(header.titles))
    return FileReading([part] if deaths else [], findings, "simulated" in named)
