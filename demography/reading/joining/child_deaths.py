"""Children's deaths and stillbirths, counted from records before their ages are put into the population's groups."""

from dataclasses import replace

import numpy as np
import pandas as pd

from demography.reading.joining.frames import Context, groups
from demography.reading.joining.tally import tally
from demography.reading.joining.unknowns import without_unknowns
from demography.reading.parts import Infancy, dimensions
from demography.schema.strata import TOTALS, keys_of

# A list that holds less than this share of the deaths of its area and year is a part of them, and gives no count.
_WHOLE_LIST = 0.98
# Infants with no age in days are shared between newborns and the rest, up to this share of a year's infants.
_MOST_UNTOLD = 0.1
# The first four are the values of `Infancy`, in their order.
_KINDS = ("untold", "newborn", "older", "stillborn", "child", "other")
# Each count, and the ways of adding it up from others.
_SUMS = (
    ("infant_deaths", "neonatal_deaths", "postneonatal_deaths"),
    ("under5_deaths", "infant_deaths", "deaths_1_to_4"),
    ("under5_deaths", "neonatal_deaths", "deaths_1_to_59_months"),
)


def with_sums(registration: pd.DataFrame) -> pd.DataFrame:
    """With the infant and under-5 deaths that were given only in their parts."""
    for total, first, second in _SUMS:
        if first in registration and second in registration:
            added = registration[first] + registration[second]
            registration = registration.assign(**{total: registration.get(total, added).fillna(added)})
    return registration


def _by_kind(records: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Each stratum's records, in a column for each of `_KINDS`. Those of unknown area, sex or residence are spread."""
    ages, infancy = records["age"].to_numpy(), records["infancy"].to_numpy()
    older = np.where(ages < 5, _KINDS.index("child"), _KINDS.index("other"))
    kind = np.where((ages == 0) | (infancy == Infancy.STILLBORN), infancy, older)
    rows = tally(records, dimensions(records, "cause", "period"), cause=kind)
    # The deaths' own tally has already told of the unknowns.
    rows = without_unknowns(
        rows.assign(cause=np.take(_KINDS, rows["cause"])), "deaths", replace(context, findings=[]), counted=True
    )
    return rows[keys_of(rows)].assign(**{name: rows["value"].where(rows["cause"] == name, 0) for name in _KINDS})


def _in_strata(rows: pd.DataFrame, strata: pd.DataFrame) -> pd.DataFrame:
    """The sums for these strata, of which some may be totals, or have a key that the records lack."""
    for key in (key for key in TOTALS if key in rows and key in strata):
        rows = pd.concat([rows[rows[key] != TOTALS[key]], rows.assign(**{key: TOTALS[key]})])
    on = ["every", *(key for key in keys_of(strata) if key in rows)]
    sums = rows.assign(every=0).groupby(on)[list(_KINDS)].sum().reset_index()
    return strata.assign(every=0).merge(sums, how="left", on=on).fillna(dict.fromkeys(_KINDS, 0.0))


def child_deaths(records: pd.DataFrame, counts: pd.DataFrame, context: Context) -> pd.DataFrame:
    """For each stratum of `counts` whose deaths are those of the records. A count that they cannot give is NaN."""
    keys = keys_of(counts)
    stratum = groups(counts, keys)
    strata = counts[keys].assign(deaths=counts["deaths"].groupby(stratum).transform("sum", skipna=False))
    table = _in_strata(_by_kind(records, context), strata[~pd.Series(stratum).duplicated().to_numpy()].dropna())

    def total(values: "pd.Series[float]", *over: str) -> "pd.Series[float]":
        return values.groupby(groups(table, [key for key in over if key in table])).transform("sum")

    infants = table["untold"] + table["newborn"] + table["older"]
    listed = infants + table["child"] + table["other"]
    whole = total(listed, "area", "year") >= _WHOLE_LIST * total(table["deaths"], "area", "year")
    told = total(table["untold"], "area", "year") <= np.maximum(_MOST_UNTOLD * total(infants, "area", "year"), 1)
    told &= total(table["untold"], "year") <= _MOST_UNTOLD * total(infants, "year")
    newborn_share = (total(table["newborn"], "year") / total(infants - table["untold"], "year")).fillna(0)
    found = table[keys].assign(
        neonatal_deaths=(table["newborn"] + table["untold"] * newborn_share).where(told),
        infant_deaths=infants,
        under5_deaths=infants + table["child"],
        # Most lists hold no stillbirths at all, which is not to say that there were none.
        stillbirths=table["stillborn"].where(total(table["stillborn"], "year") > 0),
    )
    return found[whole & (total(listed, "year") > 0)].dropna(axis="columns", how="all")
