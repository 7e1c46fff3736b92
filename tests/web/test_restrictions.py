from datetime import timedelta

import pytest

from schemas.errors import Refused
from schemas.findings import END_OF_LIFE
from tests.support.faults import decide, is_out, report, states
from tests.support.pdfs import text_of
from tests.web.test_calendar import events, token_of
from tracker import documents

WORDS = "16 t at most, <no> grab"


def restrict(ring, key, words=WORDS):
    return decide(ring, key, "restricted", restriction=words, review_on=ring.today + timedelta(30))


def test_a_ring_with_no_finding_is_restricted_and_the_words_are_wherever_people_work(ring, sign_in):
    person, bearing = sign_in("technician", qualified=True), f"/bearings/{ring.bearing}"
    form = person.get(bearing).click("Restrict").submit(restriction=WORDS, reason="Worn to 80 %")
    assert form.problems == "Date to review it is needed."
    assert "after today" in form.submit(review_on=str(ring.today)).problems
    page = form.submit(review_on=str(ring.today + timedelta(30)))
    assert (page.text_of(".standing h2"), states(ring)) == ("Attend", ["restricted"])

    technician = sign_in("technician")
    saved = technician.get(f"{bearing}/log").submit(task="regrease")
    for page in saved, *map(technician.get, (bearing, f"{bearing}/log", f"/machines/{ring.machine}")):
        assert page.text_of(".news > :first-child .restriction strong") == WORDS
    for url in "/due", "/machines", "/findings":
        assert WORDS in technician.get(url).text, url
    assert "not marked as a qualified person" in technician.get(f"{bearing}/restriction").text

    form = person.get(bearing).click("See why").click("Decide again")
    renewed = form.submit(ruling="restricted", review_on=str(ring.today + timedelta(60)), reason="No worse")
    assert WORDS in technician.get(bearing).text_of(".restriction")
    form = renewed.click("Decide again")
    assert "holds only with" in form.submit(ruling="monitor", restriction="8 t", reason="Better").problems
    form.submit(ruling="no_fault", reason="Measured again")
    assert WORDS not in technician.get(bearing).text_of(".news")


def test_it_lifts_no_stop_and_no_end_of_life(ring, sign_in):
    restrict(ring, report(ring))
    page = sign_in("viewer").machine("CR-1")
    assert is_out(ring)
    assert page.text_of(".news > :first-child h2") == "Stop"
    assert "Once it may run again" in page.text
    decide(ring, report(ring), "end_of_life")
    with pytest.raises(Refused, match="not lifted by a restriction"):
        restrict(ring, END_OF_LIFE)


def test_the_review_is_in_the_calendar_and_then_in_the_list(ring, sign_in):
    restrict(ring, report(ring, tag_out=False))
    token = token_of(ring.as_a("viewer"))
    (review,) = events(ring.ctx, token, "Review due")
    assert review.start == ring.today + timedelta(30)
    assert (states(ring.later(29)), states(ring.later(1))) == (["restricted"], ["review_due"])
    assert "Review due" in sign_in("viewer").get("/findings").text_of(".findings")


def test_the_report_of_the_machines_other_ring_has_the_words(ring):
    restrict(ring, report(ring, tag_out=False), "No grab")
    ring.fit("SB-2", meter=2000, position="Upper")
    assert "SB-1: Restricted: “No grab”" in text_of(documents.dossier(ring.ctx, ring.bearing).pdf())
