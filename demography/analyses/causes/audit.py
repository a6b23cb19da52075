"""The paper trail of redistribution: the rules, the deaths that each took, and where they went."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from demography.analyses.causes.checks import all_findings, coding_findings
from demography.analyses.causes.tally import Listing, listing
from demography.methods.arrays import Ints
from demography.methods.redistribution import NO_RULE, Entries, Move, summed
from demography.mortality.cause_batches import CauseBatches
from demography.mortality.causes import CauseDeaths, Rule, read_causes, scheme_of
from demography.mortality.prepare import Prepared
from demography.schema.finding import Refusal, error
from demography.schema.result import Result, Step, step
from demography.schema.strata import keys_of, stratum_numbers
from demography.strata.batches import matching

_BASES = ("cell", "nearby", "none")
ASTERISK = "asterisk-code"


def _texts(values: Sequence[str], numbers: "pd.Series[int] | Ints") -> "pd.api.extensions.ExtensionArray":
    return pd.array(list(values), dtype="str").take(np.asarray(numbers, dtype=np.int64))


def _pooled(causes: CauseBatches, rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sum the `deaths` of rows that have a `cell` into the pooled strata and ages."""
    totals = causes.links().merge(rows, on="cell").groupby(["stratum", "age", *by])["deaths"].sum(skipna=False)
    table = totals.reset_index()
    return causes.keys.loc[table.pop("stratum")].reset_index(drop=True).join(table)


def _with_rules(deaths: CauseDeaths, entries: Entries) -> pd.DataFrame:
    rule = deaths.scheme.rule(entries)
    return pd.DataFrame({"cell": entries.cell, "cause": entries.label, "rule": rule, "deaths": entries.amount})


def flags(prepared: Prepared) -> Result:
    """Each label that a rule took, by age."""
    causes = prepared.uncorrected().causes
    deaths = causes.deaths
    rows = _with_rules(deaths, deaths.registered)
    table = _pooled(causes, rows[rows["rule"] != NO_RULE], ["cause", "rule"])
    kinds = pd.Series(_texts([rule.kind for rule in deaths.rules], table["rule"]))
    table.insert(len(table.columns) - 1, "kind", kinds)
    table["cause"] = _texts([label.spelling for label in deaths.labels], table["cause"])
    table["rule"] = _texts([rule.rule for rule in deaths.rules], table["rule"])
    return Result(table, [*causes.chain.findings, *coding_findings(causes)])


def _flows(deaths: CauseDeaths, move: Move, listed: Listing) -> pd.DataFrame:
    shares = summed(move.shares._replace(label=listed.of_label[move.shares.label]))
    targets = pd.DataFrame({"cell": shares.cell, "to": shares.label, "share": shares.amount})
    flows = _with_rules(deaths, move.sources).merge(targets, how="left")
    kept = flows["to"].isna().to_numpy()
    return flows.assign(
        to=np.where(kept, listed.of_label[flows["cause"]], flows["to"]).astype(np.int64),
        basis=np.where(kept, _BASES.index("none"), move.borrowed[flows["cell"]]),
        deaths=flows["deaths"] * flows.pop("share").fillna(1),
    )


def audit(prepared: Prepared) -> Result:
    """Every flow of deaths from a label to a cause."""
    causes = prepared.uncorrected().causes
    deaths, listed = causes.deaths, listing(causes.deaths, prepared.settings.causes.level)
    by = ["cause", "to", "rule", "basis"]
    none = pd.DataFrame(columns=["cell", *by], dtype="int64").assign(deaths=0.0)
    table = _pooled(causes, pd.concat([none, *(_flows(deaths, move, listed) for move in deaths.moves)]), by)
    table = table.assign(
        cause=_texts([label.spelling for label in deaths.labels], table["cause"]),
        to=listed.spellings(table["to"].to_numpy()),
        rule=_texts([rule.rule for rule in deaths.rules], table["rule"]),
        basis=_texts(_BASES, table["basis"]),
    )
    return Result(table.rename(columns={"cause": "from"}), all_findings(causes), redistribution_steps(causes))


