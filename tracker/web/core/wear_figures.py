"""The plots on a bearing's page."""

from dataclasses import dataclass

from reports import forecast_plots, plots
from schemas.wear import Series
from tracker.queries.bearing import BearingView
from tracker.queries.siblings import Sibling, siblings_of
from tracker.queries.trends import trends_of
from tracker.web.core.access import ctx


@dataclass(frozen=True)
class WearFigures:
    trends: dict[str, plots.Figure]
    polar: plots.Figure | None
    siblings: list[Sibling]
    among_siblings: plots.Figure | None


def figures_of(view: BearingView, series: Series) -> WearFigures:
    unit = ctx().actor.units.length
    trends = trends_of(view.history.assessment, series, unit)
    siblings = siblings_of(ctx(), view.bearing.id, series.method)
    return WearFigures(
        {f"By {axis}": figure for axis, figure in trends.items()},
        forecast_plots.polar(series, unit),
        siblings,
        forecast_plots.among_siblings([(it.serial, it.history) for it in siblings]) if siblings else None,
    )
