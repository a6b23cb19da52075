"""Version 2 keeps each file's parts in Parquet, and a list of deaths as its tally."""

import datetime as dt
import io
import secrets
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
from numpy.typing import NDArray
from pydantic import BaseModel, Field

from demography.reading.cells.codes import first_of_each, repeated
from demography.reading.cells.sheet import distinct, distinct_cells, spread_out
from demography.reading.joining.coverage import deaths_by_day
from demography.reading.joining.frames import recoded
from demography.reading.joining.overlaps import has_ids
from demography.reading.limits import within
from demography.reading.parts import ALL_CAUSES, DIMENSIONS, Caption, FileReading, Part, dimensions
from demography.reading.project.findings import SavedFinding
from demography.schema.calendar import from_date
from demography.schema.dataset import Source
from demography.schema.finding import Place
from demography.schema.settings import Settings
from demography.schema.tables import COLUMNS, TABLES

_NUMBERS = ("line", "start", "end")
_OF_FIGURES, _OF_RECORDS = {"value", "blank", "unit", "row"}, {"value", "age", "row"}


class _SavedPart(BaseModel):
    table: str
    measure: str
    file: str
    sheet: str | None
    title: Caption
    unchecked: bool
    tallied: bool
    anonymous: bool
    days: dict[dt.date, float] | None
    # Where its rows are: the member of the zip, the first of them in it, and how many.
    member: str
    start: Annotated[int, Field(ge=0)]
    rows: Annotated[int, Field(gt=0)]


class _SavedFile(BaseModel):
    name: str
    digest: str
    simulated: bool
    sources: list[Source]
    findings: list[SavedFinding]
    parts: list[_SavedPart]


def _first_of_its_month(day: int) -> int:
    """The first day that is of the same month in both calendars."""
    if not day:
        return 0
    date = dt.date.fromordinal(day)
    return day + 1 - min(date.day, from_date(date, "jalali")[2])


def _repeated_people(parts: Sequence[Part]) -> NDArray[np.uint64]:
    people = np.concatenate([np.zeros(1, np.uint64), *(part.rows["person"] for part in parts if "person" in part.rows)])
    return np.unique(people[repeated(people)])


