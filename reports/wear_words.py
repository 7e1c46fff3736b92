"""A bearing's wear state in a few sentences, the same on its page and in its dossier."""

from collections.abc import Iterator
from datetime import date

from reports import words
from reports.outlook_words import headline
from schemas.units import LengthUnit, day_text
from schemas.wear import Condition, Series, WearPoint, WearState


def growth(point: WearPoint, unit: LengthUnit) -> str:
    grown = f"Clearance has grown by {'at least ' if point.at_least else ''}{unit.wear(point.increase_mm)}"
    if point.used is None:
        return f"{grown}."
    return f"{grown}: {words.share(point.used, at_least=point.may_be_more_used)} of the limit is used."


def _measured(series: Series, today: date, unit: LengthUnit) -> str:
    if (last := series.last) is None:
        return "Its wear has never been measured."
    return f"{growth(last, unit)} Measured {words.age(last.day, today)}, on {day_text(last.day)}."


def _forecast_sentences(
    series: Series, state: WearState, today: date, order_by: date | None
) -> Iterator[str]:
    watched = series.watch_from is not None and series.watch_from <= today
    if watched and series.outlook and series.outlook.accelerating:
        yield "Wear is speeding up."
    if (watched or state is not WearState.NO_BASELINE) and (said := headline(series, today)):
        yield said
        if watched and order_by and order_by <= today:
            yield "That is within the time that a new one takes to arrive."


def state_in_words(
    condition: Condition, today: date, unit: LengthUnit, order_by: date | None, *, fitted: bool
) -> Iterator[str]:
    """Describe the wear state, one paragraph at a time."""
    worst, state = condition.series[0], condition.state(today)
    yield from (each.reason for each in condition.reasons(today)[-3:])
    yield f"{_measured(worst, today, unit)} {worst.missing if fitted else ''}".rstrip()
    for series in () if state is WearState.END_OF_LIFE else condition.series:
        if said := " ".join(_forecast_sentences(series, state, today, order_by)):
            yield f"{series.method.label}: {said}" if len(condition.series) > 1 else said
