"""Assigning machines and sites, and whose jobs come first."""

import pytest

from schemas.accounts import Access, Role
from schemas.errors import Forbidden, NotFound, Refused
from schemas.register import MachineIn
from tests.imports.test_workbook import assert_carried
from tests.services.admin.test_backup import opened
from tests.support.assigning import three_cranes
from tracker.core.assignees import NOBODY, Whose
from tracker.core.config import Config
from tracker.notify import calendar_events, digest_items, recipients
from tracker.notify.fleet_snapshot import FleetSnapshot
from tracker.notify.letters import Writer
from tracker.queries.fleet import lists, tablet
from tracker.services.accounts import users
from tracker.services.admin.backups import back_up
from tracker.services.admin.restore import restore
from tracker.services.register import machines
from tracker.services.register.assignments import assign
from tracker.store.summaries.work_places import TO_DO
from tracker.store.tables import Machine, Site


@pytest.fixture
def cranes(yard):
    return three_cranes(yard)


def jobs(ctx, assignee=""):
    return lists.work_list(ctx, TO_DO, assignee=assignee).items


def names(ctx, assignee=""):
    found = "".join(it.machine.machine.name for it in jobs(ctx, assignee))
    listed = lists.search_machines(ctx, assignee=assignee).items
    assert sorted(found) == [it.machine.name for it in listed if it.summary.bearings]
    return found


def test_own_machines_come_first_then_own_site_and_nothing_is_hidden(yard, cranes):
    ann, bo = (yard.as_a("technician").ctx for _ in range(2))
    assert names(ann) == names(ann, NOBODY) == "ABC"
    assign(yard.ctx, Site, yard.site, ann.actor.email)
    assert (names(ann), names(bo), names(bo, NOBODY)) == ("BCA", "ABC", "A")
    assign(yard.ctx, Machine, cranes["C"], ann.actor.email)
    assert (names(ann), [it.whose for it in jobs(ann)]) == ("CBA", list(Whose))
    assert [it.machine_id for it in tablet.kit(ann).places if it.bearing_ids] == [cranes[it] for it in "CBA"]
    assign(yard.ctx, Machine, cranes["C"], bo.actor.email)
    assert (names(ann), names(bo)) == ("BAC", "CAB")
    assert [names(ann, it) for it in (ann.actor.email, bo.actor.email, "who@example.com")] == ["B", "C", ""]


def test_a_machine_falls_back_to_its_site_while_its_person_cannot_work_there(yard, cranes):
    ann, bo = (yard.as_a("technician").ctx.actor for _ in range(2))
    assign(yard.ctx, Site, yard.site, ann.email)
    assign(yard.ctx, Machine, cranes["C"], bo.email)
    as_before = {"email": bo.email, "role": Role.TECHNICIAN}
    for change, active in ({}, False), ({"role": Role.VIEWER}, True), ({"site_ids": [yard.quay]}, True):
        users.edit_user(yard.ctx, bo.id, Access(**as_before | change), active=active)
        assert (names(yard.ctx, ann.email), names(yard.ctx, bo.email)) == ("BC", "")
        assert [it.assignee.id for it in jobs(yard.ctx, ann.email)] == [ann.id, ann.id]
        with pytest.raises(Refused, match="cannot log work at North yard"):
            assign(yard.ctx, Machine, cranes["B"], bo.email)
    users.edit_user(yard.ctx, bo.id, Access(email="new@example.com", role=Role.TECHNICIAN), active=True)
    assert names(yard.ctx, "new@example.com") == "C"
    machines.edit_machine(yard.ctx, cranes["C"], MachineIn(name="C", site_id=yard.quay))
    assert names(yard.ctx, NOBODY) == "AC"


def test_only_a_manager_of_the_site_assigns(yard, cranes):
    for role, sites, error in ("technician", [], Forbidden), ("manager", [yard.quay], NotFound):
        other = yard.as_a(role, sites).ctx
        with pytest.raises(error):
            assign(other, Machine, cranes["B"], other.actor.email)


def test_own_jobs_lead_the_digest_and_calendar_and_crowd_out_nothing(yard, cranes, monkeypatch):
    monkeypatch.setattr(digest_items, "MOST_LINES", 1)
    monkeypatch.setattr(calendar_events, "MOST_EVENTS", 5)
    ann = yard.as_a("technician").ctx

    def told():
        with ann.read() as tx:
            letter = Writer(FleetSnapshot(tx)).digest(recipients.reader(tx, ann.actor.id), yard.today, [])
            events = calendar_events.events(tx)
        every = {line for it in letter.sections for line in it.lines} | {it.key for it in events}
        return letter, events, every

    was, _, before = told()
    assign(yard.ctx, Machine, cranes["C"], ann.actor.email)
    letter, events, after = told()
    assert (letter.subject, letter.sections[1].title) == (was.subject, "Your machines: Overdue (1)")
    assert letter.sections[1].lines[0].head.startswith("C · SB-C")
    assert events[0].title.startswith("My job: ")
    assert {it.title.endswith("C · SB-C") for it in events if "My job" in it.title} == {True}
    assert before < after
    assert len({it.key for it in events}) == len(events)


def test_a_workbook_carries_assignments_to_people_who_have_no_account_yet(yard, cranes, open_another):
    email = yard.as_a("technician").ctx.actor.email
    assign(yard.ctx, Site, yard.quay, email)
    assign(yard.ctx, Machine, cranes["C"], email)
    assert_carried(yard.ctx, other := open_another())
    assert names(other, NOBODY) == "ABC"
    with other.write(Role.ADMIN) as tx:
        users.create(tx, Access(email=email, role=Role.TECHNICIAN), "")
    assert names(other, email) == "AC"


def test_a_backup_carries_assignments(yard, cranes, tmp_path):
    email = yard.as_a("technician").ctx.actor.email
    assign(yard.ctx, Site, yard.quay, email)
    assign(yard.ctx, Machine, cranes["C"], email)
    back_up(yard.ctx, file := tmp_path / "all.backup")
    restore(config := Config(data=tmp_path / "restored"), file)
    with opened(config, yard.clock) as other:
        assert names(other, email) == "AC"
