import csv
import io

import pytest

from schemas.register import SiteIn
from schemas.telematics import FeedIn, Secrets
from tracker.services.admin import audit
from tracker.services.register import sites
from tracker.telematics import feeds

MARKUP = '<img src=x onerror="alert(1)">'


def serials(page):
    return [link.get_text() for link in page.soup.select("a.name")]


def test_a_fleet_can_be_built_from_nothing(ctx, sign_in):
    manager = sign_in("manager")
    manager.get("/").click("Add a machine").click("Add a site").submit(name="Quay", time_zone="Europe/Oslo")
    machine = manager.get("/machines/new").submit(name="Crane 1", type="Portal")
    form = machine.click("Install a bearing")
    assert "ball or roller" in form.submit(serial="A1", model="MTE-730").problems
    page = form.submit(serial="A1", model="11.45.1250", installed_on="2026-11-30", meter_at_install="0")
    assert "011.45.1250" in page.text
    assert "The tilt clearance has no baseline" in page.text
    assert audit.check(ctx).problems == []


def test_a_swapped_bearing_goes_to_store_and_is_refitted(manager):
    swap = manager.bearing("SB-0001A").click("Swap")
    swap.submit(meter_at_removal="3070", keep_as_spare="True", serial="NEW-1", model="011.45.1250")
    assert serials(manager.get("/bearings?where=stored")) == ["SB-0001A"]
    assert "Rust protection" in manager.bearing("SB-0001A").text_of("#tasks")
    manager.bearing("SB-0004A").click("Remove").submit()
    refit = manager.bearing("SB-0001A").click("Install")
    page = refit.submit(machine_id=refit.option("CR-0004"))
    assert "has run 1,717.8 h" in page.text
    assert "75 % of the limit" in page.text


def test_a_lay_up_pauses_all_but_the_greasing_until_the_return(manager):
    manager.machine("CR-0003").click("Lay up").submit()
    assert manager.get("/due?q=CR-0003").text_of(".task-name strong") == "Regrease"
    manager.machine("CR-0003").click("Return to work").submit()
    assert "Bolt check" in manager.get("/due?q=CR-0003").text


def test_an_own_task_can_be_set_explained_and_logged(manager):
    rules = manager.machine("CR-0001").click("Intervals and limits")
    rules.click("Set an interval").submit(task="*", own="Gear grease", every_h="250", source="Manual, page 7")
    page = manager.bearing("SB-0001A")
    assert "Every 250 h (set on the machine: Manual, page 7)" in page.text
    assert "250 h left" in page.click("Log gear grease").submit().text


def test_a_raised_limit_needs_a_qualified_person_to_clear_end_of_life(manager, sign_in):
    manager.bearing("SB-0005A").click("Bearing SB-0005A").click("Change").submit(
        increase="3", source="Bulletin"
    ).submit(confirmed="True")
    assert "at end of life" in manager.bearing("SB-0005A").text
    verdict = sign_in("technician", qualified=True).bearing("SB-0005A").click("Condemn or clear it")
    lifted = verdict.submit(end_of_life="0", note="The maker's bulletin")
    assert lifted.text_of(".standing h2") == "Attend"
    assert "end of life" not in lifted.text_of(".reasons")


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(manager):
    first, second = (manager.machine("CR-0001").click("Edit") for _ in range(2))
    first.submit(name="One")
    told = second.submit(name="Two")
    assert (told.status, told.values()["name"]) == (409, "Two")
    assert "Theirs: “One”" in told.text
    assert told.submit(**{"keep.name": "mine"}).text_of("h1") == "Two"


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("0012b", ["SB-0012B"]),
        ("sb0003", ["SB-0003A"]),
        ("slew ring cr-0005", ["SB-0005A"]),
        ("qwc", ["SB-0008A"]),
        ("%25", []),
    ],
)
def test_search_takes_parts_and_the_trades_words(manager, query, found):
    assert serials(manager.get(f"/bearings?q={query}")) == found


def test_each_count_on_the_fleet_page_is_the_length_of_its_list(manager):
    for count in manager.get("/").soup.select("a.count, .tallies a[href^='/bearings']"):
        rows = manager.get(count["href"]).soup.select("tbody tr:has(a.name)")
        assert len(rows) == int(count.strong.get_text().split()[0]), count["href"]


def test_a_task_never_recorded_asks_for_its_date_rather_than_counting_hours(manager):
    page = manager.get("/due?q=SB-0006A")
    assert "No record" in page.text
    assert "h overdue" not in page.text
    assert page.click("Enter the last known date").values()["day"] == ""


def test_names_stay_text_in_pages_and_exports(manager):
    most_worn = manager.get("/").soup.select_one("a.name[href^='/bearings/']")["href"]
    page = manager.get(most_worn).click("Edit").submit(serial=f"={MARKUP}", note=MARKUP)
    for each in page, manager.get("/"), manager.get("/due"), manager.get("/settings/changes"):
        assert MARKUP in each.text
        assert not each.soup.select("[onerror]")
    rows = list(csv.reader(io.StringIO(manager.client.get("/bearings/export.csv?q=img").text)))
    assert [row[0] for row in rows[1:]] == [f"'={MARKUP}"]


def test_a_moved_bearing_does_not_name_the_site_that_it_left(ring, sign_in):
    north = ring.view().site.id
    ring.later(1).remove(2010)
    ring.add_machine("EX-9", site=ring.add_site("South yard"))
    ring.refit(meter=0)
    manager = sign_in("manager", "South yard")
    sites.edit_site(ring.ctx, north, SiteIn(name="Old yard", time_zone="UTC"))
    assert "a change at another site" in manager.bearing("SB-1").text
    paths = f"/bearings/{ring.bearing}", f"/rules/bearing/{ring.bearing}", "/settings/changes/export.csv"
    for text in (manager.client.get(path).text for path in paths):
        assert [name in text for name in ("South yard", "another site", "CR-1", "North yard")] == [1, 1, 0, 0]


def test_only_an_administrator_sees_a_feeds_address_among_the_changes(ring, sign_in):
    feed = FeedIn(name="Feed", address="https://feed.invalid/fleet/1", sign_in="basic", user_name="yard")
    feeds.add_feed(ring.ctx, feed, Secrets(password="An invented password"))
    people = sign_in("admin"), sign_in("admin", "North yard"), sign_in("manager")
    seen = ["feed.invalid" in it.client.get("/settings/changes/export.csv").text for it in people]
    assert seen == [True, False, False]


def test_an_outside_person_passes_a_condemned_ring_as_refurbished(ring, sign_in):
    ring.set_limit("machine_type", increase=1)
    ring.measure(0.4)
    ring.later(60).measure(1.5, meter=2400)
    ring.later(1).remove()
    page = sign_in("manager").get(f"/bearings/{ring.bearing}/refit")
    page = page.submit(machine_id=str(ring.machine), refurbished=True, refurbished_reason="Reground")
    assert "Only a qualified person" in page.problems
    page = page.submit(outside_name="An invented examiner", outside_firm="Invented Surveys")
    assert "Reground" in page.submit(confirmed=True).text
    assert ring.state() == "no_baseline"
