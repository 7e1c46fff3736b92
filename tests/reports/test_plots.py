"""The plots say what the table and the text say."""

import random
import re
from xml.etree import ElementTree

import plotly.graph_objects as go
import pytest

from reports import plots
from reports.axes import as_number
from reports.forecast_plots import among_siblings, polar
from reports.pdf.drawing import as_svg, for_a_page
from reports.trend_plot import trend
from reports.wear_scale import WearScale
from reports.wear_words import growth
from schemas.forecast import Range
from schemas.units import LengthUnit
from schemas.wear import WearMark
from tests.support.paper_yard import PaperYard
from tracker.queries.siblings import shares_of
from tracker.queries.trends import trends_of
from tracker.rules.forecast.tracks import history_of

POSITIONS = "0", "90", "180", "270"


def measured(*tests, **limit):
    """A ring that was measured when new, and then every year and 2,000 h."""
    ring = PaperYard("2020-01-01")
    ring.add_machine()
    ring.fit(meter=0)
    if limit:
        ring.set_limit(**limit)
    for year, readings in enumerate(tests):
        ring.later(365 if year else 0).measure(readings, meter=2000 * year)
    return ring


def scale_of(ring, unit=LengthUnit.MM):
    return WearScale.of(ring.series(), unit)


def traces(figure):
    """Each trace by its name, but the level lines as "Limit" and "Warning"."""
    return {re.sub(r"^(Limit|Warning) .*", r"\1", it["name"]): it for it in figure["data"]}


def test_one_limit_for_all_positions_is_drawn_as_a_length():
    scale = scale_of(measured([0.4, 0.5, 0.4, 0.4], [0.9, 2.0, 1.0, 1.0], increase=2))
    for axis, last_x in ("hours", 2000), ("date", "2020-12-31"):
        drawn = {it.name: it for it in go.Figure(trend(scale, axis, (), None)).data}
        assert (drawn["Worst position"].x[-1], drawn["Worst position"].y[-1]) == (last_x, 1.5)
        assert (drawn["Warning 1.50 mm"].y, drawn["Limit 2.00 mm"].y) == ((1.5, 1.5), (2, 2))


def test_positions_with_different_limits_are_drawn_as_shares_of_them():
    scale = scale_of(measured([0.3, 0.8, 0.4, 0.5], [1.52, 1.68, 1.1, 1.2], absolute=2))
    figure = trend(scale, "hours", (), Range(2500, 2800, 3300))
    drawn = traces(figure)
    assert figure["layout"]["yaxis"]["title"]["text"] == "Limit used (%)"
    assert drawn["Most likely"]["y"] == pytest.approx([73.33, 100], abs=0.01)
    assert scale.position_texts(scale.points[-1])["0"] == "0° 1.22 mm (71 %)"
    assert go.Figure(polar(scale)).data[0].r[:2] == pytest.approx([71.76, 73.33], abs=0.01)


def test_a_far_forecast_is_cut_off_where_the_axis_ends():
    scale = scale_of(measured(0.4, 0.47, 0.54, increase=2))
    drawn = traces(trend(scale, "hours", (), Range(5000, 40_000, 400_000)))
    assert drawn["Most likely"]["x"] == [4000, 7600]
    assert drawn["Most likely"]["y"] == pytest.approx([0.14, 0.14 + 1.86 / 10])
    assert drawn["80 % range"]["x"] == [4000, 5000, 7600, 7600, 4000]


def test_the_straight_trend_is_the_least_squares_line_and_stops_at_the_limit():
    scale = scale_of(measured(0.4, 1.0, 1.3, increase=1))
    line = traces(trend(scale, "hours"))["Straight trend"]
    assert (line["x"], line["y"]) == (pytest.approx([0, 4222.2], abs=0.1), pytest.approx([0.05, 1]))


def test_a_ring_at_end_of_life_for_its_age_is_drawn_no_forecast():
    ring = measured(0.4, 0.6, 0.8, 1.0, increase=1)
    assert "80 % range" in traces(trends_of(ring.assessment(), scale_of(ring), ring.today)["hours"])
    ring.set_life(years=2)
    assert "80 % range" not in traces(trends_of(ring.assessment(), scale_of(ring), ring.today)["hours"])


