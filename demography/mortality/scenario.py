"""The step that applies a scenario. It comes after the corrections.

So averted deaths are never taken for unregistered ones, and an error in the population leaves completeness as it is.
"""

from collections.abc import Iterator

import numpy as np

from demography.methods.arrays import Floats, ratio
from demography.mortality.basis import Basis
from demography.mortality.cause_batches import Causes
from demography.mortality.causes import CauseDeaths
from demography.mortality.completeness.estimate import APPLIED
from demography.mortality.later import Later
from demography.mortality.schedule import Schedule, Schedules
from demography.schema.dataset import Dataset
from demography.schema.finding import Finding, Refusal, error, warning
from demography.schema.settings import Settings
from demography.schema.settings.scenario import Scenario
from demography.schema.strata import stratum_numbers
from demography.strata.pooling import SURVEY_COLUMNS

_MOST_NAMED = 10


def under(scenario: Scenario, settings: Settings) -> Settings:
    return settings.model_copy(update={"scenario": scenario})


def refuse_impossible_cut(dataset: Dataset, settings: Settings) -> None:
    """A cut cannot split an age group of any stratum: it would be applied to all of that group, or to none."""
    table, scenario = dataset.tables.get(dataset.mortality or "counts"), settings.scenario
    if not scenario.cut or table is None:
        return
    if bounds := {scenario.age_from, scenario.age_to} - {0, None}:
        starts, counts = np.unique(table["age"], return_counts=True)
        ages = starts[counts >= (stratum_numbers(table).nunique() if dataset.mortality else 1)].tolist()
        if not bounds <= set(ages):
            raise Refusal(error("bad-setting.scenario-ages", ages=ages))
    # A cut by cause is counted in deaths before the oldest groups are joined, so it may end among them.
    open_age = None if scenario.causes else settings.lifetable.open_age
    if open_age is not None and max(scenario.age_from, scenario.age_to or 0) > open_age:
        raise Refusal(error("bad-setting.scenario-open-age", age=open_age))
    if scenario.causes and not (dataset.has("causes") and dataset.mortality in ("counts", None)):
        raise Refusal(error("no-table.causes"))


def in_scenario(schedule: Schedule, settings: Settings, causes: Later[Causes]) -> Schedule:
    """The schedule under these settings' scenario. It reads a change in the population from them itself."""
    scenario, ones = settings.scenario, np.ones((len(schedule.keys), 1))
    columns: dict[str, Floats] = {}
    if scenario.completeness and schedule.kind != "lifetable":
        columns |= dict.fromkeys(APPLIED, scenario.completeness * ones)
    if scenario.q5:
        columns |= dict.fromkeys(SURVEY_COLUMNS, np.nan * ones) | {"survey_q5": scenario.q5 * ones}
        columns |= {name: np.nan * ones for name in ("q5_lower", "q5_upper") if name in schedule.batch}
    if scenario.cut and scenario.causes:
        batch = causes.get().of(schedule)
        known = batch.summed(np.ones(len(batch.deaths.cells))).any(axis=1, keepdims=True)
        averted = np.where(known, batch.summed(batch.deaths.averted(settings)), np.nan)
        columns["remaining"] = 1 - ratio(averted, schedule.deaths, 0)
    elif scenario.cut:
        columns["remaining"] = scenario.remaining(schedule.ages) * ones
    return Schedule(schedule.batch.having(**columns), schedule.kind, settings)


def with_scenario(rates: Schedules, settings: Settings, causes: Later[Causes]) -> Schedules:
    scenario = settings.scenario
    if not scenario.changes_anything:
        return rates
    strata, basis = rates.keys.index, [Basis("scenario", rates.keys.index, "supposed", "user")]
    if rates.kind != "lifetable":
        supposed = {"completeness": scenario.completeness, "under5": scenario.q5}
        basis += [Basis(step, strata, "supposed", "user", value) for step, value in supposed.items() if value]
    return rates.after((in_scenario(schedule, settings, causes) for schedule in rates), basis)


def about_cut(deaths: CauseDeaths, scenario: Scenario) -> list[Finding]:
    """The strata whose causes do not tell how many deaths the cut averts."""
    unknown = deaths.registered.where(np.isnan(deaths.remaining(deaths.registered, scenario)))
    strata, of_entry, findings = deaths.named_strata, deaths.scheme.stratum[unknown.cell], []
    for row in np.unique(of_entry).tolist():
        labels = [deaths.labels[label].spelling for label in np.unique(unknown.label[of_entry == row])[:_MOST_NAMED]]
        findings.append(
            warning("no-causes.cut", strata[row])
            if deaths.uncoded[row]
            else warning("cause-too-broad.cut", strata[row], labels=labels)
        )
    return findings


def about_scenario(dataset: Dataset, scenario: Scenario, causes: Later[Causes]) -> Iterator[Finding]:
    if dataset.mortality == "lifetable" and (scenario.completeness or scenario.q5 or scenario.population):
        yield warning("scenario-unused")
    if scenario.cut and scenario.causes and dataset.has("causes"):
        yield from about_cut(causes.get().deaths, scenario)
