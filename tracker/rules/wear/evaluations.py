"""Trends of the further evaluations that give a number, such as iron in the grease."""

from dataclasses import dataclass

from schemas.inspections import Evaluation, Test
from schemas.values import fold
from tracker.rules.facts import BearingFacts, RecordFacts


@dataclass(frozen=True)
class Trend:
    test: Test
    unit: str
    values: list[tuple[RecordFacts, float]]
    """Each record with its value, oldest first."""

    @property
    def baseline(self) -> float:
        return self.values[0][1]


def trends_of(bearing: BearingFacts) -> list[Trend]:
    """Return the trends of the latest installation only, since each machine has its own vibration."""
    trends: dict[tuple[Test, str], Trend] = {}
    for record, it in sorted(bearing.of_kind(Evaluation), key=lambda it: (it[0].day, it[0].meter or 0)):
        if it.value is not None and record.installation_id == bearing.installations[-1].id:
            trend = trends.setdefault((it.test, fold(it.unit)), Trend(it.test, it.unit, []))
            trend.values.append((record, it.value))
    return list(trends.values())