def random_ring(chance):
    ring = PaperYard("2020-01-01")
    ring.add_machine()
    ring.fit(meter=0, day=chance.choice([ring.today, ring.today, ring.today, None]))
    limits = {"increase": chance.uniform(0.5, 3), "absolute": chance.uniform(0.7, 4), "multiple": 3}
    ring.set_limit(
        **dict(chance.sample(sorted(limits.items()), chance.choice([0, 1, 1, 1, 1, 2, 3]))),
        as_new=chance.choice([None, None, 0.3]),
        combine=chance.choice(["worst", "worst", "opposite_mean"]),
        warning_percent=chance.choice([50, 75]),
    )
    names = chance.choice([POSITIONS, POSITIONS, ("reading",)])
    now = {name: chance.choice([0, 0.3, 0.4, 0.5, 0.8]) for name in names}
    meter, pace = chance.choice([0, 0, 3000]), chance.choice([0, 0.02, 0.3, 0.6])
    for _ in range(chance.randint(1, 6)):
        ring.later(meter // 10 if not ring.facts().records else chance.choice([1, 90, 400]))
        read = chance.sample(names, len(names) - (len(names) > 1 and chance.random() < 0.25))
        ring.measure({name: round(now[name], 2) for name in read}, meter=meter)
        now = {name: max(0, mm + pace * chance.uniform(-0.2, 1)) for name, mm in now.items()}
        if chance.random() < 0.15:
            ring.later(1).move(off_at=meter, on_at=0)
            meter, now = 0, {name: mm + chance.uniform(0, 0.2) for name, mm in now.items()}
        else:
            meter += chance.choice([0, 20, 2000])
    return ring


def check_against_the_words(scale, figure):
    drawn, points = traces(figure), scale.points
    heights, last = drawn["Worst position"]["y"], points[-1]
    assert ("Limit" in drawn) == (last.used is not None)
    assert scale.used_text(last) in growth(last, scale.unit) or last.used is None
    for point, height, hover in zip(points, heights, drawn["Worst position"]["text"], strict=True):
        assert hover.startswith(f"{scale.increase_text(point)}, {scale.used_text(point).lower()}")
        assert max(scale.heights(point).values()) == pytest.approx(height)
        if not scale.is_share:
            assert height * scale.unit.mm == pytest.approx(point.increase_mm, abs=1e-6)
        if "Limit" in drawn:
            assert height / drawn["Limit"]["y"][0] == pytest.approx(point.used, abs=1e-4)
    assert "Most likely" not in drawn or scale.series.has_likely_date
    if "Limit" in drawn:
        limit = drawn["Limit"]["y"][0]
        assert 100 * drawn["Warning"]["y"][0] / limit == pytest.approx(scale.series.limits.warning_percent)
        for name in drawn.keys() & {"80 % range", "Most likely", "As early as"}:
            assert drawn[name]["y"][0] == heights[-1] == min(drawn[name]["y"])
            assert max(drawn[name]["y"]) <= limit + 1e-6


def check_the_frame(figure):
    left, right = map(as_number, figure["layout"]["xaxis"]["range"])
    bottom, top = figure["layout"]["yaxis"]["range"]
    for trace in figure["data"]:
        assert all(left <= as_number(x) <= right for x in trace["x"]), trace["name"]
        assert all(bottom <= y <= top for y in trace["y"]), trace["name"]
    xs = [as_number(x) for x in traces(figure)["Worst position"]["x"]]
    assert min(xs) == max(xs) or max(xs) - min(xs) >= (right - left) / 2
    ElementTree.fromstring(as_svg(figure))


def test_plot_table_and_text_agree_on_any_ring():
    kinds = set()
    for seed in range(150):
        chance = random.Random(seed)
        ring = random_ring(chance)
        assessment = ring.assessment()
        (series,) = assessment.condition.series
        scale, last = WearScale.of(series, chance.choice(list(LengthUnit))), series.last
        kinds.add((last.limit and last.limit.kind, last.at_least, scale.is_share))
        for figure in trends_of(assessment, scale, ring.today).values():
            check_against_the_words(scale, figure)
            check_the_frame(figure)
        if (round_the_ring := polar(scale)) and last.used is not None:
            drawn = traces(round_the_ring)
            assert max(drawn["Latest"]["r"]) / drawn["Limit"]["r"][0] == pytest.approx(last.used, abs=1e-4)
        history = history_of(assessment.facts, assessment.installations, series)
        if history.limit:
            shares = shares_of(history, last.least_allowance_mm[0], last.used)
            assert all(min(abs(it.used - each) for each in shares) < 1e-3 for it in scale.points), seed
    assert len(kinds) >= 12


def test_a_sibling_exactly_at_a_late_absolute_limit_keeps_its_earlier_shares():
    ring = PaperYard("2020-01-01")
    ring.add_machine()
    ring.fit(meter=0)
    ring.set_limit(absolute=2)
    for year, mm in enumerate((0.8, 1.4, 2.0), 1):
        ring.later(365).measure(mm, meter=1000 * year)
    it = ring.assessment()
    (series,) = it.condition.series
    history = history_of(it.facts, it.installations, series)
    assert shares_of(history, series.last.least_allowance_mm[0], 1) == [0.4, 0.7, 1]


def test_a_label_stays_text():
    scale, typed = scale_of(measured(0.4, 0.6, increase=1)), '<b>"A" & B</b>'
    figure = trend(scale, "hours", [WearMark(scale.points[0].day, 900, typed)])
    assert typed in ElementTree.fromstring(for_a_page(figure).area).itertext()
    (hover,) = among_siblings([(typed, [9], [0.5])])["data"][0]["text"]
    assert hover == '&lt;b&gt;"A" &amp; B&lt;/b&gt; (50 %)'


def test_a_sparklines_top_is_the_limit():
    assert plots.sparkline([[0, 0.25], [10, 0.5]], 0.5, 100, 40) == "0.0,30.0 100.0,20.0"
    assert plots.sparkline([[0, 0], [10, 0.5]], None, 100, 40) == "0.0,40.0 100.0,0.0"
