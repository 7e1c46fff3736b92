import pytest

from tests.support.faults import report
from tests.support.visitor import PASSWORD, Visitor
from tests.web.test_outbox import TAG_OUT, entry, send


@pytest.mark.parametrize(("role", "first"), [("technician", "/due"), ("manager", "/")])
def test_a_technician_starts_on_the_work_list_unless_they_asked_for_a_page(app, sign_in, role, first):
    person = sign_in(role)
    for asked, reached in ("/", first), ("/machines", "/machines"):
        assert Visitor(app).get(asked).submit(email=person.email, password=PASSWORD).url == reached
    assert person.get("/").url == "/"


def add_overdue(yard, name, site=None, positions=("",)):
    """Add a machine whose one job, on each bearing, is a late regrease."""
    yard.add_machine(name, site=site)
    for position in positions:
        yard.fit(meter=0, day="2025-11-01", position=position)
        yard.measure([0.4] * 4, meter=0, day="2025-11-01")
    yard.read(60)
    return yard.bearing


def test_every_kind_of_stop_is_named_first_and_one_line_is_on_its_machine(yard, sign_in):
    add_overdue(yard, "Late")
    add_overdue(yard, "Worn")
    yard.verdict(end_of_life=True)
    yard.add_machine("Emptied")
    yard.fit(meter=0)
    report(yard)
    yard.remove()
    add_overdue(yard, "Elsewhere", yard.add_site("South yard"))
    report(yard)
    page = sign_in("technician", "North yard").get("/due")
    assert [it.text for it in page.soup.select(".stops li")] == ["Emptied", "Worn"]
    places = {it.h2.text.strip(): it.select(".reason") for it in page.soup.select(".place")}
    assert list(places) == ["Worn", "Late", "Emptied"]
    assert ["end of life" in it.text for it in places["Worn"]] == [True]
    assert ["out of service" in it.text for it in places["Emptied"]] == [True]
    manager = sign_in("manager", qualified=True).get("/due")
    assert manager.click("Return to service").status == manager.click("3 open findings").status == 200


def test_the_next_job_is_on_this_machine_then_at_this_site_and_never_elsewhere(yard, sign_in):
    add_overdue(yard, "Elsewhere", yard.add_site("South yard"))
    add_overdue(yard, "Stopped")
    report(yard)
    bearing = add_overdue(yard, "Here", positions=("Upper", "Lower"))
    technician = sign_in("technician")
    page = technician.get(f"/bearings/{bearing}/log?task=regrease")
    offered = []
    for _ in range(2):
        card = page.submit(task="regrease", meter="60").soup.select_one("#next-job")
        offered.append((card.h3.text.strip(), "out of service" in card.text))
        page = technician.get(card.select_one(".primary")["href"])
    assert offered == [("Here", False), ("Stopped", True)]
    assert (
        page.submit(task="regrease", meter="60").text_of("#next-job h2")
        == "No other job is due at North yard"
    )


def test_much_held_bad_news_is_folded_and_stays_on_its_machine(yard, sign_in):
    viewer = sign_in("viewer")
    for name in "First", "Second":
        add_overdue(yard, name)
        assert send(viewer, entry(yard, "report", **TAG_OUT)).json["outcome"] == "held"
    page = sign_in("technician").get("/due")
    assert page.text_of(".bad-news summary") == "2 entries with bad news wait for review"
    assert ["tags the machine out" in it.text for it in page.soup.select(".place")] == [True, True]
