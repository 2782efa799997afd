"""The base class and field types that every part of a scenario shares."""

import math
import re
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

# Far above any real power or cost, and low enough that squares and sums cannot overflow.
LARGEST_NUMBER = 1e12
SMALLEST_POSITIVE = 1e-30

# Pydantic describes every fault, at a kilobyte each, so their number is kept small.
MOST_KEYS = 100
LONGEST_TEXT = 4000

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Frozen(BaseModel):
    """Immutable, and strict about unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_a_flood_of_keys(cls, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > MOST_KEYS:
            known = ", ".join(cls.model_fields)
            raise ValueError(f"{len(data):,} keys are far too many; keep only {known}")
        return data


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a whole number, not true or false")
    return value


def _printable(text: str) -> str:
    if _UNPRINTABLE.search(text):
        raise ValueError("holds a control character; remove it")
    return text


def _one_line(text: str) -> str:
    if not text.strip() or "\n" in text or "\t" in text:
        raise ValueError("must be one line of text, and not blank")
    return text


def _not_vanishing(value: float) -> float:
    if 0 < value < SMALLEST_POSITIVE:
        raise ValueError(f"must be at least {SMALLEST_POSITIVE:g}")
    return value


def _flushed(value: float) -> float:
    """Dividing by a number this small would overflow, and it is 0 to every purpose."""
    return 0.0 if abs(value) < SMALLEST_POSITIVE else value


def absent_if(infinity: float) -> BeforeValidator:
    """Read the given infinity as "no limit"."""
    return BeforeValidator(lambda value: None if value == infinity else value)


def unless_auto(value: Any) -> Any:
    """Read "auto" as absent, for parameters that are chosen when they are left out."""
    return None if value == "auto" else value


def one_or_several(what: str) -> WrapValidator:
    """One message for a value by period, in place of one for each form that it may take."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            if (found := handler(value)) != ():
                return found
        except ValidationError:
            pass
        raise ValueError(f"must be {what}, or a list of those with one for each period")

    return WrapValidator(validate)


Item = TypeVar("Item")
Several = Annotated[tuple[Item, ...], Field(fail_fast=True)]
"""A list whose check stops at the first bad item."""
Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Number = Annotated[Finite, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER), AfterValidator(_flushed)]
Positive = Annotated[Finite, Field(gt=0, le=LARGEST_NUMBER), AfterValidator(_not_vanishing)]
Count = Annotated[int, Field(ge=0), BeforeValidator(_no_truth_value)]
LowerLimit = Annotated[Number | None, absent_if(-math.inf)]
UpperLimit = Annotated[Number | None, absent_if(math.inf)]
Text = Annotated[str, Field(max_length=LONGEST_TEXT), AfterValidator(_printable)]
Name = Annotated[str, Field(max_length=120), AfterValidator(_printable), AfterValidator(_one_line)]
