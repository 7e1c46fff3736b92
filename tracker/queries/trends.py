"""A bearing's wear with its forecast, as the page and the dossier both draw it."""

from collections.abc import Sequence
from datetime import date

from reports.plots import Figure
from reports.trend_plot import Axis, trend
from reports.wear_scale import WearScale
from schemas.forecast import Range
from schemas.wear import Series, WearMark, WearState
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import changes_of
from tracker.rules.forecast.tracks import is_by_hours


def _limit_at(series: Series, axis: Axis) -> Range | None:
    """Return the forecast as the axis counts, with a median only where the text gives one."""
    outlook = series.outlook
    if outlook and outlook.forecast and axis == "hours":
        found = outlook.forecast.limit_at
    elif outlook and outlook.dates:
        low, *later = outlook.dates
        found = Range(low.toordinal(), *(day.toordinal() if day else None for day in later))
    else:
        return None
    return found if series.has_likely_date else found._replace(median=None)


def trends_of(
    assessment: Assessment, scale: WearScale, today: date, marks: Sequence[WearMark] | None = None
) -> dict[Axis, Figure]:
    """Plot a series on each axis that it has. A ring at end of life is shown no forecast.

    Without `marks` it has the changes of duty, which cost little to find.
    """
    events = changes_of(assessment.facts, assessment.installations) if marks is None else marks
    is_ended = assessment.condition.state(today) is WearState.END_OF_LIFE
    axes: list[Axis] = ["hours", "date"] if is_by_hours(scale.series) else ["date"]
    return {
        axis: trend(scale, axis, events, None if is_ended else _limit_at(scale.series, axis)) for axis in axes
    }
