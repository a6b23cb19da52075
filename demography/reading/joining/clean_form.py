"""A joined table with the types, the columns and the order that a `Dataset` promises."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from demography.reading.cells.codes import Codes, row_by_row, smallest_type
from demography.reading.cells.sheet import distinct, is_coded, spread_out
from demography.reading.joining.frames import recoded
from demography.schema.strata import RESIDENCES, SEXES, keys_of
from demography.schema.tables import COLUMNS, TABLES


def whole_ages(ages: "pd.Series[Any]") -> "pd.Series[Any]":
    """`astype("Int32")`, without its checks that every one of millions is whole."""
    if ages.dtype == "Int32":
        return ages
    given = ages.to_numpy(None if ages.dtype == np.float32 else float)
    known = row_by_row(partial(np.fmax, 0), np.int32, given)
    return pd.Series(pd.arrays.IntegerArray(known, row_by_row(np.isnan, bool, given)), ages.index, copy=False)


def typed_keys(table: pd.DataFrame, *, spans: bool) -> pd.DataFrame:
    texts = (key for key in keys_of(table) if (key != "year" or spans) and table[key].dtype != "str")
    typed: dict[str, Any] = {key: recoded(table[key], str) for key in texts}
    if "year" in table and not spans and table["year"].dtype.kind != "i":
        kind = np.int32 if is_coded(table["year"]) else np.int64  # records are kept compact
        typed["year"] = pd.Series(spread_out(*distinct(table["year"], int), kind), table.index, copy=False)
    return table.assign(**typed).reset_index(drop=True)


def in_clean_form(name: str, table: pd.DataFrame, areas: list[str], *, spans: bool) -> pd.DataFrame:
    table = typed_keys(
        table[[column for column in (*TABLES[name].columns, "calendar") if column in table]], spans=spans
    )
    if name == "records":
        return table.assign(cause=recoded(table["cause"], str)) if "cause" in table else table
    texts = [
        column
        for column in table
        if column == "calendar" or (column in COLUMNS and COLUMNS[column].kind in ("date", "text"))
    ]
    table = table.assign(**{column: table[column].astype("str") for column in texts})
    dated = {column: table[column].where(table[column] != "") for column in ("date", "calendar") if column in table}
    if dated:
        table = table.assign(**dated).drop(columns=[column for column, given in dated.items() if given.isna().all()])
    orders = {"area": areas, "sex": SEXES, "residence": RESIDENCES}
    by = [*keys_of(table), *(column for column in ("date", *TABLES[name].index) if column in table)]

    def rank(name: str) -> Codes:
        """What is missing comes last."""
        which, values = pd.factorize(table[name], sort=True, use_na_sentinel=False)
        if name in orders:
            places = {value: place for place, value in enumerate(orders[name])}
            which = np.array([places.get(value, -1) for value in values.tolist()], np.int64)[which]
        return which.astype(smallest_type(int(which.max(initial=0))))  # small numbers are sorted much sooner

    return table.take(np.lexsort(list(map(rank, reversed(by))))).reset_index(drop=True) if by else table
