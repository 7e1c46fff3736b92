"""Numbers, dates and text as people type them, and the base of every validated value."""

import math
import re
import unicodedata
from datetime import date
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from schemas.units import as_typed, figure

EARLIEST_DAY = date(1940, 1, 1)
LATEST_DAY = date(2200, 1, 1)
MOST_HOURS = 1_000_000

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_COMMA_COULD_GROUP = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_DASHES = re.compile(r"[\u2010-\u2015\u2043\u2212\ufe58]")
_BLANK_MARKS = re.compile(r"[\u034f\u115f\u1160\u3164\ufe00-\ufe0f\uffa0]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")

_CLAUSE = re.compile(
    r"^(what|where|which|why|when|if|it|you|every|in|from)\b|[?:]|\b(is|are|on|at|after|for|by|written|takes"
    r"|showed|fitted)$",
    re.IGNORECASE,
)
"""Finds a label that is a question or part of a sentence, and so cannot be a sentence's subject."""


def _as_subject(label: str) -> str:
    return f"“{label}”" if _CLAUSE.search(label) else label


class Fragment(str):
    """A fault that does not name its field, and so is shown after the field's label."""

    def after(self, label: str) -> str:
        return f"{_as_subject(label)}: {self}."


class Predicate(Fragment):
    """A fragment that makes a sentence with the label as its subject."""

    def after(self, label: str) -> str:
        subject = _as_subject(label)
        return f"{subject} {'needs an answer' if self == NEEDED and subject != label else self}."


class OutOfBounds(Predicate):
    """A number is too large or too small. The bound is kept, so that a form can give it in other units."""

    relation: str
    bound: float

    @classmethod
    def of(cls, relation: str, bound: float) -> Self:
        # A year takes no thousands mark.
        fault = cls(f"must be {relation} {as_typed(bound) if abs(bound) < 10_000 else figure(bound)}")
        fault.relation, fault.bound = relation, bound
        return fault

    @property
    def is_too_large(self) -> bool:
        return self.relation in ("at most", "less than")


NEEDED = Predicate("is needed")


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def plain_digits(typed: str) -> str:
    """Odd spaces and wide digits become plain ones, but not a superscript: 10² is not 102."""
    marks = (it if unicodedata.category(it) == "No" else unicodedata.normalize("NFKC", it) for it in typed)
    return "".join(marks).strip().replace("−", "-")


def read_decimal(typed: Any) -> float:
    """A small number, whose only mark is the decimal one.

    >>> read_decimal("1,65"), read_decimal("1.65"), read_decimal("1,650")
    (1.65, 1.65, 1.65)
    """
    if isinstance(typed, int | float) and not isinstance(typed, bool):
        if abs(typed) > 1e15 or not math.isfinite(typed):
            raise ValueError(Predicate("is not a usable number"))
        return float(typed)
    text = plain_digits(str(typed))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise ValueError(f"“{text[:40]}” is not a number")


def read_number(typed: Any) -> float:
    """A number that runs to thousands, so `1,200` could mean two things. A form settles that first.

    >>> read_number("1,234.5"), read_number("1.234,5"), read_number("1234,5")
    (1234.5, 1234.5, 1234.5)
    """
    if isinstance(typed, str) and _COMMA_COULD_GROUP.fullmatch(text := typed.strip()):
        whole, fraction = text.replace(",", ""), float(text.replace(",", "."))
        raise ValueError(f"“{text}” could be {whole} or {fraction:g}: type it without the comma")
    return read_decimal(typed)


def read_day(typed: Any) -> date:
    if not isinstance(typed, date):
        try:
            if not re.fullmatch(r"\d{4}-\d\d-\d\d", text := str(typed).strip()):
                raise ValueError
            typed = date.fromisoformat(text)
        except ValueError:
            raise ValueError(f"“{str(typed)[:40]}” is not a date written as 2026-03-04") from None
    day = date(typed.year, typed.month, typed.day)
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        raise ValueError(f"the year {day.year} cannot be right")
    return day


def _clean_text(text: str) -> str:
    if _CONTROL.search(text):
        raise ValueError(Predicate("holds a control character"))
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").strip()


def _one_line(text: str) -> str:
    return " ".join(_clean_text(text).split())


def _filled(text: str) -> str:
    if not text:
        raise ValueError(NEEDED)
    return text


def fold_case(name: str) -> str:
    """Fold only case and spacing. Use it where another system's exact name is kept."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def fold(name: str) -> str:
    """The form in which two names are the same, whatever their case, spacing, hyphens and invisible marks.

    >>> fold("B\\u2011\\u200b1")
    'b-1'
    """
    if not name.isascii():
        visible = "".join(it for it in name if unicodedata.category(it) != "Cf")
        name = _DASHES.sub("-", _BLANK_MARKS.sub("", visible))
    return fold_case(name)


def fold_designation(name: str) -> str:
    """Like `fold`, but spaces and punctuation count only where they part two numbers.

    >>> [fold_designation(it) for it in ("LTM 1050-3.1", "ltm1050 3.1", "LTM 10503.1")]
    ['ltm1050 3 1', 'ltm1050 3 1', 'ltm10503 1']
    """
    spaced = " ".join(re.sub(r"[-_.,/()]", " ", fold(name)).split())
    return re.sub(r"(?<!\d) | (?!\d)", "", spaced)


Day = Annotated[date, BeforeValidator(read_day)]
Decimal = Annotated[float, BeforeValidator(read_decimal)]
Number = Annotated[float, BeforeValidator(read_number)]
Hours = Annotated[float, Field(ge=0, le=MOST_HOURS), BeforeValidator(read_number)]
Id = Annotated[int, Field(ge=1, lt=2**31)]
Label = Annotated[str, Field(max_length=120), AfterValidator(_one_line)]
Name = Annotated[Label, AfterValidator(_filled)]
Note = Annotated[str, Field(max_length=4000), AfterValidator(_clean_text)]
Reason = Annotated[Note, AfterValidator(_filled)]


def problems(error: ValidationError) -> dict[str, str]:
    """What is wrong, in plain words, by field. A fault of the whole value is under ''."""
    return {".".join(map(str, each["loc"])): _in_words(each) for each in reversed(error.errors())}


def _in_words(error: ErrorDetails) -> str:
    bounds = error.get("ctx", {})
    match error["type"]:
        case "missing" | "missing_argument":
            return NEEDED
        case "value_error":
            said = next(iter(bounds["error"].args), "")
            # A check of a whole value speaks in sentences, and a check of one field in fragments.
            is_whole = isinstance(error["input"], dict | BaseModel)
            return said if isinstance(said, Fragment) else str(said) if is_whole else Fragment(said)
        case "greater_than":
            return OutOfBounds.of("more than", bounds["gt"])
        case "greater_than_equal":
            return OutOfBounds.of("at least", bounds["ge"])
        case "less_than":
            return OutOfBounds.of("less than", bounds["lt"])
        case "less_than_equal":
            return OutOfBounds.of("at most", bounds["le"])
        case "string_too_long":
            return Predicate(f"must be at most {bounds['max_length']} characters long")
        case "int_parsing" | "int_from_float":
            return Predicate("must be a whole number")
        case "enum" | "literal_error":
            return Predicate(f"must be {bounds['expected']}")
    return Fragment(error["msg"])