def _alike_summed(records: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """One record of each age and combination of `names`, with the deaths that have it."""
    ages = np.nan_to_num(records["age"].to_numpy(), nan=-1).astype(np.int64) + 1
    columns = [(which, len(values)) for values, which in (distinct_cells(records[name]) for name in names)]
    first, deaths = first_of_each([(ages, int(ages.max()) + 1), *columns], len(records), records.get("value"))
    return records.iloc[first].assign(value=deaths.astype(float))


def _tally(records: Part, listed_twice: NDArray[np.uint64]) -> Part:
    """Deaths by single age and month. Only a person who is listed twice keeps a number, and that is a serial one."""
    rows = records.rows
    if "day" in rows:
        rows = rows.assign(day=spread_out(*distinct(rows["day"], _first_of_its_month), np.int32))
    if "person" in rows:
        rows = rows.assign(person=(pd.Index(listed_twice).get_indexer(pd.Index(rows["person"])) + 1).astype(np.uint64))
        # Each of a person's records stays apart and in its place, since the first of a file is the one that counts.
        twice = rows["person"][rows["person"] > 0]
        rows["turn"] = twice.groupby(twice).cumcount().reindex(rows.index, fill_value=0)
    names = [*rows.filter(["person", "turn"]), *dimensions(rows), *rows.filter(["day", "infancy"])]
    tally = _alike_summed(rows, names).astype({"age": float}).assign(row=0)
    # The order of a list could say who is who.
    tally = tally.sort_values(
        [*names, "age"], key=lambda column: column.astype(str) if column.name in DIMENSIONS else column
    )
    days = dict(deaths_by_day(records)) if "day" in rows else None
    return replace(
        records,
        rows=tally.drop(columns="turn", errors="ignore"),
        anonymous=records.anonymous or has_ids(records),
        days=days,
    )


def _typed(rows: pd.DataFrame) -> pd.DataFrame:
    texts = {name: recoded(rows[name].astype(object), str) for name in dimensions(rows, *_NUMBERS)}
    return rows.assign(**texts).astype({"value": "str"} if rows["value"].dtype == object else {})


def _parquet(frames: Sequence[pd.DataFrame]) -> bytes:
    return _typed(pd.concat(frames, ignore_index=True)).to_parquet(index=False, compression="zstd")


def saved(files: Sequence[FileReading]) -> tuple[list[dict[str, Any]], dict[str, bytes]]:
    """The manifest's entry for each file, and the members of the zip. Parts with the same columns share a member."""
    listed_twice = _repeated_people([part for file in files for part in file.parts])
    members: dict[tuple[object, ...], str] = {}
    frames: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def entry(number: int, part: Part) -> _SavedPart:
        part = _tally(part, listed_twice) if part.table == "records" else part
        alike = (number, part.table, part.measure, *part.rows.columns)
        member = members.setdefault(alike, f"{number}-{len(members) + 1}-{part.table}-{part.measure}.parquet")
        start = sum(map(len, frames[member]))
        frames[member].append(part.rows)
        days = {dt.date.fromordinal(day): deaths for day, deaths in sorted((part.days or {}).items())} or None
        own = {name: getattr(part, name) for name in ("table", "measure", "title", "unchecked", "tallied", "anonymous")}
        where = {"file": part.place.file, "sheet": part.place.sheet, "member": member, "start": start}
        return _SavedPart.model_validate({**own, **where, "days": days, "rows": len(part.rows)})

    entries = [
        _SavedFile(
            name=file.name,
            digest=file.digest,
            simulated=file.simulated,
            sources=list(file.sources),
            findings=list(map(SavedFinding.of, file.findings)),
            parts=[entry(number, part) for part in file.parts],
        ).model_dump(mode="json")
        for number, file in enumerate(files, 1)
    ]
    return entries, {member: _parquet(own) for member, own in frames.items()}


def _member(archive: zipfile.ZipFile, name: str) -> pd.DataFrame:
    parquet = pq.ParquetFile(io.BytesIO(archive.read(name)))
    within("figures", parquet.metadata.num_rows, Place(file=name))
    rows: pd.DataFrame = parquet.read().to_pandas()
    return rows


def _part(saved: _SavedPart, member: pd.DataFrame, first_person: int) -> Part:
    rows, listed = member.iloc[saved.start : saved.start + saved.rows].reset_index(drop=True), saved.table == "records"
    needed, known = _OF_RECORDS if listed else _OF_FIGURES, (*COLUMNS, ALL_CAUSES)
    fits = needed <= set(rows) <= {*needed, *DIMENSIONS, "day", "person", "infancy"} and len(rows) == saved.rows
    if not fits or saved.table not in TABLES or saved.measure not in known:
        raise ValueError("not a part")
    if "person" in rows:  # another project's serial numbers are other people's
        people = rows["person"].to_numpy(np.uint64)
        rows["person"] = people + (people > 0) * np.uint64(first_person)
    days = {day.toordinal(): deaths for day, deaths in (saved.days or {}).items()}
    place = Place(file=saved.file, sheet=saved.sheet)
    flags = saved.model_dump(include={"unchecked", "tallied", "anonymous"})
    return Part(saved.table, saved.measure, rows, place, saved.title, **flags, days=days or None)


def _files(entries: list[_SavedFile], archive: zipfile.ZipFile) -> Iterator[FileReading]:
    first_person = secrets.randbits(62)
    for file in entries:
        members = {name: _member(archive, name) for name in {part.member for part in file.parts}}
        parts = [_part(part, members[part.member], first_person) for part in file.parts]
        findings = [each.finding() for each in file.findings]
        yield FileReading(parts, findings, file.simulated, file.name, file.digest, file.sources)


def files_in(manifest: dict[str, Any], archive: zipfile.ZipFile, settings: Settings) -> list[FileReading]:
    return list(_files([_SavedFile.model_validate(each) for each in manifest["files"]], archive))
