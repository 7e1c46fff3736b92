"""The correction form offers a part that is shared with other records only where all of them can follow."""

from schemas.inspections import Answer, ChecklistItem, Inspection, Signature
from schemas.records import Visit, Work
from tests.support import faults
from tests.support.visitor import PASSWORD, Visitor
from tracker.queries.bearing import bearing_records
from tracker.services.records import visits


def logged(ring, app, *details):
    """A technician who has logged a visit, and the address of each of its records."""
    author = ring.later(5).as_a("technician")
    visits.log_work(author.ctx, ring.bearing, Visit(day=ring.today, meter=2010, details=details))
    technician = Visitor(app)
    technician.get("/login").submit(email=author.ctx.actor.email, password=PASSWORD)
    lines = [it for it in bearing_records(ring.ctx, ring.bearing).items if it.record.day == ring.today]
    return technician, {
        it.record.kind if it.record.kind != "work" else it.detail.task: it.record.id for it in lines
    }


def test_a_date_and_meter_that_a_manager_corrected_are_closed_for_the_whole_visit(ring, app, sign_in):
    technician, ids = logged(ring, app, Work(task="regrease"), Work(task="bolt_check"))
    form = sign_in("manager").get(f"/records/{ids['regrease']}/correct")
    assert form.submit(day="2025-12-04", meter="2011", reason="Mistyped").problems == ""
    page = technician.get(f"/records/{ids['bolt_check']}/correct")
    assert not {"day", "meter"} & set(page.values())
    assert "ask a manager to change the meter or the date" in page.text
    assert page.submit(note="Mine to correct", reason="Forgotten").status == 200


def test_the_date_of_an_inspected_visit_is_corrected_on_its_inspection(ring, app):
    answers = dict.fromkeys(ChecklistItem, Answer(result="satisfactory"))
    inspection = Inspection(
        answers=answers, signature=Signature(name="Fitter", role="Technician", at=ring.ctx.clock())
    )
    technician, ids = logged(ring, app, Work(task="regrease"), inspection)
    page = technician.get(f"/records/{ids['regrease']}/correct")
    assert "day" not in page.values()
    page.click("its signed inspection").submit(day="2025-12-04", reason="Mistyped", signed="True")
    assert str(ring.record(ids["regrease"]).current.record.day) == "2025-12-04"


def test_a_field_that_a_manager_corrects_during_an_edit_stays_theirs_and_is_shown(ring, app, sign_in):
    technician, ids = logged(ring, app, Work(task="regrease"))
    form = technician.get(address := f"/records/{ids['regrease']}/correct")
    sign_in("manager").get(address).submit(note="The manager's", reason="Forgotten")
    told = form.submit(note="Mine", by="Fitter", reason="Forgotten")
    assert "Note was empty, and is now “The manager's”." in told.text
    assert told.submit().status == 200
    record = ring.record(ids["regrease"]).current.record
    assert (record.note, record.done_by) == ("The manager's", "Fitter")


def test_a_corrected_report_can_tag_a_machine_out_but_not_put_it_back(ring, sign_in):
    faults.report(ring, tag_out=False)
    report = next(it for it in bearing_records(ring.ctx, ring.bearing).items if it.record.kind == "fault")
    manager = sign_in("manager")
    for tick in "True", None:
        ring.later(1)
        page = manager.get(f"/records/{report.record.id}/correct").submit(tag_out=tick, reason="Mistyped")
        if box := page.soup.select_one("[name=confirmed]"):
            page.submit(confirmed=box["value"])
        assert ring.record(report.record.id).current.detail.tag_out == bool(tick)
        assert faults.is_out(ring)


def test_a_correction_shows_the_faults_of_its_detail_meter_and_reason_together(ring, app):
    technician, ids = logged(ring, app, Work(task="bolt_check"))
    form = technician.get(f"/records/{ids['bolt_check']}/correct")
    page = form.submit(meter="lots", day="", **{"outer.loose": "17-1"})
    at_fault = {it["href"] for it in page.soup.select("#problems a")}
    assert at_fault == {"#outer.loose", "#meter", "#day", "#reason"}


def test_an_inspection_offers_correct_only_to_someone_who_can_correct_a_part(ring, app, sign_in):
    answers = dict.fromkeys(ChecklistItem, Answer(result="satisfactory"))
    signature = Signature(name="Fitter", role="Technician", at=ring.ctx.clock())
    _, ids = logged(ring, app, Inspection(answers=answers, signature=signature))
    record, colleague = f"/records/{ids['inspection']}", sign_in("technician")
    assert colleague.get(f"{record}/inspection").soup.find("a", string="Correct")
    assert not sign_in("manager").get(f"{record}/correct").submit(meter="2011", reason="Mistyped").problems
    assert not colleague.get(f"{record}/inspection").soup.find("a", string="Correct")
