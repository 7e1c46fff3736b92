from contextlib import closing

import pytest

from schemas.errors import Conflict, Forbidden, NotFound, Refused, Surprising
from schemas.findings import FaultReport
from schemas.records import Visit, Work
from tests.imports.test_workbook import assert_carried, said
from tests.services.records.test_inspections import inspection, log
from tests.support.pictures import sideways
from tests.support.yard import clearance
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.photo_files import prepare
from tracker.queries.history import view_record
from tracker.services.admin import audit, backups
from tracker.services.admin.restore import restore
from tracker.services.admin.startup import open_context
from tracker.services.records import visits
from tracker.services.records.moves import Move, move


def swap(yard):
    old = yard.bearing
    yard.remove(2100, spare=True)
    return old, yard.fit(meter=2100)


def moved(yard, record_id, to, **given):
    version = view_record(yard.ctx, record_id).current.record.version
    move(yard.ctx, record_id, Move(**{"bearing_id": to, "reason": "Wrong ring", "version": version} | given))
    return view_record(yard.ctx, record_id)


def open_findings(yard, bearing):
    return sum(it.is_open for it in yard.view(bearing).history.findings)


def test_a_visit_moves_whole_with_its_photo_and_survives_a_backup_and_a_workbook(
    ring, open_another, tmp_path
):
    photo = prepare(sideways())
    details = Work(task="regrease"), FaultReport(what="Knocks", photos=[photo.id])
    visit = Visit(day=ring.later(10).today, meter=2100, details=details)
    visits.log_work(ring.ctx, ring.bearing, visit, photos=[photo])
    old, new = swap(ring)
    view = moved(ring.as_a("manager"), str(visit.id), new)
    assert [it.record.bearing_id for it in (*view.versions, *view.companions)] == [new, old, new]
    assert view.current.record.reason.endswith(": Wrong ring")
    assert (open_findings(ring, old), open_findings(ring, new)) == (1, 1)
    assert not visits.log_work(ring.ctx, old, visit), "Sent again, it is known."
    assert audit.check(ring.ctx).problems == []
    assert_carried(ring.ctx, open_another())
    backups.back_up(ring.ctx, tmp_path / "backup")
    restore(config := Config(data=tmp_path / "restored"), tmp_path / "backup")
    with closing(open_context(config, ring.clock).acting_as(OPERATOR)) as restored:
        assert said(restored) == said(ring.ctx)
        assert len(view_record(restored, str(visit.id)).versions) == 2


@pytest.mark.parametrize(("days_later", "state"), [(0, "ok"), (1, "end_of_life")])
def test_an_end_of_life_stays_unless_its_author_moves_the_test_at_once(ring, days_later, state):
    ring.set_limit(increase=1.5)
    ring.measure(0.4)
    author = ring.later(10).as_a("technician")
    test = author.measure(2.4)
    old, new = swap(ring)
    ring.later(days_later)
    with pytest.raises(Surprising):
        moved(author.confirming(""), test, new)
    moved(author.confirming(), test, new)
    assert ring.state(old) == state


def test_moving_a_baseline_away_does_not_make_a_worn_ring_look_new(ring):
    ring.set_limit(increase=1.5)
    baseline, worn = ring.measure(0.4), ring.bearing
    ring.add_machine()
    other = ring.fit(meter=0)
    ring.later(1).measure(1.5, bearing=worn)
    assert moved(ring, baseline, other).machine.id == ring.machine
    assert ring.state(worn) == "no_baseline"


def test_an_inspection_is_incomplete_on_the_other_ring_unless_its_signer_signs_for_it(ring):
    signer = ring.later(10).as_a("technician")
    signed = log(signer, inspection(ring), clearance(0.4))
    old, new = swap(ring)
    with pytest.raises(Refused, match="Sign"):
        moved(signer, signed, new)
    assert not moved(signer, signed, new, signed=True).current.detail.unsigned_change
    detail = moved(ring.as_a("manager"), signed, old, signed=True).current.detail
    assert (detail.unsigned_change, detail.signature.name) == (True, signer.ctx.actor.name)
    with pytest.raises(Forbidden, match="manager has changed"):
        moved(signer, signed, new, signed=True)


def test_role_site_date_and_version_are_checked_and_nothing_is_half_moved(ring):
    author = ring.as_a("technician", [ring.site])
    work, colleague = author.log("regrease", "bolt_check"), ring.as_a("technician")
    _, fitted_later = swap(ring.later(10))
    ring.add_machine(site=(south := ring.add_site("South yard")))
    far = ring.fit(meter=0, day=None)
    for who, to, given, error in (
        (colleague, far, {}, Forbidden),
        (author, far, {}, NotFound),
        (author, fitted_later, {}, Refused),
        (ring, far, {"version": 2}, Conflict),
    ):
        with pytest.raises(error):
            moved(who, work, to, **given)
    with pytest.raises(NotFound):
        move(ring.as_a("manager", [south]).ctx, work, Move(bearing_id=far, reason="Mine", version=1))
    view = view_record(ring.ctx, work)
    assert [it.record.version for it in (view.current, *view.companions)] == [1, 1]
