"""The rows of `limits.csv` and `bolt_rules.csv`. An empty cell was not seen in the manual."""

import csv
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, Literal

from schemas.limits import Combine, LimitKind, LimitSetting
from schemas.tasks import Interval
from schemas.units import LengthUnit, as_typed
from schemas.values import Value

CAUTION = (
    "A language model compiled these figures from public copies of the manuals, and nobody has checked "
    "them against paper. Compare them with the manual for your machine's serial number."
)


class ManualRow(Value):
    maker: str
    models: tuple[str, ...]
    manual: str | None = None
    """The maker's number for it."""
    every_hours: int | None = None
    every_months: int | None = None
    note: str = ""

    @property
    def title(self) -> str:
        return f"{self.maker} {', '.join(self.models)}"


class ManualLimit(ManualRow):
    """What one manual says about the rocking test."""

    limit_kind: LimitKind
    limit: float
    unit: LengthUnit = LengthUnit.MM
    also_printed: float | None = None
    """The manual's own conversion of the limit, which is not always right."""
    also_unit: LengthUnit = LengthUnit.MM
    as_new_mm: float | None = None
    as_new_to_mm: float | None = None
    """The upper end, where the manual gives a range."""
    positions: int | None = None
    repeats: int | None = None
    combine: Combine | None = None
    rolling: Literal["ball", "roller"] | None = None
    """The kind of ring that the limit is for, where the manual tells them apart."""
    source: str

    @property
    def key(self) -> str:
        """A name for the row that changes with its figures, so that a stale form confirms no others."""
        return sha256(self.model_dump_json().encode()).hexdigest()[:12]

    @property
    def printed(self) -> list[tuple[float, LengthUnit]]:
        return [
            (self.limit, self.unit),
            *([(self.also_printed, self.also_unit)] if self.also_printed else []),
        ]

    @property
    def proposed(self) -> tuple[float, LengthUnit]:
        """The smaller of the figures that the manual prints."""
        return min(self.printed, key=lambda it: it[0] * it[1].mm)

    @property
    def multiple(self) -> float | None:
        return self.limit if self.limit_kind is LimitKind.MULTIPLE else None

    @property
    def limit_mm(self) -> float | None:
        value, unit = self.proposed
        return None if self.multiple else round(value * unit.mm, 6)

    @property
    def conversion(self) -> str:
        """Both figures that the manual prints, or nothing if it prints one."""
        if not self.also_printed:
            return ""
        both = " and ".join(f"{as_typed(value)} {unit}" for value, unit in self.printed)
        exact = self.limit * self.unit.mm / self.also_unit.mm
        if f"{exact:.3f}" == f"{self.also_printed:.3f}":
            return f"The manual prints {both}."
        converted = f"{as_typed(self.limit)} {self.unit} is {exact:.3f} {self.also_unit}"
        return f"The manual prints {both}, but {converted}. The smaller is proposed."

    @property
    def citation(self) -> str:
        return f"{self.title}, manual{f' {self.manual}' if self.manual else ''}: {self.source}"

    @property
    def setting(self) -> LimitSetting:
        """The limit as it would be set. An as-new range is no baseline, so it is left out."""
        value, unit = self.proposed
        as_new = self.as_new_mm / unit.mm if self.as_new_mm and not self.as_new_to_mm else None
        given = {self.limit_kind.value: value, "unit": unit, "as_new": as_new, "source": self.citation}
        return LimitSetting.model_validate(given)

    @property
    def interval(self) -> Interval | None:
        """How often the clearance is measured."""
        if not (self.every_hours or self.every_months):
            return None
        return Interval(every_h=self.every_hours, every_months=self.every_months, source=self.citation)


class BoltRule(ManualRow):
    """What one manual says about checking the ring's bolts."""

    torque_ft_lb: int | None = None
    loose_below_ft_lb: int | None = None
    feeler_in: float | None = None
    replace: Literal["loose", "with_neighbours"] | None = None
    whole_set_at: int | None = None
    """With this many loose bolts, all of that ring's are replaced."""
    first_hours: int | None = None

    @property
    def interval(self) -> Interval:
        return Interval(first_h=self.first_hours, every_h=self.every_hours, every_months=self.every_months)


def _rows(name: str) -> Iterator[dict[str, Any]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            yield {name: cell for name, cell in row.items() if cell} | {"models": row["models"].split("; ")}


@cache
def limits() -> tuple[ManualLimit, ...]:
    return tuple(map(ManualLimit.model_validate, _rows("limits.csv")))


@cache
def bolt_rules() -> tuple[BoltRule, ...]:
    return tuple(map(BoltRule.model_validate, _rows("bolt_rules.csv")))
