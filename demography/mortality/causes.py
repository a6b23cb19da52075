"""Deaths by cause: each cause is read, checked against the rules, and redistributed within its own stratum.

This comes before pooling and before the correction for completeness.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from demography.methods.arrays import Flags, Floats, Ints, ratio
from demography.methods.redistribution import NO_RULE, Entries, Move, Scheme, redistribute, summed
from demography.schema.cause_coverage import Icd11, icd_11_strata, selected_causes
from demography.schema.dataset import Dataset
from demography.schema.finding import Finding, Refusal, error, warning
from demography.schema.icd import ALL, OTHER, Label, Reading, asked_label, code_set, read_label, union
from demography.schema.settings import Settings
from demography.schema.settings.causes import GarbageRule, Limit
from demography.schema.settings.scenario import Scenario
from demography.schema.strata import Stratum, keys_of, strata_of, stratum_numbers
from demography.strata.batches import keys_at

Rule = GarbageRule | Limit

# A cause that is impossible for the sex or age is shared out like a cause that was never given.
IMPOSSIBLE_STEP, IMPOSSIBLE_TARGETS = 3, "all"
# Deaths of unknown age have been spread, so two sums of the same deaths can differ in their last digits.
ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class CauseDeaths:
    """The deaths of every cell (one age group of one stratum) by label. An amount is NaN where a figure is missing.

    `cells` has the keys, `age`, `next_age` (infinite in the open group), `stratum` (a row of `strata`) and `total`, the
    deaths of all causes that the `counts` table gives. `readings` says how each text of the cause column was read.
    """

    strata: pd.DataFrame
    cells: pd.DataFrame
    labels: Sequence[Label]
    readings: dict[str, Reading]
    rules: Sequence[Rule]
    scheme: Scheme
    registered: Entries
    redistributed: Entries
    moves: Sequence[Move]
    unlisted: Floats  # of each cell: its total less its causes, which is counted as `other` when above 0
    uncoded: Flags  # of each stratum: it has deaths, but no row of causes that can be read
    icd_11: dict[Stratum, Icd11]
    selected: dict[Stratum, Label]  # the codes that a stratum covers, if it has only some of a publisher's causes

    @cached_property
    def named_strata(self) -> list[Stratum]:
        return strata_of(self.strata)

    @cached_property
    def _rule_of_registered(self) -> Ints:
        return self.scheme.rule(self.registered)

    @property
    def in_icd_11(self) -> Flags:
        """Of each stratum: it has no figure by cause. Its deaths count as `other`, which keeps their total."""
        return _in_icd_11(self.strata, self.icd_11)

    @property
    def without_total(self) -> Flags:
        """Of each stratum: it has only some causes, and the deaths of all causes are not known."""
        known = np.bincount(self.scheme.stratum, self.cells["total"] > 0) > 0
        return self.lacks(ALL) & ~known

    def coverage_findings(self) -> list[Finding]:
        icd_11 = [found.finding(stratum) for stratum, found in self.icd_11.items()]
        return [*icd_11, *(warning("some-causes", stratum) for stratum in strata_of(self.strata[self.without_total]))]

    def lacks(self, cause: Label) -> Flags:
        """Of each stratum: it has only some causes, and they do not cover this one."""
        if not self.selected:
            return np.zeros(len(self.strata), bool)
        return np.array([not cause.belongs_to(self.selected.get(each, ALL)) for each in self.named_strata])

    def in_use(self, settings: Settings) -> Entries:
        """Redistributed if the settings say so, and less the deaths that a scenario averts. NaN if that is unknown."""
        entries, scenario = self.redistributed if settings.redistributes else self.registered, settings.scenario
        if not scenario.cut:
            return entries
        return entries._replace(amount=entries.amount * self.remaining(entries, scenario))

    def remaining(self, entries: Entries, scenario: Scenario) -> Floats:
        """The share of each entry that the cut leaves, and NaN where the codes are too coarse to tell."""
        causes = union(label for label in map(asked_label, scenario.causes or [ALL.spelling]) if label)
        share = np.array([np.nan if label.straddles(causes) else label.belongs_to(causes) for label in self.labels])
        uncoded = (self.uncoded | self.lacks(causes))[self.scheme.stratum[entries.cell]] & (not ALL.belongs_to(causes))
        ages = self.cells["age"].to_numpy()[entries.cell]
        return scenario.remaining(ages, np.where(uncoded, np.nan, share[entries.label]))

    def averted(self, settings: Settings) -> Floats:
        """The deaths of each cell that the cut averts. Causes that add up to more than the total give only shares."""
        before = (self.redistributed if settings.redistributes else self.registered).by_cell(len(self.cells))
        scale = ratio(before + np.fmin(self.unlisted, 0), before, 0)
        return (before - self.in_use(settings).by_cell(len(self.cells))) * scale

    def belonging_to(self, cause: Label) -> Flags:
        return _belonging(self.labels, cause)

    def of_kind(self, kind: str) -> Entries:
        """The registered deaths to which a rule of this kind applies."""
        kinds = np.array([*(rule.kind == kind for rule in self.rules), False])  # NO_RULE takes the last
        return self.registered.where(kinds[self._rule_of_registered])

    def table(self, entries: Entries) -> pd.DataFrame:
        """The keys, `age`, `cause` (the label's spelling) and `deaths` of each entry."""
        spellings = np.array([label.spelling for label in self.labels], dtype=object)
        rows = self.cells[[*self.strata.columns, "age"]].iloc[entries.cell].reset_index(drop=True)
        return rows.assign(cause=pd.array(spellings[entries.label], dtype="str"), deaths=entries.amount)


def _belonging(labels: Sequence[Label], cause: Label) -> Flags:
    return np.array([label.belongs_to(cause) for label in labels], dtype=bool)


def _in_icd_11(table: pd.DataFrame, icd_11: dict[Stratum, Icd11]) -> Flags:
    strata = {stratum for stratum, found in icd_11.items() if found.prevents_figures}
    return np.array([each in strata for each in strata_of(table)]) if strata else np.zeros(len(table), bool)


def _cells(causes: pd.DataFrame, counts: pd.DataFrame | None) -> tuple[pd.DataFrame, Ints]:
    """The cells, and that of each row of `causes`.

    A stratum has the age groups of its population. Without one, it has every age that occurs among the causes.
    """
    keys = keys_of(causes)
    known = causes[[*keys, "age"]]
    if counts is not None and keys_of(counts) == keys:
        known = pd.concat([counts.reindex(columns=[*keys, "age", "deaths", "population"]), known], ignore_index=True)
    figures, of_causes = known.reindex(columns=["deaths", "population"]), slice(len(known) - len(causes), None)
    numbers = stratum_numbers(known)
    stratum, first = numbers.to_numpy(), np.flatnonzero(~numbers.duplicated())
    group, ages = pd.factorize(known["age"], sort=True)
    place = stratum * len(ages) + group

    there, totals = np.zeros((len(first), len(ages)), bool), np.zeros(len(first) * len(ages))
    there[np.ix_(np.bincount(stratum, figures["population"].notna()) == 0, pd.unique(group[of_causes]))] = True
    there[stratum, group] = True
    totals[place[of_causes]] = np.nan
    totals[place[: of_causes.start]] = figures["deaths"].to_numpy(float)[: of_causes.start]

    own_stratum, own_group = np.nonzero(there)
    cells = keys_at(known, first[own_stratum]).assign(age=ages[own_group], stratum=own_stratum)
    next_age = cells.groupby("stratum")["age"].shift(-1).fillna(np.inf)
    return cells.assign(next_age=next_age, total=totals[there.ravel()]), np.cumsum(there)[place[of_causes]] - 1


def _applies(rule: Rule, sex: str, age: int, next_age: float) -> bool:
    if isinstance(rule, GarbageRule):
        return not rule.excludes_ages(age, next_age)
    return rule.excludes_ages(age, next_age) or rule.excludes_sex(sex)


def _destination(rule: Rule) -> tuple[int, str]:
    if isinstance(rule, GarbageRule):
        return rule.step, rule.targets
    return IMPOSSIBLE_STEP if rule.kind == "impossible" else 0, IMPOSSIBLE_TARGETS


def scheme_of(cells: pd.DataFrame, labels: Sequence[Label], rules: Sequence[Rule]) -> Scheme:
    """Which rule takes each label in cells of these sexes and ages."""
    kinds = cells.reindex(columns=["sex", "age", "next_age"], fill_value="both")
    profile = stratum_numbers(kinds, list(kinds.columns))
    profiles = list(kinds[~profile.duplicated()].itertuples(index=False))
    rule_table = np.full((len(profiles), len(labels)), NO_RULE, dtype=np.int16)
    for number, rule in reversed(list(enumerate(rules))):  # so that the first rule that fits is the one left
        applies = np.array([_applies(rule, *profile) for profile in profiles], dtype=bool)
        rule_table[np.ix_(applies, _belonging(labels, code_set(rule.codes)))] = number
    steps, targets = zip(*map(_destination, rules), strict=True)
    target_sets, target = np.unique(targets, return_inverse=True)
    return Scheme(
        stratum=cells["stratum"].to_numpy(np.int64),
        profile=np.asarray(profile, np.int64),
        rule_table=rule_table,
        step=np.array(steps),
        target=target,
        targets=np.array([_belonging(labels, code_set(str(text))) for text in target_sets]),
    )


def read_causes(column: "pd.Series[str]") -> tuple[dict[str, Reading], list[Label], Ints]:
    """How each text is read, the labels that result with `other`, and the number of each row's label."""
    text, texts = pd.factorize(column.astype("str").fillna(""))
    readings = {str(each): read_label(each) for each in texts}
    # Sorted, so that sums are made in one order whatever the order of the rows.
    labels = sorted({OTHER, *(reading.label for reading in readings.values())}, key=lambda label: label.spelling)
    numbers = {label.spelling: number for number, label in enumerate(labels)}
    return readings, labels, np.array([numbers[each.label.spelling] for each in readings.values()], np.int64)[text]


def _redistributed(registered: Entries, scheme: Scheme) -> tuple[Entries, list[Move]]:
    """One missing figure leaves the shares of its whole cell unknown."""
    unknown = np.isnan(registered.by_cell(scheme.stratum.size))[registered.cell]
    after, moves = redistribute(registered.where(~unknown), scheme)
    blank = registered.where(unknown)
    return summed(after, blank._replace(amount=blank.amount * np.nan)), moves


def cause_deaths(dataset: Dataset, settings: Settings) -> CauseDeaths:
    """Read, classify and redistribute the dataset's causes. Raises Refusal if it has none."""
    if not dataset.has("causes"):
        raise Refusal(error("no-table.causes"))
    causes = dataset.tables["causes"]
    cells, cell = _cells(causes, dataset.tables.get("counts"))
    icd_11 = icd_11_strata(causes)
    readings, labels, label = read_causes(causes["cause"].mask(_in_icd_11(causes, icd_11), OTHER.spelling))
    listed = Entries(cell, label, causes["deaths"].to_numpy(float))

    total, stratum = cells["total"].to_numpy(), cells["stratum"].to_numpy()
    has_rows = np.bincount(listed.cell, minlength=len(cells)) > 0
    unlisted = total - listed.by_cell(len(cells))
    unlisted[(np.abs(unlisted) < ROUNDING) | (np.isnan(unlisted) & has_rows)] = 0
    coded = np.bincount(stratum, has_rows) > 0
    if not dataset.has("counts", "deaths"):
        unlisted[coded[stratum]] = 0
    rest = np.flatnonzero(~(unlisted <= 0))
    registered = summed(listed, Entries(rest, np.full(rest.size, labels.index(OTHER)), unlisted[rest]))

    rules: tuple[Rule, ...] = (*settings.causes.rules_in_use(), *settings.causes.limits_in_use())
    scheme = scheme_of(cells, labels, rules)
    redistributed, moves = _redistributed(registered, scheme)
    strata = keys_at(cells, np.unique(stratum, return_index=True)[1])
    uncoded = (~coded & (np.bincount(stratum, unlisted > 0) > 0)) | _in_icd_11(strata, icd_11)
    # Causes that add up to the deaths of all causes leave nothing out.
    whole = set(strata_of(strata[np.bincount(stratum, (unlisted > 0) | np.isnan(total)) == 0]))
    selected = {each: codes for each, codes in selected_causes(causes).items() if each not in whole}
    return CauseDeaths(
        strata,
        cells,
        labels,
        readings,
        rules,
        scheme,
        registered,
        redistributed,
        moves,
        unlisted,
        uncoded,
        icd_11,
        selected,
    )
