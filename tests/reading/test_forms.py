"""Files as people save them give the dataset that the clean file gives."""

import csv
import datetime as dt
import io
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demography import Refusal, read
from demography.reading import Upload
from tests.inputs import AGES, codes, given_settings, seeded, text, workbook

PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
WORDS = {
    "en": {"age": "Age group", "sex": "Sex", "male": "Male", "female": "Female", "total": "Total"}
    | {"population": "Population", "deaths": "Deaths", "title": "Table of the health office"},
    "fa": {"age": "گروه سني", "sex": "جنس", "male": "مرد", "female": "زن", "total": "جمع"}
    | {"population": "جمعيت", "deaths": "تعداد فوت", "title": "جدول معاونت بهداشت"},
}
LABELS = {
    "start": ("0", "{0}", "85"),
    "range": ("<1", "{0}-{1}", "85+"),
    "mirrored": ("زير 1 سال", "{1}-{0}", "+85"),
    "words": ("كمتر از 1 سال", "{0} تا {1} سال", "85 و بيشتر"),
}
SEXES, MEASURES = ("male", "female"), ("population", "deaths")


def labels(style):
    first, middle, last = LABELS[style]
    return [first, *(middle.format(age, end - 1) for age, end in pairwise(AGES[1:])), last]


def laid_out(figures, layout, style, words, *, titled, totals):
    """The rows of each sheet."""

    def body(*columns):
        rows = [list(row) for row in zip(labels(style), *(figures[each] for each in columns), strict=True)]
        return rows + [[words["total"], *(sum(figures[each]) for each in columns)]] * totals

    title, head = [[words["title"]], []] * titled, [words["age"], *(words[name] for name in MEASURES)]
    by_sex = {sex: body(*((sex, name) for name in MEASURES)) for sex in SEXES}
    if layout == "long":
        return {"Sheet1": [*title, [words["sex"], *head], *([words[sex], *r] for sex in SEXES for r in by_sex[sex])]}
    if layout == "sheets":
        return {words[sex]: [*title, head, *by_sex[sex]] for sex in SEXES}
    two_rows = [[head[0], head[1], None, head[2], None], [None, *(words[sex] for sex in SEXES * 2)]]
    return {"Sheet1": [*title, *two_rows, *body(*((sex, name) for name in MEASURES for sex in SEXES))]}


def saved(sheets, medium, *, thousands):
    if medium == "xlsx":
        return [workbook(sheets)]
    separator, encoding = medium
    files = []
    for name, rows in sheets.items():
        typed = [[f"{cell:,}" if thousands and isinstance(cell, int) else cell for cell in row] for row in rows]
        csv.writer(buffer := io.StringIO(), delimiter=separator).writerows(typed)
        content = buffer.getvalue().translate(PERSIAN_DIGITS if encoding == "utf-8-sig" else {})
        files.append(text(content, f"{name}.csv", encoding))
    return files


def column(least, most):
    return st.lists(st.integers(least, most), min_size=len(AGES), max_size=len(AGES))


TABLES = st.fixed_dictionaries(
    {(sex, "population"): column(2000, 3_000_000) for sex in SEXES}
    | {(sex, "deaths"): column(0, 1500) for sex in SEXES}
)
MEDIA = st.just("xlsx") | st.tuples(
    st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1256"])
)
FORMS = st.tuples(
    st.sampled_from(["long", "wide", "sheets"]), st.sampled_from(list(LABELS)), st.sampled_from(list(WORDS))
)


@seeded(50)
@given(TABLES, FORMS, MEDIA, st.booleans(), st.booleans(), st.booleans())
def test_any_mix_of_forms_reads_back(figures, form, medium, titled, totals, thousands):
    layout, style, language = form
    sheets = laid_out(figures, layout, style, WORDS[language], titled=titled, totals=totals)
    dataset = read(*saved(sheets, medium, thousands=thousands))
    counts = dataset.tables["counts"]
    assert list(zip(counts.sex, counts.age, strict=True)) == [(sex, age) for sex in SEXES for age in AGES]
    for name in MEASURES:
        assert counts[name].tolist() == figures["male", name] + figures["female", name]
    assert "total-mismatch" not in codes(dataset)


@seeded(120)
@given(MEDIA, st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=12)), min_size=1, max_size=4))
def test_damaged_bytes_give_findings_and_no_exception(medium, damages):
    figures = {(sex, name): [5000 if name == "population" else 20] * len(AGES) for sex in SEXES for name in MEASURES}
    sound = saved(laid_out(figures, "wide", "range", WORDS["fa"], titled=True, totals=True), medium, thousands=True)[0]
    content = bytearray(sound.content)
    for where, lost, put in damages:
        content[int(where * len(content)) : int(where * len(content)) + lost] = put
    try:
        outcome = list(read(Upload(sound.name, bytes(content))).tables)
    except Refusal as refusal:
        outcome = [finding for finding in refusal.findings if finding.level == "error"]
    assert outcome


