"""A forecast as a person would say it."""

from datetime import date

from schemas.forecast import Dates, Range
from schemas.units import counted, hours_text, month_text
from schemas.wear import Series


def _about(hours: float) -> str:
    return hours_text(float(f"{hours:.2g}"))


def _in_dates(dates: Dates, today: date) -> str:
    if dates.median and dates.median <= today:
        return "It has most likely reached its limit by now: measure it."
    early = (
        "could have reached it already"
        if dates.low <= today
        else f"could be as early as {month_text(dates.low)}"
    )
    if dates.median is None:
        return f"There is too little wear to say when it will reach its limit; it {early}."
    return f"It reaches its limit most likely in {month_text(dates.median)}; it {early}."


def _in_hours(left: Range) -> str:
    early = f"it could be as few as {_about(left.low)}"
    if left.median is None:
        return f"There is too little wear to say how many hours are left; {early}."
    return f"Most likely {_about(left.median)} are left; {early}."


def headline(series: Series, today: date) -> str:
    """Say when the limit will be reached, or return an empty string if there is no forecast."""
    outlook = series.outlook
    if outlook and outlook.dates:
        said = _in_dates(outlook.dates, today)
    elif outlook and outlook.hours_left:
        said = f"{_in_hours(outlook.hours_left)} The machine's usage gives no date."
    else:
        return ""
    if series.points[-1].may_be_more_used:
        doubt = "Its earlier wear is unknown, so it may be near its limit now."
        return f"{doubt} If it had none, {said[0].lower()}{said[1:]}"
    return said


def rests_on(series: Series) -> list[str]:
    """Say what the forecast rests on, or why there is none."""
    outlook, last = series.outlook, series.last
    if not (outlook and last) or last.reached:
        return []
    if outlook.forecast is None:
        return [
            "There is no forecast "
            + ("without a limit." if last.used is None else "until it is measured again.")
        ]
    others = outlook.forecast.siblings
    basis = f"It rests on {counted(len(series.points), 'measurement')} and "
    said = [basis + (f"{counted(others, 'similar bearing')}." if others else "no similar bearing.")]
    if outlook.dates and outlook.hours_left:
        said.append(_in_hours(outlook.hours_left))
    if outlook.dates and outlook.dates.high:
        early, late = month_text(outlook.dates.low), month_text(outlook.dates.high)
        said.append(f"Eight in ten would reach it between {early} and {late}.")
    if not outlook.by_hours:
        said.append("Its running hours are not known, so it goes by the calendar.")
    if outlook.history.changed_at is not None:
        said.append("It allows for the change of duty.")
    return said
