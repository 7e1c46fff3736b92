from dataclasses import replace

import pytest

from schemas.commissioning import Checklist, Commissioning
from schemas.errors import NotFound
from schemas.findings import DecisionIn, FaultReport
from schemas.inspections import Answer, ChecklistItem, RingFaults
from schemas.records import Visit, Work
from schemas.units import Units
from tests.support import duties
from tests.support.pdfs import images_of, inspect, pages_of, text_of
from tests.support.pictures import UPRIGHT, quarters, sideways
from tests.support.yard import ROLLER, clearance
from tracker import documents
from tracker.core.photo_files import prepare
from tracker.queries.findings import view_finding
from tracker.services.records import commissioning, findings, visits


def dossier(yard):
    return documents.dossier(yard.ctx, yard.bearing).pdf()


def report(yard, record_id):
    return documents.inspection_report(yard.ctx, record_id).pdf()


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


@pytest.fixture
def inspected(ring):
    """The id of an inspection that found a torn seal and a loose bolt."""
    ring.set_limit(increase=2)
    ring.measure([0.4] * 4, meter=2000)
    photo = prepare(sideways())
    seals = Answer(result="deficient", note="Torn lip #emph[x] $", photos=[photo.id])
    bolts = Work(task="bolt_check", bolts=[RingFaults(ring="outer", loose=[3, 7])])
    worn = clearance([0.9, 0.5, 0.5, 0.5])
    answers = {"seals": seals, "fasteners": Answer(result="deficient", note="Two loose")}
    return inspect(ring.later(200), bolts, worn, photos=[photo], meter=2900, **answers)


def test_an_inspection_report_has_the_whole_visit(ring, inspected):
    person, key = ring.as_a("technician", qualified=True), f"{inspected}-seals"
    seen = view_finding(ring.ctx, ring.bearing, key).finding.revision
    findings.decide(
        person.ctx, ring.bearing, key, DecisionIn(ruling="monitor", reason="No dirt yet", seen=seen)
    )
    assert not lacking(
        text_of(report(ring, inspected)),
        *("SB-1", "CR-1", "North yard", "2,900 h", "The inspection is complete", "Torn lip #emph[x] $"),
        *("outer ring: bolts 3 and 7 loose", "grown by 0.50 mm: 25 % of the limit", "Source: Service manual"),
        *(
            "Open: monitored",
            "No dirt yet",
            "Open: undecided",
            "Signed by Command line, Admin 18 Jun 2026, 12:00 UTC",
        ),
    )


def test_a_sideways_photo_is_upright_in_both_documents(ring, inspected):
    for pdf in report(ring, inspected), dossier(ring):
        assert {tuple(quarters(image)) for image in images_of(pdf)} == {tuple(UPRIGHT)}


def test_a_correction_shows_before_and_after_and_keeps_the_photo_it_dropped(ring, inspected):
    was = ring.record(inspected).current.detail
    answers = was.answers | {ChecklistItem.SEALS: Answer(result="satisfactory")}
    ring.as_a("manager", qualified=True).correct(
        inspected, detail=was.model_copy(update={"answers": answers}), reason="Wrong crane"
    )
    # The dossier prints the dropped photo with its finding, which is kept.
    for pdf, caption in (report(ring, inspected), "version 1 of 2"), (dossier(ring), "deficient, photo 1"):
        changed = "Corrected after signing", "Seals: Deficient → Satisfactory", "Reason: Wrong crane"
        assert "Version 2 signed by" not in text_of(pdf)
        assert not lacking(
            text_of(pdf),
            *changed,
            caption,
            "Signed by Command line",
            "corrected the checklist (Seals",
        )
        assert len(images_of(pdf)) == 1


def test_a_withdrawn_inspection_says_so_on_every_page(ring, inspected):
    ring.as_a("manager", qualified=True).withdraw(inspected)
    pages = pages_of(report(ring, inspected))
    assert not lacking(pages[0], "counts for nothing", "Never happened")
    assert all("18 Jun 2026: withdrawn" in page for page in pages)


def test_what_was_left_out_is_said_and_so_is_the_standards_scope(yard):
    yard.fit(model=ROLLER, meter=0)
    assert not lacking(
        text_of(report(yard, inspect(yard, noise=Answer(result="not_examined")))),
        *("Incomplete inspection", "Noise not examined", "does not reset", "covers ball bearings only"),
        *("No bolt check was recorded", "No clearance was recorded"),
    )


def test_other_records_have_no_inspection_report(ring):
    with pytest.raises(NotFound, match="not an inspection"):
        report(ring, ring.log("regrease"))


def test_the_first_page_never_shows_the_unknown_as_fine(ring):
    first = pages_of(dossier(ring))[0]
    assert not lacking(first, "Standing on 30 Nov 2025: Unknown", "has no baseline", "never been measured")
    assert "within its limit" not in first


def test_the_first_page_has_the_stop_the_findings_and_the_measurements_age(ring, inspected):
    fault = Visit(day=ring.later(90).today, details=[FaultReport(what="It knocks", tag_out=True)])
    visits.log_work(ring.ctx, ring.bearing, fault)
    assert not lacking(
        pages_of(dossier(ring))[0], "2026: Stop", "is out of service", "It knocks", "4 open", "3 months ago"
    )


def test_a_dossier_has_the_whole_life(ring, inspected):
    checklist = Visit(day=ring.today, details=[Commissioning(found=Checklist(flatness_mm=5))])
    commissioning.commission(ring.ctx, ring.view().fitted.id, checklist)
    duties.save(ring, duties.duty(5000, name="Grab"))
    ring.correct(ring.later(5).read(2950), meter=2940, note="Read at dusk")
    ring.withdraw(ring.log("lubricator_check"))
    assert not lacking(
        text_of(dossier(ring)),
        *("Next deadlines", "Bearing SB-1 installed in CR-1", "80 % range", "Limit 2.00 mm", "Out of limit"),
        *("Duty “Grab”: fails", "Raceway limit", "This is a static check, and not the maker's approval."),
        *("Meter: 2,950 h → 2,940 h", "Note: Read at dusk", "Lubricator check Withdrawn", "Never happened"),
        "on 23 Jun 2026, 12:00 UTC by Command line",
    )


def test_it_is_in_the_readers_units(ring, inspected):
    ring.ctx = ring.ctx.acting_as(replace(ring.ctx.actor, units=Units.US))
    assert not lacking(text_of(dossier(ring)), "grown by 0.0197 in", "Increase (in)")


def test_another_sites_machine_is_not_named(ring, inspected):
    duties.save(ring, duties.duty(100))
    ring.later(1).remove(2905)
    ring.add_machine("CR-2", site=(south := ring.add_site("South yard")))
    ring.refit(meter=0)
    local = ring.as_a("viewer", [south])
    assert not lacking(text_of(dossier(ring)), "CR-1", "North yard")
    for text in text_of(dossier(local)), text_of(report(local, inspected)):
        assert lacking(text, "CR-1", "North yard", "A machine at another site") == ["CR-1", "North yard"]
