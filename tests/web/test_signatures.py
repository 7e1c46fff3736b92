"""A signature covers the checklist and its visit's bolt check and clearance, as they were."""

from datetime import date

import pytest

from schemas.records import Work
from tests.imports.test_workbook import assert_carried
from tests.support.pdfs import text_of
from tests.support.yard import clearance
from tests.web.test_inspections import ALL_WELL
from tests.web.test_outbox import amend, entry, send
from tracker.queries.bearing import bearing_records, view_bearing
from tracker.rules.findings.inspections import counted_inspections

DAY = date(2025, 12, 9)
VISIT = ALL_WELL | {"task": ["inspection", "bolt_check", "clearance"], "at.0": "0.5", "signed": "True"}


@pytest.fixture
def signer(ring, sign_in):
    ring.set_limit(increase=1.5)
    ring.measure({"0": 0.4})
    ring.on(DAY)
    return sign_in("technician")


def id_of(ring, kind):
    return next(
        it.record.id for it in bearing_records(ring.ctx, ring.bearing).items if it.record.kind == kind
    )


def counts(ring):
    return bool(counted_inspections(ring.view().history.assessment.facts))


def page_and_report(ring, visitor):
    page = visitor.get(f"/records/{id_of(ring, 'inspection')}/inspection")
    return page.text, text_of(visitor.client.get(page.soup.find("a", string="PDF")["href"]).data)


def test_a_result_changed_in_a_held_entry_shows_both_names_and_waits_for_the_signer(ring, signer, sign_in):
    send(signer, entry(ring, meter="lots", **VISIT | {"seals.result": "deficient"}))
    manager = sign_in("manager", qualified=True)
    amend(manager.get("/held/1/store"), **{"Hour meter (h)": "2010", "Seals": "satisfactory"})
    for text in page_and_report(ring, manager):
        assert "Signed by The technician. Afterwards:" in text
        assert "while it was held (Seals: Deficient → Satisfactory)" in text
        assert "Incomplete inspection" in text
    assert not counts(ring)
    signer.get(f"/records/{id_of(ring, 'inspection')}/correct").submit(reason="I agree", signed="True")
    assert counts(ring)


def test_a_held_fault_and_an_amended_inspection_come_whole_through_the_workbook(
    ring, signer, sign_in, open_another
):
    send(signer, entry(ring, meter="lots", **VISIT | {"seals.result": "deficient"}))
    amend(sign_in("manager").get("/held/1/store"), **{"Hour meter (h)": "2010"})
    assert_carried(ring.ctx, other := open_another())
    findings = [[it.key for it in view_bearing(each, 1).history.findings] for each in (ring.ctx, other)]
    assert (len(findings[0]), findings[0], counts(ring)) == (1, findings[1], True)


def test_a_manager_who_corrects_it_never_becomes_its_signer(ring, signer, sign_in):
    send(signer, entry(ring, **VISIT))
    manager, id_ = sign_in("manager"), id_of(ring, "inspection")
    manager.get(f"/records/{id_}/correct").submit(note="Windy", reason="Added")
    assert counts(ring)
    manager.get(f"/records/{id_}/correct").submit(reason="It has none", **{"seals.result": "not_applicable"})
    assert (counts(ring), ring.record(id_).current.detail.signature.name) == (False, "The technician")
    (row,) = (
        it for it in manager.get(f"/bearings/{ring.bearing}").soup.select("#history tr") if id_ in str(it)
    )
    assert row.select_one("[data-label=By]").text == "The technician"
    signer.get(f"/records/{id_}/correct").submit(reason="So it is", signed="True")
    assert counts(ring)


@pytest.mark.parametrize(
    ("kind", "detail", "still_counts"),
    [
        ("clearance", clearance({"0": 0.6}), True),
        ("clearance", clearance({"0": 2.0}), False),
        ("work", Work(task="bolt_check", loose_bolts=True), False),
        ("work", Work(task="regrease"), False),
        ("work", None, False),
    ],
)
def test_a_change_to_its_visit_shows_and_one_against_the_checklist_undoes_it(
    ring, signer, kind, detail, still_counts
):
    send(signer, entry(ring, **VISIT))
    if detail:
        ring.correct(id_of(ring, kind), detail=detail, confirmed=True)
    else:
        ring.withdraw(id_of(ring, kind))
    text = signer.get(f"/records/{id_of(ring, 'inspection')}/inspection").text
    assert (counts(ring), f"Afterwards: {ring.ctx.actor.name}" in text) == (still_counts, True)


@pytest.mark.parametrize(("form", "is_complete"), [({}, True), ({"checklist": "2"}, False)])
def test_only_an_entry_from_an_older_form_needs_no_clearance_test(ring, sign_in, form, is_complete):
    visitor = sign_in("technician")
    ring.on(DAY)
    send(visitor, entry(ring, task="inspection", signed="True", **ALL_WELL | form))
    assert counts(ring) == is_complete
    assert {"No clearance test was made" in text for text in page_and_report(ring, visitor)} == {
        not is_complete
    }
    record, bearing = f"/records/{id_of(ring, 'inspection')}", f"/bearings/{ring.bearing}"
    texts = [visitor.get(url).text for url in (record, bearing, f"/machines/{ring.machine}")]
    texts += [visitor.client.get(f"{bearing}/history.csv").text]
    texts += [text_of(visitor.client.get(f"{bearing}/dossier.pdf").data)]
    assert {"Inspection, no deficiency" in text for text in texts} == {is_complete}
    assert visitor.get(f"{record}/inspection").soup.select_one(".standing")


def test_no_correction_turns_other_work_into_an_inspection(ring, signer):
    signer.get(f"/bearings/{ring.bearing}/log").submit(task="regrease")
    page = signer.get(f"/records/{id_of(ring, 'work')}/correct")
    assert "cannot become an inspection" in page.submit(task="inspection", reason="Slip").problems
