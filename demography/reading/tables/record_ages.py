"""The age that a list of deaths states for each, in figures or in words and in any unit."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demography.reading.cells.sheet import (
    Cell,
    Flags,
    Sheet,
    distinct,
    spread_out,
    text_of,
)
from demography.reading.parts import Infancy
from demography.reading.tables.ages import MONTH, YEAR, read_age
from demography.reading.tables.header import Heading
from demography.reading.tables.keys import plain_text
from demography.reading.tables.numbers import read_number
from demography.reading.tables.record_dates import ByRow, ordinals
from demography.reading.tables.vocabulary import (
    UNKNOWN,
    Names,
    general_word,
    number_in_words,
    spellings,
    word,
)
from demography.schema.finding import Refusal, error
from demography.schema.text import clean

Floats = NDArray[np.float64]
_SHORT_UNITS = {"m": "months", "mo": "months", "w": "weeks", "d": "days", "h": "hours"}
_IN_A_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25, "hours": 365.25 * 24}
STILLBORN, _UNREADABLE = -1.0, np.inf
_NEWBORN_DAYS = 28
# Stands for an age of 0 days or months, since one of 0 years does not say that the infant was a newborn.
_JUST_BORN = 1e-6


def _in_words(text: str) -> float:
    """
    >>> [_in_words(text) for text in ("63 سال و 3 ماه", "شصت و سه ساله", "یک سال و نیم", "18m")]
    [63.25, 63.0, 1.5, 1.5]
    """
    years, per_year = 0.0, 1.0
    amount: list[str] = []
    for token in (*re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", clean(text).lower()), ""):
        unit = _SHORT_UNITS.get(token) or spellings("age_unit").get(word(token))
        if token in ("و", "and", "old") or (not token and not amount):
            continue
        if token and not unit:
            amount.append(token)
            continue
        number = float(amount[0]) if len(amount) == 1 and amount[0][0].isdigit() else number_in_words(amount)
        if number is None:
            return _UNREADABLE
        per_year = _IN_A_YEAR[unit] if unit else per_year
        years, amount = years + number / per_year, []
    return years or (_JUST_BORN if per_year > 1 else 0)


def _stated(cell: Cell) -> float:
    """NaN if no age is given."""
    number = read_number(cell)
    if number.state != "bad":
        return number.value if not number.value < 0 else _UNREADABLE
    text = text_of(cell)
    if re.search(r"[^\W\d_]", text) and "-" not in text and (years := _in_words(text)) != _UNREADABLE:
        return years
    age = read_age(cell)
    if age is None:
        return _UNREADABLE
    span = age.low / YEAR or (_JUST_BORN if age.high <= MONTH else 0)
    given = {"stillbirth": STILLBORN, "unknown": np.nan, "total": _UNREADABLE, "span": span}
    return given.get(age.kind, (0 if age.low == 1 else _UNREADABLE) if age.kind == "under" else age.low)


def stated_ages(body: pd.DataFrame, named: dict[str, Heading], sheet: Sheet, names: Names) -> Floats:
    def column(name: str) -> Floats:
        cells = body[named[name].position] if name in named else None
        return np.broadcast_to(np.nan, len(body)) if cells is None else spread_out(*distinct(cells, _stated), float)

    ages = column("age")
    if "age_unit" in named:
        cells = body[named["age_unit"].position]
        texts, which = distinct(cells, plain_text)
        units = [spellings("age_unit").get(word(names.get(text) or text)) if text else "years" for text in texts]
        if unknown := [at for at, unit in enumerate(units) if unit is None and general_word(texts[at]) != UNKNOWN]:
            place = sheet.place(cells.index[np.isin(which, unknown)], named["age_unit"].text)
            raise Refusal(error("unknown-value", place, key="age_unit", texts=[texts[at] for at in unknown[:10]]))
        per_year = spread_out([_IN_A_YEAR.get(unit or "", np.nan) for unit in units], which, float)
        ages = np.where(ages > 0, ages / per_year, np.where((ages == 0) & (per_year > 1), _JUST_BORN, ages))
    if not named.keys() & {"age_months", "age_days"}:
        return ages
    parts = np.stack([ages, column("age_months") / _IN_A_YEAR["months"], column("age_days") / _IN_A_YEAR["days"]])
    ages = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    return np.where((ages == 0) & np.isfinite(parts[1:]).any(axis=0), _JUST_BORN, ages)


def infancy(ages: NDArray[np.float32], stated: Floats, birth: ByRow, day: ByRow, dated: Flags) -> NDArray[np.int8]:
    """An infant's days are those between its two dates, or else those of its stated age."""
    found, infants = np.full(len(ages), Infancy.UNTOLD, np.int8), np.flatnonzero(ages == 0)
    days = np.where(stated[infants] > 0, (stated[infants] * _IN_A_YEAR["days"]).round(6), np.nan)
    both = infants[dated[infants]]
    days[dated[infants]] = day[both] - ordinals(birth[both])
    found[infants] = np.select([days < _NEWBORN_DAYS, days >= _NEWBORN_DAYS], [Infancy.NEWBORN, Infancy.OLDER])
    found[stated == STILLBORN] = Infancy.STILLBORN
    return found