@pytest.mark.parametrize("label", ["<1", "0", "زیر 1 سال"])
@pytest.mark.parametrize("figures", [(25086, 0), (25086, 1), (5, 1)])  # 25086 is Excel's number for a 5 September
def test_a_first_row_whose_figures_look_like_ages_is_no_header(label, figures):
    rows = [["Age group", "Population", "Deaths"], [label, *figures], ["1-4", 5000, 2], ["5+", 9000, 80]]
    counts = read(workbook({"Sheet1": rows})).tables["counts"]
    assert counts[["age", "population", "deaths"]].to_numpy().tolist() == [[0, *figures], [1, 5000, 2], [5, 9000, 80]]


def test_age_labels_that_excel_made_into_dates():
    ages = ["0", dt.date(2024, 4, 1), dt.date(2024, 5, 9), dt.date(2014, 10, 1), "15+"]
    dataset = read(workbook({"Sheet1": [["age", "population"], *([age, 100] for age in ages)]}))
    assert dataset.tables["counts"].age.tolist() == [0, 1, 5, 10, 15]
    assert "age-from-date" in codes(dataset)


def test_deaths_of_unknown_age_are_spread_in_proportion():
    dataset = read(text("age,deaths\n0-4,10\n5+,30\nنامشخص,8\n"))
    assert dataset.tables["counts"].deaths.tolist() == [12, 36]


def test_a_wrong_total_is_reported_with_its_row_and_not_used():
    dataset = read(text("age,deaths\n0-4,10\n5+,30\nجمع,45\n"))
    assert dataset.tables["counts"].deaths.tolist() == [10, 30]
    assert [each.place.rows for each in dataset.findings if each.code == "total-mismatch"] == [(4,)]


def test_a_unit_in_the_header_is_applied():
    assert read(text("سن,میزان مرگ در هزار\n0-4,۱۲/۵\n5+,8\n")).tables["rates"].mx.tolist() == [0.0125, 0.008]


def test_a_jalali_date_is_not_read_as_gregorian():
    rows = "".join(f"{age},100,{age * 5},{age * 4},1395/01/01\n" for age in range(15, 50, 5))
    assert set(read(text(f"mother_age,women,born,surviving,date\n{rows}")).tables["births"].date) == {"2016-03-20"}


@pytest.mark.parametrize(
    ("content", "code", "row"),
    [
        ("age,population\n0-4,10\n5+,ten\n", "bad-number", 3),
        ("age,population\n0-4,-10\n5+,10\n", "negative", 2),
        ("age,population\n0-4,10\n5-9,10\n5-9,12\n10+,3\n", "duplicate-rows", 4),
        ("age,population\n0-4,10\n5-9,10,7\n10+,3\n", "ragged-row", 3),
    ],
)
def test_a_refusal_names_the_row(content, code, row):
    with pytest.raises(Refusal) as refused:
        read(text(content))
    assert (refused.value.findings[0].code, row in refused.value.findings[0].place.rows) == (code, True)


@pytest.mark.parametrize(
    ("content", "code", "setting", "values"),
    [
        ("age;deaths\n0-4;1.234\n5+;2.500\n", "ambiguous-number", {"decimal": "comma"}, [1234, 2500]),
        ("age,تعداد\n0-4,3\n5+,9\n", "unknown-measure", {"names": "تعداد:deaths"}, [3, 9]),
    ],
)
def test_what_is_ambiguous_is_refused_until_a_setting_settles_it(content, code, setting, values):
    with pytest.raises(Refusal, match=code):
        read(text(content))
    assert read(text(content), settings=given_settings(input=setting)).tables["counts"].deaths.tolist() == values


def test_areas_are_never_matched_by_likeness():
    people = text("area,age,population\nکرمان,0-4,100\nکرمان,5+,900\n", "people.csv")
    with pytest.raises(Refusal, match="no-match"):
        read(people, text("area,age,deaths\nکرمانشاه,0-4,1\nکرمانشاه,5+,9\n"))


def test_a_census_beside_each_years_deaths_serves_both_and_a_copy_counts_once():
    first, second = (f"age,population,deaths\n0-4,100,1\n5+,900,{deaths}\n" for deaths in (7, 9))
    counts = read(text(first, "1398.csv"), text(second, "1399.csv")).tables["counts"]
    assert counts.query("age == 5").to_numpy().tolist() == [[1398, 5, 900, 7], [1399, 5, 900, 9]]
    assert read(text(first), text(first, "data (1).csv")).tables["counts"].deaths.tolist() == [1, 7]