def redistribution_steps(causes: CauseBatches) -> list[Step]:
    """The first stratum's largest flow, among those of the first step that has one."""
    deaths, batch = causes.deaths, causes.first
    own = np.zeros(len(deaths.cells), bool)
    own[batch.cells[batch.places < batch.shape[1]]] = True
    for move in deaths.moves:
        sources = move.sources.where(own[move.sources.cell] & np.isin(move.sources.cell, move.shares.cell))
        if sources.cell.size:
            cell, label, amount = (column[np.argmax(sources.amount)] for column in sources)
            shares = move.shares.where(move.shares.cell == cell)
            target, share = deaths.labels[shares.label[np.argmax(shares.amount)]], shares.amount.max()
            where = {"age": int(deaths.cells["age"].iloc[cell]), "source": deaths.labels[label].spelling}
            return [
                step("causes.move", **where, target=target.spelling, deaths=amount, share=share, sent=amount * share)
            ]
    return []


def _places(origins: pd.DataFrame, deaths: CauseDeaths) -> pd.DataFrame:
    """The age group that each row's death was counted in. An unknown age breaks no limit of age."""
    cells = deaths.cells[["stratum", "age", "next_age"]].astype({"age": float}).assign(start=deaths.cells["age"])
    places = origins.reindex(columns=["sex"]).fillna("both").reset_index(drop=True)
    places = places.assign(stratum=matching(origins, deaths.strata), age=origins["age"].to_numpy(float, na_value=-1))
    ordered = places.where(places["sex"].isin(["male", "female"]), places.assign(sex="both")).sort_values("age")
    found = pd.merge_asof(ordered, cells.sort_values("age"), on="age", by="stratum").set_axis(ordered.index)
    found = found.assign(age=found["start"].fillna(0), next_age=found["next_age"].fillna(np.inf))
    return found.sort_index()


def for_coders(prepared: Prepared) -> Result:
    """The rows of the user's own files that a rule took, to be checked against the certificates."""
    dataset = prepared.dataset
    causes = prepared.uncorrected().causes
    if dataset.origins is None:
        raise Refusal(error("no-table.origins"))
    origins = dataset.origins[dataset.origins["deaths"] > 0].reset_index(drop=True)
    texts = dict.fromkeys(origins.select_dtypes("category").columns, "str")
    origins = origins.astype({**texts, "row": "int64", "deaths": float})  # a list's origins are kept compact
    readings, labels, label = read_causes(origins["cause"])
    place = stratum_numbers(origins, [*keys_of(origins), "age"])
    scheme = scheme_of(_places(origins[~place.duplicated()], causes.deaths), labels, causes.deaths.rules)
    rule = scheme.rule(Entries(np.asarray(place, np.int64), label, origins["deaths"].to_numpy()))
    starred = origins["cause"].isin([text for text, reading in readings.items() if reading.fault == "asterisk"])
    table = origins.assign(  # NO_RULE takes the last of each list
        rule=_texts([*(each.rule for each in causes.deaths.rules), ASTERISK], rule),
        kind=_texts([*(each.kind for each in causes.deaths.rules), "review"], rule),
    )[(rule != NO_RULE) | starred]
    columns = [*keys_of(table), "file", "sheet", "row", "age", "cause", "rule", "kind", "deaths"]
    table = table[columns].sort_values(["file", "sheet", "row"], kind="stable", ignore_index=True)
    return Result(table, coding_findings(causes))


def _as_table(rules: Sequence[Rule]) -> Result:
    table = pd.DataFrame([rule.model_dump() for rule in rules])
    names = [name for name in ("name_en", "name_fa") if name in table]
    whole = dict.fromkeys(table.columns.intersection(["age_min", "age_max", "manual_rule"]), "Int64")
    return Result(table[[*table.columns.drop(names), *names]].astype(whole))


def rules_in_use(prepared: Prepared) -> Result:
    return _as_table(prepared.settings.causes.rules_in_use())


def limits_in_use(prepared: Prepared) -> Result:
    return _as_table(prepared.settings.causes.limits_in_use())
