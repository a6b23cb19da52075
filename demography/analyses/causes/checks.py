"""What is worth saying about the causes as they were coded, and about their redistribution."""

from collections.abc import Iterator

import numpy as np

from demography.methods.arrays import Floats, ratio
from demography.methods.redistribution import Entries, summed
from demography.mortality.cause_batches import CauseBatches
from demography.mortality.causes import ROUNDING, CauseDeaths
from demography.schema.cause_lists import EXCEPT
from demography.schema.finding import Finding, note, warning
from demography.schema.icd import icd_11_codes
from demography.schema.settings.causes import MOST_GARBAGE
from demography.schema.strata import Stratum

ELDERLY = 60
_MOST_NAMED = 10
_LONGEST_QUOTE = 40
_MARGIN = 1e-12


def _quoted(deaths: CauseDeaths, fault: str) -> list[str]:
    return sorted(text[:_LONGEST_QUOTE] for text, reading in deaths.readings.items() if reading.fault == fault)


def _about_spellings(deaths: CauseDeaths) -> Iterator[Finding]:
    unreadable = _quoted(deaths, "unreadable")
    if texts := sorted(set(unreadable) - set(icd_11_codes(unreadable))):
        yield warning("unreadable-cause", texts=texts[:_MOST_NAMED], count=len(texts))
    if texts := _quoted(deaths, "asterisk"):
        yield warning("asterisk-code", texts=texts[:_MOST_NAMED])


def _overlaps(deaths: CauseDeaths) -> Iterator[Finding]:
    labels, strata = deaths.labels, deaths.named_strata
    present = np.zeros((len(strata), len(labels)), bool)
    present[deaths.scheme.stratum[deaths.registered.cell], deaths.registered.label] = True
    found: dict[int, list[str]] = {}
    for number, whole in enumerate(labels):
        if not whole.is_code and EXCEPT not in whole.spelling:  # what is left of a cause is no subtotal
            inside = deaths.belonging_to(whole) & (np.arange(len(labels)) != number)
            for stratum in np.flatnonzero(present[:, number] & present[:, inside].any(axis=1)).tolist():
                found.setdefault(stratum, []).append(whole.spelling)
    for stratum, wholes in sorted(found.items()):
        yield warning("overlapping-causes", strata[stratum], causes=wholes[:_MOST_NAMED])


def _by_stratum(deaths: CauseDeaths, of_cells: Floats) -> Iterator[tuple[int, Stratum, float]]:
    totals = np.bincount(deaths.scheme.stratum, np.where(of_cells > 0, of_cells, 0))
    strata = deaths.named_strata
    return ((row, strata[row], float(totals[row])) for row in np.flatnonzero(totals > ROUNDING).tolist())


def _about_totals(deaths: CauseDeaths) -> Iterator[Finding]:
    for row, stratum, count in _by_stratum(deaths, deaths.unlisted):
        if deaths.uncoded[row] and stratum not in deaths.icd_11:
            yield warning("no-causes", stratum)
        yield note("other-causes", stratum, deaths=count)
    for _, stratum, count in _by_stratum(deaths, -deaths.unlisted):
        yield warning("causes-exceed-total", stratum, deaths=count)


def _listed(deaths: CauseDeaths, entries: Entries) -> Iterator[tuple[Stratum, float, list[str]]]:
    """For each stratum with such deaths: their number, and its largest labels, each with its age groups."""
    entries = entries.where(entries.amount > 0)
    cells, strata = deaths.cells, deaths.named_strata
    found: dict[int, dict[int, list[tuple[str, float]]]] = {}
    columns = (cells[name].to_numpy()[entries.cell].tolist() for name in ("stratum", "age", "next_age"))
    figures = entries.label.tolist(), entries.amount.tolist()
    for stratum, age, next_age, label, amount in zip(*columns, *figures, strict=True):
        group = f"{age}+" if next_age == np.inf else str(age) if next_age == age + 1 else f"{age}-{next_age - 1:.0f}"
        found.setdefault(stratum, {}).setdefault(label, []).append((group, amount))
    for stratum, by_label in found.items():
        totals = {label: sum(amount for _, amount in groups) for label, groups in by_label.items()}
        largest = sorted(totals, key=lambda label: -totals[label])[:_MOST_NAMED]
        named = [
            f"{deaths.labels[label].spelling} ({', '.join(group for group, _ in by_label[label])})" for label in largest
        ]
        yield strata[stratum], float(sum(totals.values())), named


def _about_kinds(deaths: CauseDeaths) -> Iterator[Finding]:
    for stratum, count, causes in _listed(deaths, deaths.of_kind("impossible")):
        yield warning("impossible-cause", stratum, deaths=count, causes=causes)
    for stratum, count, causes in _listed(deaths, deaths.of_kind("invalid")):
        yield warning("invalid-cause", stratum, deaths=count, causes=causes)
    for stratum, count, causes in _listed(deaths, deaths.of_kind("review")):
        yield warning("review-cause", stratum, deaths=count, causes=causes)


def _about_garbage(causes: CauseBatches) -> Iterator[Finding]:
    garbage = causes.deaths.of_kind("garbage")
    for batch in causes:
        some, every = batch.by_age(garbage), batch.by_age(causes.deaths.registered)
        old = batch.schedule.ages >= ELDERLY
        share, old_share = (ratio(some[:, ages].sum(axis=1), every[:, ages].sum(axis=1)) for ages in (slice(None), old))
        unread = batch.takes_in(causes.deaths.in_icd_11)
        share, old_share = np.where(unread, np.nan, share), np.where(unread, np.nan, old_share)
        high = share > MOST_GARBAGE + _MARGIN
        for row, stratum in batch.schedule.batch.flagged(high):
            yield warning("high-garbage", stratum, share=share[row], most=MOST_GARBAGE)
        for row, stratum in batch.schedule.batch.flagged(~high & (old_share > MOST_GARBAGE + _MARGIN)):
            yield warning("elderly-garbage", stratum, share=old_share[row], most=MOST_GARBAGE, age=ELDERLY)


def coding_findings(causes: CauseBatches) -> list[Finding]:
    """About the causes as they were registered. Every analysis of causes reports these."""
    deaths = causes.deaths
    return [
        *deaths.coverage_findings(),
        *_about_spellings(deaths),
        *_about_totals(deaths),
        *_overlaps(deaths),
        *_about_garbage(causes),
        *_about_kinds(deaths),
    ]


def redistribution_findings(deaths: CauseDeaths) -> list[Finding]:
    """Where a rule found no target in the deaths' own age group."""
    if not deaths.moves:
        return []
    cells = len(deaths.cells)
    borrowed = summed(*(move.sources.where(move.borrowed[move.sources.cell]) for move in deaths.moves))
    kept = summed(*(move.sources.where(move.shares.by_cell(cells)[move.sources.cell] == 0) for move in deaths.moves))
    return [
        *(
            note("nearby-ages", stratum, deaths=count)
            for _, stratum, count in _by_stratum(deaths, borrowed.by_cell(cells))
        ),
        *(
            warning("not-redistributed", where, deaths=count, causes=named)
            for where, count, named in _listed(deaths, kept)
        ),
    ]


def all_findings(causes: CauseBatches) -> list[Finding]:
    return [*causes.chain.findings, *coding_findings(causes), *redistribution_findings(causes.deaths)]
