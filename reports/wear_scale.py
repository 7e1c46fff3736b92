"""What a plot of wear measures: the increase, or the share of the limit where no one length is the limit."""

from dataclasses import dataclass
from math import isclose
from typing import ClassVar, NamedTuple

from reports.plots import LIMIT, WARNING
from reports.wear_words import increase
from reports.words import share
from schemas.positions import position_label
from schemas.units import LengthUnit
from schemas.wear import Series, WearPoint


class Level(NamedTuple):
    name: str
    height: float
    colour: str
    dash: str


def _has_one_limit(series: Series) -> bool:
    """Tell whether every reading's share is its increase over one and the same length."""
    limit_mm = series.points[-1].limit_mm
    return bool(limit_mm) and all(
        name in point.used_by_position
        and isclose(point.used_by_position[name] * (limit_mm or 0), mm, abs_tol=1e-5)
        for point in series.points
        for name, mm in point.by_position_mm.items()
    )


@dataclass(frozen=True)
class WearScale:
    series: Series
    unit: LengthUnit
    is_share: bool
    WHY_A_SHARE: ClassVar = (
        "The limit is not one fixed increase, so each reading is drawn as a share of its limit."
    )

    @classmethod
    def of(cls, series: Series, unit: LengthUnit) -> "WearScale":
        has_share = series.last is not None and series.last.used is not None
        return cls(series, unit, has_share and not _has_one_limit(series))

    @property
    def points(self) -> list[WearPoint]:
        """The measurements that have a height on this scale."""
        return [it for it in self.series.points if it.used is not None or not self.is_share]

    @property
    def subject(self) -> str:
        return "share of the limit used" if self.is_share else "increase"

    @property
    def symbol(self) -> str:
        return "%" if self.is_share else self.unit.value

    @property
    def title(self) -> str:
        last = self.series.points[-1]
        at_least = last.may_be_more_used if self.is_share else last.at_least
        name = "Limit used" if self.is_share else "Increase"
        return f"{name}{', at least' if at_least else ''} ({self.symbol})"

    @property
    def levels(self) -> list[Level]:
        """The warning and then the limit, or nothing where there is no limit."""
        last, percent = self.series.points[-1], self.series.limits.warning_percent
        if last.limit_mm is None or last.warning_mm is None:
            return []
        if self.is_share:
            warning, limit = (f"{percent} %", float(percent)), ("100 %", 100.0)
        else:
            warning, limit = (
                (self.unit.wear(it), it / self.unit.mm) for it in (last.warning_mm, last.limit_mm)
            )
        return [
            Level(f"Warning {warning[0]}", warning[1], WARNING, "dash"),
            Level(f"Limit {limit[0]}", limit[1], LIMIT, "solid"),
        ]

    def height(self, point: WearPoint) -> float:
        return 100 * (point.used or 0) if self.is_share else point.increase_mm / self.unit.mm

    def heights(self, point: WearPoint) -> dict[str, float]:
        """Give the height of each position. One that no limit applies to has no share."""
        if self.is_share:
            return {name: 100 * used for name, used in point.used_by_position.items()}
        return {name: mm / self.unit.mm for name, mm in point.by_position_mm.items()}

    def increase_text(self, point: WearPoint) -> str:
        return increase(point, self.unit)

    def used_text(self, point: WearPoint) -> str:
        return "No limit" if point.used is None else share(point.used, at_least=point.may_be_more_used)

    def position_texts(self, point: WearPoint) -> dict[str, str]:
        """Write each position's increase, and its share too where that is what is plotted."""
        shares = point.used_by_position if self.is_share else {}
        return {
            name: f"{position_label(name)} {self.unit.wear(mm)}"
            + (f" ({share(shares[name])})" if name in shares else "")
            for name, mm in point.by_position_mm.items()
        }
