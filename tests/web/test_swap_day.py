"""An entry whose form was for a ring that has been swapped."""

import pytest

from schemas.standing import Standing
from tests.services.records.test_moves import moved
from tests.web.test_outbox import TAG_OUT, entry, send
from tracker.queries.bearing import bearing_records
from tracker.queries.held import open_entries
from tracker.store import histories

ATTENDED = {"entry.attended": "True"}
LOOSE = {"task": "bolt_check", "outer.loose": "3"}


@pytest.fixture
def author(ring, sign_in):
    ring.on("2025-12-09")
    return sign_in("technician", "North yard")


def swap(ring):
    old = ring.bearing
    ring.remove(2100, spare=True)
    return old, ring.fit("SB-NEW", meter=2100)


def kinds(ring, bearing):
    lines = bearing_records(ring.ctx, bearing).items
    found = (it.record for it in lines if not it.record.withdrawn and str(it.record.day) > "2025-12-01")
    return sorted(it.kind for it in found if it.kind not in ("storage", "reading"))


def findings(ring, bearing):
    return sum(it.is_open for it in ring.view(bearing).history.findings)


@pytest.mark.parametrize("chosen", [0, 1])
def test_work_counts_on_neither_ring_until_its_author_says_which(ring, author, chosen):
    fields = entry(ring, task="regrease")
    rings = swap(ring)
    answers = [send(author, fields).json for _ in range(2)]
    assert [(it["outcome"], it["question"]) for it in answers] == [("held", "Which ring was it?")] * 2
    assert [kinds(ring, it) for it in rings] == [[], []]
    assert ring.view().standing.standing is not Standing.GOOD
    page = author.get("/due").click("Which ring was it?")
    assert "Choose the ring" in page.submit().problems
    page.submit(bearing_id=rings[chosen])
    again = send(author, fields).json
    assert (again["outcome"], author.client.get(again["next"]).status_code) == ("stored", 200)
    assert (kinds(ring, rings[chosen]), kinds(ring, rings[1 - chosen])) == (["work"], [])
    assert open_entries(ring.ctx) == []


@pytest.mark.parametrize(("days_later", "left_on_the_other"), [(0, 0), (1, 1)])
def test_bad_news_acts_on_both_rings_and_is_lifted_only_by_a_prompt_answer(
    ring, author, days_later, left_on_the_other
):
    fields = entry(ring, **LOOSE)
    old, new = swap(ring)
    question = send(author, fields).json["next"]
    assert (findings(ring, old), findings(ring, new)) == (1, 1)
    ring.later(days_later)
    author.get(question).submit(bearing_id=new)
    assert (findings(ring, old), findings(ring, new)) == (left_on_the_other, 1)


def test_a_tag_out_stops_the_machine_before_and_after_the_answer(ring, author):
    fields = entry(ring, "report", **TAG_OUT)
    old, _ = swap(ring)
    question = send(author, fields | ATTENDED, "photos").json["next"]
    assert ring.view().standing.standing is Standing.STOP
    author.get(question).submit(bearing_id=old)
    assert ring.view().standing.standing is Standing.STOP


def test_a_worn_reading_of_the_old_ring_is_stored_once_and_never_becomes_the_new_ones_baseline(ring, author):
    ring.set_limit(increase=1.5)
    ring.measure(0.4, day="2025-11-30")
    fields = entry(ring, task="clearance", method="tilt", unit="mm", **{"at.reading": "2.4"})
    old, new = swap(ring)
    question = send(author, fields).json["next"]
    assert ring.state(old) == "end_of_life"
    author.get(question).submit(bearing_id=old)
    assert (kinds(ring, old), kinds(ring, new), ring.state(old)) == (["clearance"], [], "end_of_life")


def test_an_author_at_the_form_mends_a_slip_before_being_asked(ring, author):
    fields = entry(ring, task="regrease", meter="lots") | ATTENDED
    swap(ring)
    assert (send(author, fields).json["outcome"], open_entries(ring.ctx)) == ("refused", [])


def test_a_form_posted_without_scripts_is_asked_too(ring, author):
    form = author.get(f"/bearings/{ring.bearing}/log?task=regrease")
    old, new = swap(ring)
    form.submit().submit(bearing_id=new)
    assert (kinds(ring, old), kinds(ring, new)) == ([], ["work"])


def test_nothing_is_asked_of_a_meter_an_earlier_day_or_what_was_stored_before_the_swap(ring, author):
    stored = entry(ring, task="regrease")
    send(author, stored)
    others = entry(ring, meter="2100"), entry(ring, task="regrease", day="2025-12-08")
    swap(ring)
    assert [send(author, it).json["outcome"] for it in (stored, *others)] == ["stored"] * 3


def test_a_manager_must_choose_the_ring_and_a_colleague_cannot(ring, author, sign_in):
    fields = entry(ring, task="regrease", note="Private words")
    _, new = swap(ring)
    question = send(author, fields).json["next"]
    assert "Private words" not in sign_in("technician").get(question).text
    page = sign_in("manager").get("/held").click("Work on CR-1").click("Amend and store")
    assert page.submit().problems
    page.submit(bearing_id=new)
    assert kinds(ring, new) == ["work"]


def test_the_answer_says_that_a_meter_value_waits_for_review(ring, author):
    assert "review" not in send(author, entry(ring, "meter", meter="2100", day="2025-12-08")).json
    answer = send(author, entry(ring, task="regrease", meter="210")).json
    assert answer["outcome"] == "stored"
    assert answer["review"].startswith("The meter value waits for review. ")


@pytest.mark.parametrize("chosen", [0, 1])
def test_a_tag_out_that_a_manager_stores_leaves_one_finding_and_one_stop(ring, author, sign_in, chosen):
    fields = entry(ring, "report", **TAG_OUT)
    rings = swap(ring)
    send(author, fields)
    ring.later(1)
    sign_in("manager").get("/held").click("Work on CR-1").click("Amend and store").submit(
        bearing_id=rings[chosen]
    )
    assert (findings(ring, rings[chosen]), findings(ring, rings[1 - chosen])) == (1, 0)
    assert ring.view().standing.standing is Standing.STOP
    with ring.ctx.read() as tx:
        (stop,) = histories.load(tx.session, rings).stops[ring.machine]
    assert stop.finding in [it.key for it in ring.view(rings[chosen]).history.findings if it.is_open]


def test_a_record_that_was_moved_keeps_one_line_in_the_history_that_it_left(ring, author):
    work = ring.log("regrease", meter=2100)
    old, new = swap(ring)

    def lines(path):
        rows = author.get(path).soup.select(f'#history tr:has(a[href$="{work}"])')
        return ["Moved away" in row.get_text() for row in rows]

    for to, left in (new, old), (old, new), (new, old):
        moved(ring, work, to)
        assert (lines(f"/bearings/{left}"), lines(f"/bearings/{to}")) == ([True], [False])
        assert lines(f"/machines/{ring.machine}") == [False]
