from datetime import timedelta

import pytest

from schemas.errors import Refused
from schemas.findings import END_OF_LIFE
from tests.support.faults import decide, is_out, report, states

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
