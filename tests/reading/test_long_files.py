"""A long file takes another path than a short one: in blocks, as codes, and perhaps in a process of its own."""

import csv
import datetime as dt
import gzip
import io
import logging
import pickle
import threading
import zipfile
from collections import Counter

import jdatetime
import numpy as np
import pandas as pd
import pytest

from demography import Refusal, Settings, read
from demography.reading import Upload, files, memo
from demography.reading.cells import codes, content, encodings, long_text, sheet, sheets_of, text_files
from demography.reading.cells.sheet import Edit
from demography.reading.tables.record_dates import ordinals
from demography.reading.uploads import LoadedFile, Uploads
from demography.reading.worker import WorkerFailed, in_own_process
from demography.schema import progress
from demography.ui.packing import from_text, read_and_packed

PLAIN = Settings()
HEAD = "کد ملی,نام,جنسیت,تاریخ تولد,تاریخ فوت,کد علت"
# Of every four, three are men who died at 59, and one a woman who died at 9.
DEATHS = [
    f"{1_000_000_000 + n},PERSON-{n},{'مرد,1340' if n % 4 else 'زن,1390'}/12/29,1400/{n % 9 + 1}/{n % 5 + 1},I21"
    for n in range(600)
]


@pytest.fixture(autouse=True)
def _all_is_long(monkeypatch):
    for module, name, size in (
        (text_files, "_LARGE", 100),
        (long_text, "_FIRST_PIECE", 9000),
        (long_text, "_PIECE", 5000),
        (sheet, "_LONG", 100),
        (codes, "STRETCH", 64),
        (content, "_LARGE", 100),
        (encodings, "_PIECE", 1001),
    ):
        monkeypatch.setattr(module, name, size)


def listed(*rows, name="deaths.csv", encoding="utf-8"):
    return Upload(name, "\r\n".join(rows).replace("ی", "ي").encode(encoding))


def by_sex(dataset):
    counts = dataset.tables["counts"]
    counts = counts[counts["deaths"] > 0].groupby(["sex", "age"], sort=False, as_index=False)["deaths"].sum()
    return counts.to_numpy().tolist()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1256"])
