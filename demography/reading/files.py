"""One file as parts. After this, nothing of the file itself is needed."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from demography.reading.cells import sheets_of
from demography.reading.cells.codes import threads
from demography.reading.cells.content import Content, content_of
from demography.reading.cells.sheet import Sheet
from demography.reading.limits import within
from demography.reading.memo import one_reading
from demography.reading.parts import FileReading
from demography.reading.tables.columns import holds_figures, stem
from demography.reading.tables.contents import settled_by_contents
from demography.reading.tables.figures import figure_parts
from demography.reading.tables.filtered import filtered_sheets
from demography.reading.tables.header import Header, find_header
from demography.reading.tables.identifiers import header_of, without_identifiers
from demography.reading.tables.numbers import read_number
from demography.reading.tables.pivots import unpivoted
from demography.reading.tables.publishers import as_ordinary
from demography.reading.tables.records import record_part
from demography.reading.tables.split_dates import with_whole_dates
from demography.reading.tables.stacks import stacked_tables
from demography.reading.tables.vocabulary import IGNORE, Names, word
from demography.schema.finding import Finding, Place, Refusal, error, note, warning
from demography.schema.progress import counted
from demography.schema.settings.input import InputSettings

_MOST_LOOKED_AT = 200
_OF_ONE_CELL = ("bad-number", "negative")


@dataclass(frozen=True)
class Upload:
    """A file that exists only in memory."""

    name: str
    content: Content = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @classmethod
    def of(cls, file: "str | Path | Upload") -> "Upload":
        if isinstance(file, Upload):
            return file
        path = Path(file)
        try:
            within("file", path.stat().st_size, Place(file=path.name))
            return cls(path.name, content_of(path))
        except OSError:
            raise Refusal(error("unreadable.absent", Place(file=str(file)))) from None

    def sheets(self, settings: InputSettings) -> list[Sheet]:
        return sheets_of(self.name, self.content, settings.encoding)


def _counted(sheets: Sequence[Sheet]) -> Iterator[Sheet]:
    return counted(sheets, lambda sheet: sheet.cells.size, lambda sheet: sheet.file)


def _is_summary(sheet: Sheet, names: Names) -> bool:
    """A pivot table or a publisher's download, whose headers may speak of IDs and names though it has none."""
    try:
        return unpivoted(as_ordinary(sheet)[0], names) is not sheet
    except Refusal:
        return True


@one_reading()
def masked(sheets: Sequence[Sheet], settings: InputSettings) -> list[Sheet]:
    """Without whatever identifies a person."""
    names = Names.of(settings.names)
    return [
        sheet if _is_summary(sheet, names) else without_identifiers(sheet, header_of(sheet, names), names)
        for sheet in _counted(sheets)
    ]


def _wanted(sheet: Sheet, settings: InputSettings, names: Names) -> bool:
    if IGNORE in (names.get(sheet.name or ""), names.get(stem(sheet.file))):
        return False
    return not settings.sheets or sheet.name is None or word(sheet.name) in map(word, settings.sheets)


def _read_table(sheet: Sheet, header: Header | None, settings: InputSettings, names: Names) -> FileReading:
    if header is None or header.body.empty:
        return FileReading()
    header = settled_by_contents(with_whole_dates(header, sheet, names), names)
    return (figure_parts if holds_figures(header) else record_part)(sheet, header, settings, names)


def _read_apart(tables: list[Sheet], settings: InputSettings, names: Names) -> FileReading | None:
    """None unless each table has measures of its own. Otherwise they are the pages or the blocks of one table."""
    readings: list[FileReading] = []
    seen: set[tuple[str, str]] = set()
    for table in tables:
        try:
            readings.append(_read_table(table, find_header(table, names), settings, names))
        except Refusal as refusal:
            if refusal.findings[0].code in _OF_ONE_CELL:
                raise
            return None
        measures = {(part.table, part.measure) for part in readings[-1].parts}
        if not measures or measures & seen:
            return None
        seen |= measures
    return FileReading.of_all(readings)


