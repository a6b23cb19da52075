"""Settings of causes of death and of premature mortality, with the rows of the tables that a user may replace."""

import re
from functools import cache
from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from demography.constants import constant
from demography.schema.icd import OTHER, asked_label, code_set
from demography.schema.settings.group import Group, WithCommas, refuse_reversed

Row = TypeVar("Row", bound=Group)
MOST_ROWS = 2000
# The Ministry's manual accepts this share of garbage codes.
MOST_GARBAGE = 0.10


def _targets(text: str) -> str:
    code_set(text)
    return text


def _codes(text: str) -> str:
    if OTHER.belongs_to(code_set(text)):
        raise ValueError("a rule cannot take all causes")
    return text


def _asked(text: str) -> str:
    label = asked_label(text)
    if label is None:
        raise ValueError("not a cause")
    return label.spelling


Causes = Annotated[tuple[Annotated[str, AfterValidator(_asked)], ...], WithCommas]


def _country(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise ValueError("not an ISO 3166 alpha-3 code")
    return text.upper()


class _Row(Group):
    rule: str = Field(min_length=1, max_length=100)
    codes: Annotated[str, Field(max_length=2000), AfterValidator(_codes)]
    age_min: int | None = Field(None, ge=0, le=120)
    age_max: int | None = Field(None, ge=0, le=120)
    name_en: str | None = Field(None, max_length=200)
    name_fa: str | None = Field(None, max_length=200)

    @field_validator("age_max")
    @classmethod
    def _ages_in_order(cls, age_max: int | None, row: ValidationInfo) -> int | None:
        if age_max is not None and age_max < (row.data.get("age_min") or 0):
            raise ValueError("below age_min")
        return age_max

    def excludes_ages(self, age: int, next_age: float) -> bool:
        """A group is outside a rule's ages only when all of it is."""
        return next_age <= (self.age_min or 0) or (self.age_max is not None and age > self.age_max)


class GarbageRule(_Row):
    kind: Literal["garbage", "invalid"]
    manual_rule: int | None = Field(None, ge=0, le=MOST_ROWS)
    step: int = Field(ge=1, le=9)
    targets: Annotated[str, Field(max_length=2000), AfterValidator(_targets)]


class Limit(_Row):
    kind: Literal["impossible", "review"]
    sex: Literal["male", "female"] | None = None

    def excludes_sex(self, sex: str) -> bool:
        return self.sex is not None and sex not in (self.sex, "both")


class StandardWeight(Group):
    age: int = Field(ge=0, le=120)
    weight: float = Field(ge=0, le=1e10)


def _whole_standard(rows: tuple[StandardWeight, ...] | None) -> tuple[StandardWeight, ...] | None:
    if rows is None:
        return None
    ages = sorted(row.age for row in rows)
    if ages[0] != 0 or len(ages) < 2 or len(set(ages)) < len(ages) or not any(row.weight for row in rows):
        raise ValueError("a standard starts at 0, and has each age once")
    return tuple(sorted(rows, key=lambda row: row.age))


@cache
def _built_in(kind: type[Row], name: str) -> tuple[Row, ...]:
    rows = constant(name).to_dict("records")
    return tuple(kind.model_validate({key: value for key, value in row.items() if value == value}) for row in rows)


class CausesSettings(Group):
    """A table that is None is the built-in one."""

    redistribute: bool = False
    level: Literal["group", "chapter", "code"] = "group"
    standard: Annotated[
        tuple[StandardWeight, ...] | None,
        BeforeValidator(lambda value: None if value == "who" else value),
        AfterValidator(_whole_standard),
    ] = Field(None, min_length=1, max_length=MOST_ROWS)
    rules: tuple[GarbageRule, ...] | None = Field(None, min_length=1, max_length=MOST_ROWS)
    limits: tuple[Limit, ...] | None = Field(None, min_length=1, max_length=MOST_ROWS)
    age_from: int = Field(0, ge=0, le=120)
    age_to: int | None = Field(None, ge=1, le=120)

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        refuse_reversed(self.age_from, self.age_to)
        return self

    def standard_in_use(self) -> tuple[StandardWeight, ...]:
        return self.standard or _built_in(StandardWeight, "who-standard-population")

    def rules_in_use(self) -> tuple[GarbageRule, ...]:
        return self.rules or _built_in(GarbageRule, "garbage-rules")

    def limits_in_use(self) -> tuple[Limit, ...]:
        return self.limits or _built_in(Limit, "icd-limits")


class PrematureSettings(Group):
    age_from: int = Field(30, ge=0, le=115)
    age_to: int = Field(70, ge=1, le=120)
    causes: Causes = Field((), max_length=100)
    target: Literal["national", "sdg"] = "national"
    edition: Literal["auto", "ghe2021", "wdi", "manual", "download"] = "auto"
    countries: Annotated[tuple[Annotated[str, AfterValidator(_country)], ...], WithCommas] = Field((), max_length=250)

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        refuse_reversed(self.age_from, self.age_to)
        return self