def test_a_long_list_with_titles_repeats_and_a_total_counts_each_death_once(encoding):
    rows = ["فهرست,,,,,,,چاپ", HEAD, "-,-,-,-,-,-", *DEATHS[:300], HEAD, *DEATHS[299:], "جمع,600,,,,", "منبع"]
    upload = listed(*rows, encoding=encoding)
    cells = upload.sheets(PLAIN.input)[0].cells
    assert [cells[column].dtype == "category" for column in range(6)] == [False, False, True, True, True, True]
    assert cells.loc[1, 7] == "چاپ"
    dataset = read(upload)
    assert by_sex(dataset) == [["male", 55, 450], ["female", 5, 150]]
    assert [each.place.rows for each in dataset.findings if each.code == "duplicate-records"] == [(305,)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1256"])
def test_persian_that_starts_far_down_is_read(encoding):
    text = ("area,deaths\n" + "x,1\n" * 900 + "قم,2\n").encode(encoding)
    assert sheets_of("data", text)[0].cells.iloc[-1].tolist() == ["قم", "2"]


@pytest.mark.parametrize(
    "late", ["1,{},1,1,1,1\r\n2,2,2,2,2,2", "1,1,{},1,1,1\r\n2,2,2,2,2,2", "{}", "{}\r\n2,2,2,2,2,2"]
)
def test_text_of_another_encoding_far_down_is_refused_wherever_it_stands(late):
    text = listed(HEAD, *DEATHS, "").content + late.format("مرد").encode("cp1256")
    with pytest.raises(Refusal) as refused:
        read(Upload("deaths.csv", text))
    assert refused.value.findings[0].message == "unreadable.mixed"


@pytest.mark.parametrize("quoted", [range(900), range(400, 410), range(899, 900)])
@pytest.mark.parametrize("note", ['said "no", twice', "first line\nsecond line", "a long one\n" * 700])
def test_quoted_cells_stay_whole_wherever_the_file_is_cut(quoted, note):
    quoted = quoted if len(note) < 100 else quoted[-3:]
    rows = [["number", "note", "sex"], *([str(n), note if n in quoted else "none given", "male"] for n in range(900))]
    csv.writer(written := io.StringIO()).writerows(rows)
    cells = sheets_of("data.csv", written.getvalue().encode())[0].cells
    assert cells.to_numpy(object).tolist() == rows
    assert cells.index[-1] == 901


def test_a_quote_that_is_never_closed_far_down_is_refused_at_its_row():
    with pytest.raises(Refusal) as refused:
        read(listed(HEAD, *DEATHS[:400], DEATHS[400].replace("PERSON", '"PERSON'), *DEATHS[401:]))
    assert [(each.message, each.place.rows) for each in refused.value.findings] == [("unreadable.quote", (402,))]


def test_a_quote_within_a_cell_is_a_letter_like_any_other():
    deaths = [row.replace("PERSON", 'PER"SON') if n in (200, 500) else row for n, row in enumerate(DEATHS)]
    assert by_sex(read(listed(HEAD, *deaths))) == [["male", 55, 450], ["female", 5, 150]]


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_large_file_on_disk_is_read_where_it_lies(tmp_path, packed):
    upload = Upload("deaths.csv", packed(listed(HEAD, *DEATHS, encoding="utf-8-sig").content))
    (path := tmp_path / upload.name).write_bytes(upload.content)
    assert not isinstance(Upload.of(path).content, bytes)
    assert Upload.of(path).digest == upload.digest
    assert by_sex(read(path)) == [["male", 55, 450], ["female", 5, 150]]


def test_a_long_table_of_figures_is_read_as_a_short_one_is():
    rows = [f"area {n // 2},{'5+' if n % 2 else '0-4'},{n % 2 or '-'}" for n in range(300)]
    counts = read(listed("area,age,deaths", *rows)).tables["counts"]
    assert counts.groupby("age")["deaths"].agg(["sum", "size"]).to_numpy().tolist() == [[0, 150], [150, 150]]


def test_a_cell_of_a_coded_column_is_corrected_and_a_row_added():
    uploads = Uploads(
        [file := LoadedFile.of(listed(HEAD, *DEATHS, DEATHS[1].replace("مرد", "xx").replace("10", "20", 1)))]
    )
    assert uploads.read(PLAIN) is None
    for edit in (Edit(602, 2, "male"), Edit(602), Edit(603, 2, "male"), Edit(603, 5, "C34")):
        uploads.edit(file, 0, edit)
    assert uploads.read(PLAIN).tables["counts"].groupby("sex")["deaths"].sum().round(6).tolist() == [150, 452]


def test_a_day_exists_only_if_its_calendar_has_it():
    dates = {
        13991230: dt.date(2021, 3, 20),  # the last day of a leap year
        14001230: None,
        14000631: dt.date(2021, 9, 22),
        14000731: None,
        20200229: dt.date(2020, 2, 29),
        19000229: None,
        14001301: None,
        14000100: None,
        16000101: None,
    }
    assert ordinals(np.array(list(dates))).tolist() == [date.toordinal() if date else 0 for date in dates.values()]
    days = [jdatetime.date(1402, 1, 1) + dt.timedelta(n) for n in range(800)]
    written = np.array([day.year * 10_000 + day.month * 100 + day.day for day in days])
    assert (ordinals(written) == dt.date(2023, 3, 21).toordinal() + np.arange(800)).all()


@pytest.mark.parametrize("count", [3, 127, 128, 40_000])
def test_codes_are_numbered_as_pandas_numbers_them(count):
    columns = np.random.default_rng(count).integers(count, size=(3, 1000))
    numbers = codes.in_order_met(*codes.combined([(each, count) for each in columns], 1000))[0]
    assert numbers.tolist() == pd.MultiIndex.from_arrays(columns).factorize()[0].tolist()


@pytest.mark.parametrize("count", [3, 40_000])
@pytest.mark.parametrize("weight", [None, 0.5])
def test_combinations_are_counted_as_a_counter_counts_them(count, weight):
    columns = np.random.default_rng(count).choice([0, 1, count - 1], size=(3, 1000))
    met, found = codes.combinations([(each, count) for each in columns], 1000, weight and np.full(1000, weight))
    expected = {cell: rows * (weight or 1) for cell, rows in Counter(zip(*columns, strict=True)).items()}
    assert dict(zip(zip(*met, strict=True), found, strict=True)) == expected


def test_numbers_that_only_end_alike_are_no_repeats():
    rng = np.random.default_rng(2)
    numbers = rng.choice(np.array([0, 1, 2**19, 2**32, 2**63], np.uint64), 1000) + rng.integers(300, size=1000).astype(
        np.uint64
    )
    numbers[[5, 900]], times = 0, Counter(np.delete(numbers, [5, 900]).tolist())
    expected = [row for row, number in enumerate(numbers.tolist()) if number and times[number] > 1]
    assert 0 < len(expected) < 900
    assert codes.repeated(numbers).tolist() == expected


def test_nothing_that_was_understood_outlives_its_reading():
    asked = []
    understand = memo.once_per_reading(asked.append)
    for _ in range(2):
        with memo.one_reading():
            understand("a"), understand("a"), understand(1), understand(True)
    understand("a")
    assert asked == ["a", 1, True, "a", 1, True, "a"]


def test_a_process_of_its_own_finds_the_repeats_of_a_list_that_was_read_here():
    uploads = Uploads([LoadedFile.of(listed(HEAD, *DEATHS[:400], name="first.csv"))])
    uploads.read(PLAIN)
    uploads.add(LoadedFile.of(listed(HEAD, *DEATHS[300:], name="second.csv")))
    uploads.add(LoadedFile.of(Upload("other.pdf", b"%PDF")))
    dataset, kept = uploads.in_own_process(read_and_packed, PLAIN)
    assert by_sex(dataset) == by_sex(from_text(kept, PLAIN).read(PLAIN)) == [["male", 55, 450], ["female", 5, 150]]
    assert [each.place.file for each in uploads.refusals] == ["other.pdf"]
    assert [bool(file.sheets) for file in uploads.files] == [True, True, False]
    assert not uploads.is_stale(PLAIN)
    assert b"PERSON" not in pickle.dumps((uploads, dataset))


def test_a_fault_in_that_process_is_logged_without_its_text(caplog, capfd):
    with caplog.at_level(logging.ERROR), pytest.raises(WorkerFailed):
        in_own_process(int, "PERSON")
    assert "ValueError" in caplog.text
    assert "PERSON" not in caplog.text + "".join(capfd.readouterr())


def test_progress_names_the_file_in_hand(monkeypatch):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for year in (1400, 1401):
            archive.writestr(f"{year}.csv", "age,deaths\n0-4,2\n5+,30\n")
    told, heard, find_header = [], threading.Semaphore(0), files.find_header

    def once_heard(*given):
        already = len(told)
        while len(told) < already + 2:
            heard.acquire()
        return find_header(*given)

    monkeypatch.setattr(files, "find_header", once_heard)
    with progress.watched(lambda step: (told.append(step), heard.release()), 0.001):
        Uploads([LoadedFile.of(Upload("all.zip", buffer.getvalue()))]).read(PLAIN)
    last = {step.name: step.start for step in told}
    assert 0 < last["all.zip/1400.csv"] < last["all.zip/1401.csv"] < 1
