"""Further evaluations that gave a number, each set against its first."""

from dataclasses import dataclass

from schemas.inspections import Evaluation, Test
from schemas.values import fold
from tracker.rules.facts import BearingFacts, RecordFacts


@dataclass(frozen=True)
class Trend:
    test: Test
    unit: str
    values: list[tuple[RecordFacts, float]]
    """Oldest first."""

    @property
    def baseline(self) -> float:
        return self.values[0][1]


def trends_of(bearing: BearingFacts) -> list[Trend]:
    """Of the latest installation only: another machine has its own drive, and its own vibration."""
    trends: dict[tuple[Test, str], Trend] = {}
    for record, it in sorted(bearing.of_kind(Evaluation), key=lambda it: (it[0].day, it[0].meter or 0)):
        if it.value is not None and record.installation_id == bearing.installations[-1].id:
            trend = trends.setdefault((it.test, fold(it.unit)), Trend(it.test, it.unit, []))
            trend.values.append((record, it.value))
    return list(trends.values())
