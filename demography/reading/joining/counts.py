"""The tables of counts and of causes, on the age boundaries that population and deaths share."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from demography.reading.cells.codes import first_rows
from demography.reading.cells.sheet import Ints
from demography.reading.joining.frames import Context, Frames, groups, summed
from demography.reading.joining.partners import tell_unmatched
from demography.reading.joining.tally import USUAL_AGES
from demography.reading.parts import ALL_CAUSES, CAUSES, KINDS_OF_DEATHS
from demography.reading.tables.ages import OPEN, YEAR
from demography.schema.finding import Refusal, error, note
from demography.schema.strata import keys_of

_SPARSE = (CAUSES, ALL_CAUSES)
SPREAD = "spread_deaths"
_STRIDE = 2 * OPEN
_FEWEST_REGULAR = 5


def _ends_of_bare(ages: list[int], bounds: set[int]) -> list[int]:
    """In years, and 0 for an age whose group is the population's."""
    above = [age for age in ages if age > 1]
    if len(above) >= _FEWEST_REGULAR and not any(age % 5 for age in above):
        width = 5 if any(age % 10 for age in above) else 10
        ends = [1 if age == 0 and 1 in ages else age // width * width + width for age in ages]
        whole_life = ages[0] < 15 and ages[-1] >= 75
        return [*ends[:-1], OPEN // YEAR if whole_life else ends[-1]]
    if set(ages) <= bounds:
        return [0] * len(ages)
    return [age + 1 for age in ages] if any(age % 5 for age in above) else [*ages[1:], OPEN // YEAR]


def _inside_labels(
    rows: pd.DataFrame, stratum: Ints, places: Ints, bounds: set[int]
) -> "np.ndarray[tuple[int], np.dtype[np.bool_]]":
    """Which of the places lie within a group of a table of causes, and so would split it."""
    start, end, bare = (rows[name].to_numpy() for name in ("start", "end", "bare"))
    if bare.any():
        ages = np.unique(start[bare])
        ends = np.array(_ends_of_bare((ages // YEAR).tolist(), bounds)) * YEAR
        end = np.where(bare, ends[np.searchsorted(ages, start).clip(max=len(ages) - 1)], end)
    labels = np.sort(pd.unique(start * _STRIDE + end))
    lows, highs = np.divmod(labels, _STRIDE)
    one_grid = (highs[:-1] <= lows[1:]).all()
    inside = np.zeros(len(places), bool)
    for low, high in zip(lows.tolist(), highs.tolist(), strict=True):
        within = (low < places % _STRIDE) & (places % _STRIDE < high)
        if within.any():
            inside |= within & np.isin(
                places // _STRIDE, stratum if one_grid else stratum[(start == low) & (end == high)]
            )
    return inside


def _first_ages(stratum: Ints, start: Ints, count: int) -> Ints:
    first = np.full(count, _STRIDE)
    np.minimum.at(first, stratum, start)
    return first


def _shared_places(frames: Frames, strata: dict[str, Ints], count: int) -> Ints:
    """A place is a stratum's number times `_STRIDE`, plus the age at which one of its groups starts."""
    own = {name: strata[name] * _STRIDE + rows["start"].to_numpy() for name, rows in frames.items()}
    dense = [name for name in frames if name not in _SPARSE]
    places = np.unique(np.concatenate([np.empty(0, np.int64), *(own[name] for name in dense)]))
    first = _first_ages(places // _STRIDE, places % _STRIDE, count)
    bounds = set((places % _STRIDE // YEAR).tolist())
    for name in frames.keys() - dense:  # below the other tables, a stratum has every age that occurs among the causes
        ages = np.sort(frames[name]["start"].unique())
        if frames[name]["tallied"].any():
            ages = np.union1d(ages, np.array(sorted(bounds) or USUAL_AGES) * YEAR)
        every = (pd.unique(strata[name])[:, None] * _STRIDE + ages).ravel()
        places = np.union1d(places, every[every % _STRIDE < first[every // _STRIDE]])
    shared = np.ones(len(places), bool)
    for name, rows in frames.items():
        if name in dense:
            starts_at = _first_ages(strata[name], rows["start"].to_numpy(), count)
            shared &= np.isin(places, own[name]) | (places % _STRIDE < starts_at[places // _STRIDE])
        else:
            shared &= ~_inside_labels(rows, strata[name], places, bounds)
    shared[np.unique(places // _STRIDE, return_index=True)[1]] = True
    return places[shared]


class Counts(NamedTuple):
    """`counts` says in `deaths_from` what gave each stratum's deaths."""

    counts: pd.DataFrame
    causes: pd.DataFrame | None


def joined(frames: Frames, context: Context) -> Counts:
    """`frames` holds each count by its name, the causes as `causes`, and their total as `all_causes`."""
    frames = {name: rows for name, rows in frames.items() if len(rows)}
    if not frames:
        raise Refusal(error("no-table.file"))
    keys = keys_of(next(iter(frames.values())))
    every = pd.concat([rows[keys] for rows in frames.values()], ignore_index=True)
    number = groups(every, keys)
    names = every.iloc[first_rows(number, len(number))].reset_index(drop=True)
    strata = dict(zip(frames, np.split(number, np.cumsum([len(rows) for rows in frames.values()])[:-1]), strict=True))
    dying = [names.iloc[pd.unique(strata[name])] for name in KINDS_OF_DEATHS if name in frames]
    if "population" in frames and dying:
        tell_unmatched(frames["population"], pd.concat(dying), context)
    places = _shared_places({name: rows for name, rows in frames.items() if name != SPREAD}, strata, len(names))
    counts = names.iloc[places // _STRIDE].reset_index(drop=True).assign(age=places % _STRIDE // YEAR)
    causes, regrouped = None, False
    for name, rows in frames.items():
        which, own = pd.factorize(strata[name] * _STRIDE + rows["start"].to_numpy())
        found = np.searchsorted(places, own, side="right") - 1
        regrouped, at = regrouped or bool((places[found] != own).any()), found[which]
        there = (
            np.isin(places // _STRIDE, strata[name]) if name in _SPARSE else np.bincount(at, minlength=len(places)) > 0
        )
        counts[name] = np.where(
            there | (name == SPREAD), np.bincount(at, rows["value"].to_numpy(float), len(places)), np.nan
        )
        if name == CAUSES:
            by_cause = summed(
                rows[[*keys, "cause", "value"]].assign(at=at, age=counts["age"].to_numpy()[at]), ["at", "cause"]
            )
            causes = by_cause.drop(columns="at").rename(columns={"value": "deaths"})
    if regrouped:
        context.findings.append(note("ages-regrouped"))
    if dying:
        given, origin = pd.Series(np.nan, counts.index), pd.Series("", counts.index)
        for name in (name for name in KINDS_OF_DEATHS if name in frames):
            new = (origin == "") & np.isin(places // _STRIDE, strata[name])
            if name == CAUSES and not frames[name]["tallied"][np.isin(strata[name], places[new] // _STRIDE)].all():
                context.findings.append(note("deaths-from-causes"))
            given, origin = given.mask(new, counts[name]), origin.mask(new, name)
        counts["deaths"], counts["deaths_from"] = given, origin
    return Counts(counts.drop(columns=list(_SPARSE), errors="ignore"), causes)
