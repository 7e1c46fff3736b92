"""A bearing's wear with its forecast, as the page and the dossier both draw it."""

from reports import forecast_plots, plots
from schemas.units import LengthUnit
from schemas.wear import Series
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import changes_of
from tracker.rules.forecast.outlook import band_of


def trends_of(assessment: Assessment, series: Series, unit: LengthUnit) -> dict[plots.Axis, plots.Figure]:
    events = changes_of(assessment.facts, assessment.installations)
    band = band_of(series.outlook, assessment.installations[-1]) if series.outlook else []
    axes: list[plots.Axis] = ["hours", "date"] if plots.has_hours(series) else ["date"]
    return {
        axis: forecast_plots.with_band(plots.trend(series, unit, axis, events), series, band, unit, axis)
        for axis in axes
    }
