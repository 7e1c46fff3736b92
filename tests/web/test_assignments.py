"""The pages that assign a machine or a site, and the job sheet."""

from tests.support.assigning import three_cranes
from tests.support.faults import report


def test_a_manager_assigns_on_the_pages_and_the_sheet_has_stops_first(yard, sign_in):
    cranes = three_cranes(yard)
    manager, fitter = sign_in("manager"), sign_in("technician", "North yard")
    assert fitter.email not in manager.get(f"/machines/{cranes['A']}/assign").text
    manager.get(f"/settings/sites/{yard.site}").click("Assign").submit(assignee=manager.email)
    form = manager.get(f"/machines/{cranes['B']}").click("Assign")
    assert "Assigned to The manager, with its site" in form.text
    shown = form.submit(assignee=fitter.email)
    assert "Assigned to The technician" in shown.text_of(".lead")
    assert "Machine B assigned to The technician" in shown.text
    assert form.submit(assignee=manager.email).status == 409
    assert "The technician" in manager.get(f"/machines?assignee={fitter.email}").text_of("tbody")

    report(yard, tag_out=True)
    work = fitter.get("/due")
    assert (work.text_of(".place h2"), work.text_of(".places > .hint")) == ("B C", "My jobs Other jobs")
    assert work.click("Print a job sheet").text_of(".job-sheet h2") == "C B"
    own = fitter.get(f"/due/sheet?assignee={fitter.email}")
    assert (own.text_of(".job-sheet h2"), own.text_of(".sheet-stops")) == ("B", "Do not use: C")
    assert "Last meter 500 h on 3 Jun 2024" in own.text
