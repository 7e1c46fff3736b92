"""The plots on a bearing's page."""

from dataclasses import dataclass
from typing import ClassVar

from reports import forecast_plots, mark_words, rate_words
from reports.pdf.drawing import Drawing, for_a_page
from reports.plots import Figure
from reports.trend_marks import COLOURS
from reports.wear_scale import WearScale
from schemas.orientation import Orientation
from schemas.units import LengthUnit
from schemas.wear import MarkKind, Series
from tracker.queries.bearing import BearingView
from tracker.queries.siblings import Sibling, siblings_of
from tracker.queries.trends import trends_of
from tracker.rules.wear.rates import compare_rates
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
    rate: str
    marks: list[tuple[str, str, str]]
    switches: dict[MarkKind, str]
    """The kinds of mark that are on a trend, each with its colour."""
    orientation: Orientation
    NO_CAUSE: ClassVar = mark_words.NO_CAUSE


def _rate(series: Series, found: list[Sibling], unit: LengthUnit) -> str:
    """Say nothing of a ring that has no sibling, or only its baseline."""
    if len(found) < 2 or len(series.points) < 2:
        return ""
    if series.doubt:
        return rate_words.IN_DOUBT
    rates = compare_rates(found[0].worn, [it.worn for it in found[1:] if not it.is_doubted])
    return rate_words.against_siblings(rates, unit) if rates else rate_words.TOO_LITTLE


def figures_of(view: BearingView, series: Series, *, trend_only: bool = False) -> WearFigures:
    """`trend_only` leaves out all that needs Plotly: the second axis, the polar plot and the siblings.

    It leaves out the marks that are slow to find, too.
    """
    scale = WearScale.of(series, ctx().actor.units.length)
    marks = None if trend_only else view.marks
    trends = trends_of(view.history.assessment, scale, view.today, marks)
    if trend_only:
        trends = dict(list(trends.items())[:1])
    found = [] if trend_only else siblings_of(ctx(), view.bearing, series.method)
    limited = [it for it in found if it.used]
    siblings = limited if len(limited) > 1 and limited[0] is found[0] else []
    drawn = {it.get("name") for figure in trends.values() for it in figure["layout"]["shapes"]}
    measured_in = next(it for it in view.history.installations if it.id == series.points[-1].installation_id)
    orientation = Orientation.of(measured_in)
    return WearFigures(
        scale,
        {f"By {axis}": figure for axis, figure in trends.items()},
        [for_a_page(figure) for figure in trends.values()],
        None if trend_only else forecast_plots.polar(scale, orientation),
        siblings,
        forecast_plots.among_siblings([(it.serial, it.hours, it.used) for it in siblings])
        if siblings
        else None,
        _rate(series, found, scale.unit),
        [mark_words.row(it) for it in marks or ()],
        {kind: colour for kind, colour in COLOURS.items() if kind in drawn},
        orientation,
    )
