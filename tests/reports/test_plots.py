import plotly.graph_objects as go
import pytest

from reports import plots
from schemas.units import LengthUnit
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import lists


@pytest.fixture
def series(fleet):
    (line,) = lists.search_bearings(fleet, lists.BearingFilter("SB-0001A")).items
    return view_bearing(fleet, line.summary.bearing_id).condition.series[0]


@pytest.mark.parametrize(("axis", "last_x"), [("hours", 1713.7), ("date", "2026-11-30")])
def test_the_trend_is_a_valid_figure_with_its_warning_and_limit(series, axis, last_x):
    traces = {trace.name: trace for trace in go.Figure(plots.trend(series, LengthUnit.MM, axis)).data}
    assert (traces["Worst position"].x[-1], traces["Worst position"].y[-1]) == (last_x, 1.5)
    assert (traces["Warning 1.50 mm"].y, traces["Limit 2.00 mm"].y) == ((1.5, 1.5), (2, 2))


def test_a_sparklines_top_is_the_limit():
    assert plots.sparkline([[0, 0], [10, 1]], 0.5, 100, 40) == "0.0,40.0 100.0,20.0"
