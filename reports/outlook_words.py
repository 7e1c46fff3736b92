"""A forecast as a person would say it."""

from datetime import date

from reports.order_words import order_news
from schemas.forecast import Dates, Range
from schemas.orders import OpenOrder
from schemas.plan import Need
from schemas.register import USUAL_LEAD_MONTHS
from schemas.units import counted, day_text, hours_text, month_text
from schemas.wear import Series


def _about(hours: float) -> str:
    return hours_text(float(f"{hours:.2g}"))


def _measure_again(measure_by: date | None, today: date) -> str:
    if measure_by is None:
        return ""
    return "; measure again " + ("now" if measure_by <= today else f"by {month_text(measure_by)}")


def _in_dates(series: Series, dates: Dates, today: date, measure_by: date | None) -> str:
    likely = dates.median if series.has_likely_date else None
    if likely and likely <= today:
        return "It has most likely reached its limit by now: measure it."
    if likely:
        early = "have reached it already" if dates.low <= today else f"be as early as {month_text(dates.low)}"
        return f"It reaches its limit most likely in {month_text(likely)}; it could {early}."
    if dates.low <= today:
        return "It could have reached its limit already: measure it."
    again = _measure_again(measure_by, today)
    return (
        f"Expect its limit not before {month_text(dates.low)}{again}. It is too early to name a likely month."
    )


def _in_hours(series: Series, left: Range) -> str:
    early = f"it could be as few as {_about(left.low)}"
    if left.median is None or not series.has_likely_date:
        return f"It is too early to say how many hours are left; {early}."
    return f"Most likely {_about(left.median)} are left; {early}."


def headline(series: Series, today: date, measure_by: date | None = None) -> str:
    """Say when the limit will be reached, or return an empty string if there is no forecast."""
    outlook = series.outlook
    dates, left = (outlook.dates, outlook.hours_left) if outlook else (None, None)
    if series.laid_up and left and dates and dates.low <= today:
        said = f"{_in_hours(series, left)} The machine is laid up."
    elif dates:
        said = _in_dates(series, dates, today, measure_by)
    elif left:
        said = f"{_in_hours(series, left)} The machine's usage gives no date."
    else:
        return ""
    if series.points[-1].may_be_more_used:
        doubt = "Its earlier wear is unknown, so it may be near its limit now."
        return f"{doubt} If it had none, {said[0].lower()}{said[1:]}"
    return said


def lead_time(months: int | None) -> str:
    return counted(months, "month") if months else f"{counted(USUAL_LEAD_MONTHS, 'month')}, assumed"


def order_advice(
    need: Need | None, lead_months: int | None, today: date, order: OpenOrder | None = None
) -> str:
    """Say by when to order a ring's successor, or return an empty string where nothing dates that."""
    if order:
        return f"A new one is on order. {order_news(order, need.dates.low if need else None, today)}"
    if need is None:
        return ""
    if need.order_by is None:
        return "It has only its baseline, so there is nothing to order yet."
    why = ""
    if need.likely and need.likely == need.dates.high and need.likely > today:
        # Only a life limit cuts the range off at its likely date.
        why = f"With its life limit, it is to be replaced in {month_text(need.likely)}. "
    when = "now" if need.order_by <= today else f"by {day_text(need.order_by)}"
    when += " at the very latest" if need.dates.median is None and need.order_by > today else ""
    takes = counted(lead_months or USUAL_LEAD_MONTHS, "month") + ("" if lead_months else " (assumed)")
    return f"{why}A new one takes {takes} to arrive, so order it {when}, unless you have a spare."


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
    basis = f"The forecast rests on {counted(len(series.points), 'measurement')} and "
    said = [basis + (f"{counted(others, 'similar bearing')}." if others else "no similar bearing.")]
    if outlook.dates and outlook.hours_left:
        said.append(_in_hours(series, outlook.hours_left))
    if outlook.dates and outlook.dates.high and series.has_likely_date:
        early, late = month_text(outlook.dates.low), month_text(outlook.dates.high)
        said.append(f"Eight in ten rings like it would reach it between {early} and {late}.")
    if outlook.dates and series.laid_up:
        said.append("The machine is laid up, and its dates go by its last twelve months of use.")
    if not outlook.by_hours:
        said.append("Its running hours are not known, so it goes by the calendar.")
    if outlook.history.changed_at is not None:
        said.append("It allows for the change of duty.")
    return said
