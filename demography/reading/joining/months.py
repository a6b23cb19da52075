"""The deaths of each stratum by month, or by week, where its files tell them apart."""

import pandas as pd

from demography.reading.joining.frames import Frames, summed
from demography.reading.tables.vocabulary import UNKNOWN
from demography.schema.strata import TOTALS, keys_of


def in_strata(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Summed to these keys, with a total for each sex or residence that has none."""
    for key in (key for key in TOTALS if key in rows):
        given = rows[rows[key] == TOTALS[key]]
        total = given if len(given) else rows.assign(**{key: TOTALS[key]})
        rows = pd.concat([rows[~rows[key].isin([TOTALS[key], UNKNOWN])], total]) if key in keys else total
    return rows.groupby([*keys, "period"])["value"].sum().reset_index()


def deaths_by_month(by_period: Frames, counts: pd.DataFrame) -> pd.DataFrame:
    """Each stratum's deaths, shared out as those with a known month are. So unknowns count here as they do there."""
    keys, found = keys_of(counts), []
    for kind, rows in by_period.items():
        rows = rows[rows["period"].str.fullmatch(r"w?\d+")]
        own = counts[counts["deaths_from"] == kind]
        if rows.empty or own.empty:
            continue
        on = [key for key in keys if key in rows]
        strata = summed(own[keys].assign(value=own["deaths"]), keys).rename(columns={"value": "deaths"})
        table = strata.reset_index().merge(in_strata(rows, on), how="inner" if on else "cross", on=on or None)
        share = table["value"] / table.groupby("index")["value"].transform("sum")
        number, weekly = table["period"].str.lstrip("w").astype("Int64"), table["period"].str.startswith("w")
        deaths = (table["deaths"] * share.fillna(0)).round(9)
        found.append(table[keys].assign(month=number.mask(weekly), week=number.where(weekly), deaths=deaths))
    if not found:
        return pd.DataFrame()
    table = pd.concat(found, ignore_index=True)
    return table.drop(columns=[name for name in ("month", "week") if table[name].isna().all()])
