"""A bearing's wear state in a few sentences, the same on its page and in its dossier."""

from collections.abc import Iterator
from datetime import date

from reports import words
from reports.outlook_words import headline
from schemas.limits import Limit, LimitKind
from schemas.units import LengthUnit, as_typed, day_text
from schemas.wear import Condition, DoubtKind, Lack, Series, WearPoint, WearState

_DOUBTS = {
    DoubtKind.UNDER_BASELINE: "The test of {day} is well under the baseline of {other}, so one is wrong.",
    DoubtKind.FELL: "The test of {day} is well under that of {other}, and wear does not heal.",
    DoubtKind.ALL_ZEROS: "Every reading of {day} is zero.",
    DoubtKind.REPEATS_DISAGREE: "The repeats of {day} disagree, so the one that shows most wear counts.",
    DoubtKind.NOT_RENEWED: "On {day}, after its refurbishment, it read as high as before.",
}


def what_is_needed(series: Series) -> str:
    """Say what is in doubt or missing, and what settles it. Empty where nothing is."""
    if series.doubt:
        days = {"day": day_text(series.doubt.point.day), "other": day_text(series.doubt.against.day)}
        advice = "Measure again, correct what is wrong, or have a qualified person decide."
        return f"{_DOUBTS[series.doubt.kind].format(**days)} {advice}"
    if series.held:
        until = "a second test agrees, that test is corrected, or a qualified person decides"
        return f"The warning of {day_text(series.held.day)} holds until {until}."
    if series.lacks is Lack.BASELINE and series.lacks_limit:
        return "Measure the clearance for a baseline, and enter the limit from the machine's manual."
    return series.lacks.advice if series.lacks else ""


def _life_warnings(condition: Condition, today: date) -> Iterator[str]:
    for life in condition.lives:
        if life.warning_from and life.warning_from <= today < (life.reached_on or date.max):
            when = f", which it reaches on {day_text(life.reached_on)}" if life.reached_on else ""
            yield f"It is near its limit of {life.criterion}{when}."


def limit_text(limit: Limit, unit: LengthUnit) -> str:
    """A limit as its manual gives it, and in the reader's unit where that is another."""
    if limit.kind is LimitKind.MULTIPLE:
        return str(limit)
    what = "an increase" if limit.kind is LimitKind.INCREASE else "a reading"
    converted = "" if limit.unit is unit else f" ({unit.wear(limit.mm)})"
    return f"{what} of {as_typed(limit.value)} {limit.unit}{converted}"


def increase(point: WearPoint, unit: LengthUnit) -> str:
    shown = unit.wear(point.increase_mm)
    if not point.at_least:
        return shown
    return words.UNKNOWN if shown == unit.wear(0) else f"at least {shown}"


def growth(point: WearPoint, unit: LengthUnit) -> str:
    amount = increase(point, unit)
    grown = f"Clearance has grown by {amount}"
    if amount == words.UNKNOWN:
        grown = "How much the clearance has grown since new is unknown"
    used = words.UNKNOWN if point.used is None else words.share(point.used, at_least=point.may_be_more_used)
    if used == words.UNKNOWN:
        return f"{grown}."
    return f"{grown}{'. By its reading,' if amount == words.UNKNOWN else ':'} {used} of the limit is used."


def _measured(series: Series, today: date, unit: LengthUnit) -> str:
    if (last := series.last) is None:
        return "Its wear has never been measured."
    return f"{growth(last, unit)} Measured {words.age(last.day, today)}, on {day_text(last.day)}."


def _forecast_sentences(
    series: Series, state: WearState, today: date, order_by: date | None, measure_by: date | None
) -> Iterator[str]:
    watched = series.watch_from is not None and series.watch_from <= today
    if watched and series.outlook and series.outlook.accelerating:
        yield "Wear is speeding up."
    if (watched or state is not WearState.NO_BASELINE) and (said := headline(series, today, measure_by)):
        yield said
        if watched and order_by and order_by <= today:
            yield "A new one may not arrive in time."


def state_in_words(
    condition: Condition,
    today: date,
    unit: LengthUnit,
    order_by: date | None,
    *,
    fitted: bool,
    measure_by: date | None = None,
) -> Iterator[str]:
    """Describe the wear state, one paragraph at a time."""
    state, several = condition.state(today), len(condition.series) > 1
    yield from (each.reason for each in condition.reasons(today)[-3:])
    yield from _life_warnings(condition, today)
    for series in condition.series:
        own = condition.state_of(series, today)
        name = f"{series.method.label}, {own.label if own is WearState.OK else own.label.lower()}: "
        needed = what_is_needed(series) if fitted else ""
        yield f"{name if several else ''}{_measured(series, today, unit)} {needed}".rstrip()
    for series in () if state is WearState.END_OF_LIFE else condition.series:
        if said := " ".join(_forecast_sentences(series, state, today, order_by, measure_by)):
            yield f"{series.method.label}: {said}" if several else said
