"""The range and the ticks of an axis, chosen here so that Plotly and the SVG drawing use the same."""

from collections.abc import Iterable
from datetime import date
from math import ceil, floor, log10

from reports.plots import Figure
from schemas.units import day_text, figure

MOST_STEPS_ACROSS, MOST_STEPS_UP = 4, 6
"""Four steps across leave room for their labels on a phone."""


def as_number(value: float | str) -> float:
    """Turn an ISO date into its day number. A number stays as it is."""
    return date.fromisoformat(value).toordinal() if isinstance(value, str) else value


def as_day(number: float) -> str:
    return date.fromordinal(round(number)).isoformat()


def _round_step(least: float) -> float:
    power = 10.0 ** floor(log10(least))
    return next(power * each for each in (1, 2, 2.5, 5, 10) if power * each >= least)


def _date_ticks(low: float, high: float, most_steps: int) -> dict[str, str]:
    first, last = date.fromordinal(int(low)), date.fromordinal(int(high))
    least = (high - low) / 30.4 / most_steps
    step = next((each for each in (1, 2, 3, 4, 6) if each >= least), 12 * ceil(least / 12))
    months = range(first.year * 12 + first.month, last.year * 12 + last.month)
    days = [date(month // 12, month % 12 + 1, 1) for month in months if month % step == 0]
    if len(days) < 2:
        middle = date.fromordinal(int((low + high) / 2))
        return {day.isoformat(): day_text(day) for day in (first, middle)}
    return {day.isoformat(): str(day.year) if step >= 12 else day_text(day)[2:] for day in days}


def fixed_axis(axis: Figure, values: Iterable[float | str], most_steps: int) -> Figure:
    """Give an axis its ticks and, unless it has one, a range that holds the values."""
    numbers = [*map(as_number, axis.get("range") or values)]
    numbers += [0] if axis.get("rangemode") == "tozero" else []
    low, high = min(numbers), max(numbers)
    high = high if high > low else low + 1
    if axis.get("type") == "date":
        days = _date_ticks(low, high, most_steps)
        return axis | {
            "range": [as_day(low), as_day(high)],
            "tickvals": [*days],
            "ticktext": [*days.values()],
        }
    step = _round_step((high - low) / most_steps)
    if "range" not in axis:
        low, high = step * floor(low / step), step * (floor(high / step + 1e-9) + 1)
    ticks = [step * each for each in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]
    return axis | {"range": [low, high], "tickvals": ticks, "ticktext": [figure(it, 6) for it in ticks]}


def with_fixed_axes(plot: Figure) -> Figure:
    traces, frame = plot["data"], plot["layout"]
    across = fixed_axis(frame["xaxis"], (x for it in traces for x in it["x"]), MOST_STEPS_ACROSS)
    up = fixed_axis(frame["yaxis"], (y for it in traces for y in it["y"]), MOST_STEPS_UP)
    return plot | {"layout": frame | {"xaxis": across, "yaxis": up}}
