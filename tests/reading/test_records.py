"""A row for each death: tallied, with no identifier kept."""

import io
import zipfile

import pytest

from demography import Refusal, read
from demography.reading import Upload
from demography.reading.limits import LIMITS
from tests import office
from tests.inputs import codes, text

RECORDS = text(
    "نام,کد ملی,جنس,تاریخ تولد,تاریخ فوت,علت فوت\n"
    "PERSON-A,0012345678,مرد,1335/07/13,1395/07/12,I21\n"
    "PERSON-A,12345678,مرد,1335/07/13,1395/07/12,I21\n"
    "PERSON-B,0022345679,مرد,1335/07/12,1395/07/12,C16\n"
    "PERSON-C,0032345670,مرد,1395/01/01,1395/03/01,P07\n"
)


def test_a_death_counts_once_at_its_completed_age():
    dataset = read(RECORDS)
    assert dataset.tables["counts"].query("deaths > 0").set_index("age").deaths.to_dict() == {0: 1, 55: 1, 60: 1}
    assert "duplicate-records" in codes(dataset)


def test_an_id_of_one_repeated_digit_is_nobodys():
    """A number that ends in the same bits as one of those is somebody's."""
    nobodys = [str(digit) * length for digit in range(10) for length in range(1, 13)]
    ids = 2 * [*nobodys, 1111111111 + 2**16]
    dataset = read(text("\n".join(["کد ملی,جنس,سن,تاریخ فوت", *(f"{each},مرد,60,1395/07/12" for each in ids)])))
    assert dataset.tables["counts"].deaths.sum() == 2 * len(nobodys) + 1


def test_a_death_before_its_birth_is_reported_and_still_counts():
    dataset = read(Upload("a.csv", RECORDS.content + "PERSON-D,0042345671,مرد,1396/01/01,1395/03/01,I21\n".encode()))
    assert [each.place.rows for each in dataset.findings if each.code == "bad-record"] == [(6,)]
    assert dataset.tables["counts"].deaths.sum() == pytest.approx(4)


@pytest.mark.parametrize(("limit", "most"), [("file", 100), ("rows", 3), ("columns", 4), ("unpacked", 200)])
def test_input_past_a_limit_is_refused_with_that_limit(limit, most, monkeypatch):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("records.csv", RECORDS.content)
    monkeypatch.setitem(LIMITS, limit, most)
    with pytest.raises(Refusal) as refused:
        read(Upload("records.zip", buffer.getvalue()))
    assert refused.value.findings[0].message == f"too-large.{limit}"


def test_a_large_file_gives_what_a_small_one_does():
    """Large files are split by another library, and their columns are read side by side."""
    head, *rows = RECORDS.content.decode().splitlines()
    without_id = [row.replace(row.split(",")[1], "") for row in rows[2:]] * 6000
    dataset = read(text("\n".join(["فهرست متوفیان", head, *rows, head, *without_id, ""])))
    assert dataset.tables["counts"].query("deaths > 0").set_index("age").deaths.to_dict() == {0: 6001, 55: 1, 60: 6001}
    assert [each.place.rows for each in dataset.findings if each.code == "duplicate-records"] == [(4,)]


@pytest.mark.parametrize(("died", "bad"), [("1395/12/30", False), ("1396/12/30", True), ("1395/07/31", True)])
def test_the_last_days_of_a_jalali_month(died, bad):
    dataset = read(text(f"جنس,سن,تاریخ تولد,تاریخ فوت\nمرد,60,1335/01/01,{died}\n"))
    assert ("bad-record" in codes(dataset)) == bad


def test_a_ruled_line_is_no_death_but_a_named_person_with_dashes_is():
    head, *rows = RECORDS.content.decode().splitlines()
    dataset = read(text("\n".join([head, "---,---,---,---,---,---", *rows[1:], "PERSON-D,-,-,-,-,-", "=,=,=,=,=,="])))
    assert dataset.origins.row.tolist() == [3, 4, 5, 6]


def test_a_line_of_dashes_far_down_a_list_of_people_is_no_death():
    rows = [[f"{1_000_000 + number}", *row] for number, row in enumerate(office.deaths(1401, range(300)))]
    rows[250:250] = [["-----"] * 5, ["7654321", "-", "-", "-", "-"]]  # the second is a person of whom nothing is known
    dataset = read(office.table([["کد ملی", *office.HEAD], *rows]))
    assert dataset.tables["causes"]["deaths"].sum() == pytest.approx(301)
