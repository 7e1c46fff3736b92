"""The plots on a bearing's page."""

from dataclasses import dataclass

from reports import forecast_plots, plots
from schemas.wear import Series
from tracker.rules.duty import changes_of
from tracker.rules.outlook import band_of
from tracker.services.views.bearing import BearingView
from tracker.services.views.siblings import Sibling, siblings_of
from tracker.web.access import ctx


@dataclass(frozen=True)
class WearFigures:
    trends: dict[str, plots.Figure]
    polar: plots.Figure | None
    siblings: list[Sibling]
    among_siblings: plots.Figure | None


def figures_of(view: BearingView, series: Series) -> WearFigures:
    assessment, unit = view.history.assessment, ctx().actor.units.length
    events = changes_of(assessment.facts, assessment.runs)
    band = band_of(series.outlook, assessment.runs[-1]) if series.outlook else []
    axes: list[plots.Axis] = ["hours", "date"] if plots.has_hours(series) else ["date"]
    siblings = siblings_of(ctx(), view.bearing.id, series.method)
    return WearFigures(
        {
            f"By {axis}": forecast_plots.with_band(
                plots.trend(series, unit, axis, events), series, band, unit, axis
            )
            for axis in axes
        },
        forecast_plots.polar(series, unit),
        siblings,
        forecast_plots.among_siblings([(it.serial, it.history) for it in siblings]) if siblings else None,
    )