def _read_sheet(sheet: Sheet, settings: InputSettings, names: Names) -> FileReading:
    sheet, noticed = as_ordinary(unpivoted(sheet, names))
    header = find_header(sheet, names)
    tables = stacked_tables(sheet, header) if header and holds_figures(header) else [sheet]
    apart = _read_apart(tables, settings, names) if len(tables) > 1 else None
    found = apart or _read_table(sheet, header, settings, names)
    return replace(found, findings=[*noticed, *found.findings])


def _without_filtered(reading: FileReading, names: Names) -> FileReading:
    again = {part.place for part in filtered_sheets(reading.parts, names)}
    parts = [part for part in reading.parts if part.place not in again]
    findings = [each for each in reading.findings if replace(each.place, rows=(), column=None) not in again]
    return replace(
        reading,
        parts=parts,
        findings=[*findings, *(warning("repeated-row.filtered", place) for place in sorted(again, key=str))],
    )


@one_reading()
def read_sheets(name: str, sheets: list[Sheet], settings: InputSettings) -> FileReading:
    """Raises Refusal for a file with no table, or with one that cannot be read for certain."""
    names = Names.of(settings.names)
    readings: list[FileReading] = []
    skipped: list[Finding] = []
    incomplete: list[Refusal] = []
    wanted = [sheet for sheet in sheets if _wanted(sheet, settings, names)]
    for sheet in _counted(wanted):
        try:
            reading = _read_sheet(sheet, settings, names)
        except Refusal as refusal:
            if refusal.findings[0].message != "missing-column":
                raise
            incomplete.append(refusal)
            skipped.append(replace(refusal.findings[0], level="warning", message="sheet-skipped.no-age"))
            continue
        readings.append(reading)
        if not reading.parts and (sheet.hidden or not sheet.cells.empty):
            skipped.append(note("sheet-skipped.hidden" if sheet.hidden else "sheet-skipped", sheet.place()))
    whole = _without_filtered(FileReading.of_all(readings), names)
    if not whole.parts and names.get(stem(name)) != IGNORE:
        code = "no-table.file" if wanted or not sheets else "no-table.sheets"
        raise incomplete[0] if incomplete else Refusal(error(code, Place(file=name)))
    noticed = [finding for sheet in wanted for finding in sheet.findings]
    return replace(whole, findings=[*whole.findings, *skipped, *noticed], name=name)


def read_unsaved(upload: Upload, settings: InputSettings) -> FileReading:
    """With no digest, which only a project needs. The bytes are freed early if the caller has let go of them."""
    name, sheets, held = upload.name, upload.sheets(settings), [upload]
    del upload
    with one_reading(), threads() as beside:
        beside.submit(held.clear)  # unmapping a large file takes a while
        sheets = masked(sheets, settings)
        return read_sheets(name, sheets, settings)


def read_file(upload: Upload, settings: InputSettings) -> FileReading:
    return replace(read_unsaved(upload, settings), digest=upload.digest)


def _is_of_figures(sheet: Sheet) -> bool:
    """Whether a sheet with no header that can be read is mostly figures, as no list of people is."""
    cells = [cell for cell in sheet.cells.iloc[:_MOST_LOOKED_AT].to_numpy(object).ravel().tolist() if cell != ""]
    return 2 * sum(read_number(cell).state == "number" for cell in cells) > len(cells)


def shown_cells(sheet: Sheet, settings: InputSettings) -> pd.DataFrame:
    """The cells that a user may see. Of a list of people, these are only the columns that are understood."""
    names = Names.of(settings.names)
    header = header_of(sheet, names)
    if not sheet.masked and (_is_summary(sheet, names) or (holds_figures(header) if header else _is_of_figures(sheet))):
        return sheet.cells
    known = [each.position for each in header.columns if each.meaning] if header else []
    return sheet.cells[[at for at in known if at not in sheet.masked]]
