import csv
import json

from tracker.queries import bearing
from tracker.rules.forecast import outlook
from tracker.services.admin import forecast_updates


def traces(page):
    return {
        trace["name"]: trace
        for plot in page.soup.select(".plot script")
        for trace in json.loads(plot.string)[0]["data"]
    }


def test_a_bearing_shows_its_forecast_and_what_it_rests_on(fleet, manager):
    forecast_updates.catch_up(fleet)
    page = manager.bearing("SB-0006A")
    for words in (
        "most likely in",
        "could be as early as",
        "The forecast rests on",
        "similar bearing",
        "order it",
        "one other ring of this model over the same hours",
    ):
        assert words in page.text
    drawn = traces(page)
    assert {"80 % range", "Latest", "This bearing", "Same model"} < drawn.keys()
    limit = next(trace for name, trace in drawn.items() if name.startswith("Limit "))
    assert drawn["Worst position"]["y"][-1] < drawn["Most likely"]["y"][-1] <= limit["y"][0]
    assert drawn["Most likely"]["x"][-1] <= limit["x"][-1]


def test_a_bearings_page_reads_the_stored_forecast_and_says_what_a_new_one_would(fleet, manager, monkeypatch):
    forecast_updates.catch_up(fleet)
    with monkeypatch.context() as patch:
        patch.setattr(bearing, "forecasts_in", lambda summary: {})
        worked_out = manager.bearing("SB-0006A").text
    monkeypatch.delattr(outlook, "forecast")
    monkeypatch.delattr(outlook, "is_accelerating")
    assert manager.bearing("SB-0006A").text == worked_out


def test_the_plan_takes_a_lead_time_and_price_and_exports(manager):
    plan = manager.get("/").click("The plan")
    assert "Order now" in plan.text
    form = plan.click("Lead time 12 months, assumed")
    assert form.submit(lead_months="0").problems == "Lead time must be at least 1."
    plan = form.submit(lead_months="6", price="12 000", currency="=EUR")
    assert "Lead time 6 months" in plan.text
    rows = list(csv.DictReader(plan.click("CSV file of the plan").response.text.splitlines()))
    assert len(rows) == 14
    assert {row["currency"] for row in rows} - {""} == {"'=EUR"}
    assert "Q4 2026" in plan.click("CSV file of the quarters").response.text


def test_siblings_at_other_sites_are_not_named(fleet, sign_in):
    forecast_updates.catch_up(fleet)
    visitor = sign_in("viewer", "Yard 1")
    seen = {link.get_text() for link in visitor.get("/bearings").soup.select("a.name")}
    for serial in seen:
        drawn = json.dumps(traces(visitor.bearing(serial)))
        assert {word.strip('",[]') for word in drawn.split() if "SB-" in word} <= seen
