"""The plots on a bearing's page."""

from dataclasses import dataclass

from reports import forecast_plots
from reports.pdf.drawing import Drawing, for_a_page
from reports.plots import Figure
from reports.wear_scale import WearScale
from schemas.wear import Series
from tracker.queries.bearing import BearingView
from tracker.queries.siblings import Sibling, siblings_of
from tracker.queries.trends import trends_of
from tracker.web.core.access import ctx


@dataclass(frozen=True)
class WearFigures:
    scale: WearScale
    trends: dict[str, Figure]
    drawings: list[Drawing]
    """The trends as they are sent with the page."""
    polar: Figure | None
    siblings: list[Sibling]
    among_siblings: Figure | None


def figures_of(view: BearingView, series: Series, *, trend_only: bool = False) -> WearFigures:
    """`trend_only` leaves out all that needs Plotly: the second axis, the polar plot and the siblings."""
    scale = WearScale.of(series, ctx().actor.units.length)
    trends = trends_of(view.history.assessment, scale, view.today)
    if trend_only:
        trends = dict(list(trends.items())[:1])
    siblings = [] if trend_only else siblings_of(ctx(), view.bearing, series.method)
    return WearFigures(
        scale,
        {f"By {axis}": figure for axis, figure in trends.items()},
        [for_a_page(figure) for figure in trends.values()],
        None if trend_only else forecast_plots.polar(scale),
        siblings,
        forecast_plots.among_siblings([(it.serial, it.hours, it.used) for it in siblings])
        if siblings
        else None,
    )
