from io import BytesIO

from tests.support.faults import decide, report
from tests.support.pictures import sideways


def test_a_noise_is_reported_decided_and_the_machine_returned(ring, sign_in):
    form = sign_in("technician").machine("CR-1").click("Report a fault")
    assert form.submit().problems == "“What you noticed” needs an answer."
    page = form.submit(what="Knocks <b>twice</b>", tag_out="True", photos=(BytesIO(sideways()), "seal.jpg"))
    assert page.text_of(".standing h2") == "Stop"
    assert "Tagged out: Knocks <b>twice</b>" in page.text_of(".standing")
    assert "Have a qualified person decide" in page.text_of(".standing")

    person = sign_in("technician", qualified=True)
    assert "cannot return until" in person.machine("CR-1").click("Return to service").text
    finding = person.machine("CR-1").click("See the finding")
    assert ("Knocks <b>twice</b>" in finding.text, len(finding.soup.select(".photos img"))) == (True, 1)
    refused = finding.click("Decide").submit(ruling="repair", reason="A loose guard")
    assert refused.problems == "Date for the repair is needed."
    decided = refused.submit(repair_by="2025-12-24")
    assert "Repair by 24 Dec 2025" in decided.text
    returned = decided.click("Return to service").submit(reason="The guard is off")
    assert returned.text_of(".standing h2") == "Attend"
    assert "is to be repaired by 24 Dec" in returned.text


def test_it_is_on_every_page_that_someone_would_work_from(ring, sign_in):
    report(ring)
    technician = sign_in("technician")
    bearing = f"/bearings/{ring.bearing}"
    for url in "/", "/due", "/machines?stopped=1", f"/machines/{ring.machine}", bearing, f"{bearing}/log":
        text = technician.get(url).text.lower()
        assert "out of service" in text, url
        assert "open finding" in text or "waits for a decision" in text, url
    assert technician.get(f"{bearing}/log").click("Report a fault").status == 200


def test_the_list_filters_by_state_and_site(ring, sign_in):
    report(ring, "Knock")
    decide(ring, report(ring, "Weep"), "monitor")
    decide(ring, report(ring, "Squeak"), "no_fault")
    viewer = sign_in("viewer")
    for query, expected in {
        "": ["Knock", "Weep"],
        "state=monitor": ["Weep"],
        "state=closed": ["Squeak"],
        "state=all": ["Knock", "Weep", "Squeak"],
        f"site={ring.add_site('South')}": [],
    }.items():
        assert viewer.get(f"/findings?{query}").text_of(".findings small + small").split() == expected


def test_a_finding_that_never_was_is_not_found(ring, sign_in):
    viewer = sign_in("viewer")
    for url in f"/bearings/{ring.bearing}/findings/%00", f"/bearings/{10**30}/findings/end-of-life":
        assert viewer.get(url).status == 404
