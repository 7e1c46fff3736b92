"""Ticking rows and acting on them all."""

from datetime import timedelta

import pytest

from schemas.bulk import Tick
from schemas.errors import Refused
from schemas.retirement import Retiring
from tracker.queries.history import whole_history
from tracker.queries.machine import view_machine
from tracker.services.bulk import runs
from tracker.services.records.retirement import retire_machine
from tracker.store.summaries import summary_rows


@pytest.fixture
def cranes(yard):
    """The ids of three machines, each with one bearing."""
    found = []
    for name in "TC-1", "TC-2", "TC-3":
        yard.add_machine(name)
        yard.fit(f"S{name[-1]}", meter=0, day=yard.today - timedelta(days=200))
        yard.read(500)
        found.append(yard.machine)
    return found


def begin(visitor, action, machines, **typed):
    rows = "".join(f"&row={Tick(it)}" for it in machines)
    return visitor.get(f"/many/new?do={action}{rows}").submit(**typed)


def press(page, label):
    (form,) = [it for it in page.soup.select("main form") if it.button.get_text() == label]
    return page.visitor.post(form["action"], {it["name"]: it["value"] for it in form.select("[name]")})


def greasings(yard, machines):
    lines = [line for it in machines for line in whole_history(yard.ctx, machine_id=it)[1]]
    return sum(it.record.kind == "work" and it.record.current and not it.record.withdrawn for it in lines)


def test_work_goes_on_every_position_once_and_is_taken_back_as_a_whole(yard, cranes, sign_in):
    yard.fit("S4", meter=500, position="Jib")
    machines = [*cranes, yard.add_machine("Bare")]
    fitter = sign_in("technician")
    asking = begin(fitter, "work", machines, task="regrease")
    assert "Log regrease on 4 bearings" in asking.text
    assert "No bearing is fitted. Bare" in asking.text
    assert greasings(yard, cranes) == 0
    asking.submit()
    done = asking.submit()
    assert ("4 of 5 done" in done.text, greasings(yard, cranes)) == (True, 4)
    assert "Already logged for that day: 4" in begin(fitter, "work", cranes, task="regrease").text
    assert sign_in("technician").get(done.url).status == 404
    assert "4 of 4 done" in press(fitter.get("/many").click("Log regrease"), "Take it all back").submit().text
    assert greasings(yard, cranes) == 0


def test_a_manager_moves_assigns_lays_up_and_retires(yard, cranes, sign_in):
    south = yard.add_site("South yard")
    yard.add_machine("TC-2", site=south)
    boss = sign_in("manager")
    moved = begin(boss, "move", cranes, site_id=south).submit()
    assert "South yard already has a machine called TC-2." in moved.text
    assert [view_machine(yard.ctx, it).machine.site_id for it in cranes] == [south, yard.site, south]
    begin(boss, "assign", cranes, assignee=boss.email).submit()
    begin(boss, "lay_up", cranes).submit()
    begin(boss, "return", cranes[:1]).submit()
    views = [view_machine(yard.ctx, it) for it in cranes]
    assert [it.meter.laid_up_since for it in views] == [None, yard.today, yard.today]
    assert {it.machine.assignee for it in views} == {boss.email}
    begin(boss, "retire", cranes[:1], note="Sold").submit()
    assert "TC-1" not in boss.get("/machines").text
    assert boss.get("/machines?retired=1").text_of("#ticked [name=do]") == "Bring back"
    boss.get("/many/new?do=bring_back&all=machines&retired=1").submit(note="The sale fell through").submit()
    assert "TC-1" in boss.get("/machines").text


def test_an_alarm_is_told_first_and_needs_an_answer(yard, cranes, sign_in):
    yard.add_machine("Pattern", type="Old crawler")
    yard.fit(meter=0)
    yard.set_life("machine_type", hours=400)
    asking = begin(sign_in("manager"), "set_type", cranes, type="Old crawler")
    assert "This puts S1, S2, S3 at end of life." in asking.text
    assert "Say what to do" in asking.submit().problems
    assert view_machine(yard.ctx, cranes[0]).type is None
    assert "3 of 3 done" in asking.submit(queried="do").text
    assert view_machine(yard.ctx, cranes[0]).standing.standing == "stop"


def test_an_alarm_that_was_not_told_is_left_out(yard, cranes, sign_in):
    yard.add_machine("Pattern", type="Old crawler")
    yard.fit(meter=0)
    asking = begin(sign_in("manager"), "set_type", cranes[:1], type="Old crawler")
    yard.set_life("machine_type", hours=400)
    assert "Queried, and left out: 1" in asking.submit().text
    assert view_machine(yard.ctx, cranes[0]).type is None


def test_the_tick_resumes_a_run_whose_server_died(yard, cranes, sign_in, monkeypatch, clock):
    asking = begin(sign_in("technician"), "work", cranes, task="regrease")
    monkeypatch.setattr(runs, "_start", lambda ctx, run_id: runs._step(yard.ctx, run_id))
    assert "1 of 3" in asking.submit().text_of("#progress")
    runs.resume(yard.ctx)
    assert greasings(yard, cranes) == 1, "Its claim has not run out yet."
    clock.now += runs.CLAIM_LASTS
    runs.resume(yard.ctx)
    assert greasings(yard, cranes) == 3
    assert "3 of 3 done" in asking.visitor.get(asking.url).text


def test_only_the_ticked_job_is_logged_and_roles_and_sites_hold(yard, cranes, sign_in):
    fitter = sign_in("technician")
    jobs = fitter.get(f"/many/new?do=work&row=b{yard.bearing}:bolt_check").submit(task="regrease")
    assert "The job that was ticked is not regrease. TC-3 · S3" in jobs.text
    assert "regrease on 1 bearing," in fitter.get("/many/new?all=jobs&q=TC-2").submit(task="regrease").text
    assert "one bearing at a time" in begin(fitter, "work", cranes, task="inspection").problems
    assert fitter.get("/many/new?do=lay_up&all=machines").status == 403
    labels = fitter.get("/many/labels?all=bearings&q=TC-2")
    assert labels.text_of(".qr-label strong") == "S2"
    yard.add_site("South yard")
    assert begin(sign_in("manager", "South yard"), "lay_up", cranes).status == 404


@pytest.mark.parametrize("text", ["x1", "m", "m-1", "b1e3", "m²", "m" + "9" * 12])
def test_a_garbled_tick_is_refused(text):
    with pytest.raises(Refused, match="could not be read"):
        Tick.read([text])


def test_work_counts_from_the_reading_before_it_and_not_from_a_later_one(yard, cranes, sign_in):
    yard.later(10)
    begin(sign_in("technician"), "work", cranes[2:], task="regrease").submit()
    due = yard.deadline("regrease").due_meter
    yard.later(2).read(700)
    assert yard.deadline("regrease").due_meter == due == 600


def test_a_run_that_is_stopped_stores_no_more_and_can_be_taken_back(
    yard, cranes, sign_in, monkeypatch, clock
):
    asking = begin(sign_in("technician"), "work", cranes, task="regrease")
    with monkeypatch.context() as patch:
        patch.setattr(runs, "_start", lambda ctx, run_id: runs._step(yard.ctx, run_id))
        stopped = press(asking.submit(), "Stop here")
    assert "Not reached before it was stopped: 2" in stopped.text
    clock.now += runs.CLAIM_LASTS
    runs.resume(yard.ctx)
    asking.submit()
    assert greasings(yard, cranes) == 1
    press(stopped, "Take it all back").submit()
    assert greasings(yard, cranes) == 0


def test_work_names_the_meters_that_are_too_old_to_give_its_hours(yard, cranes, sign_in):
    yard.later(15).read(600)
    asking = begin(sign_in("technician"), "work", cranes, task="regrease")
    assert "Meter to read: 2 TC-1 · S1TC-2 · S2" in asking.text
    assert "Meter to read: 2 TC-1 · S1TC-2 · S2" in asking.submit().text


def test_a_greasing_is_checked_without_the_summaries_and_still_queried(yard, cranes, sign_in, monkeypatch):
    retire_machine(yard.ctx, cranes[0], Retiring(day=yard.today - timedelta(days=2), reason="Sold"))
    with monkeypatch.context() as patch:
        patch.setattr(summary_rows, "store", None)
        asking = begin(sign_in("technician"), "work", cranes, task="regrease")
    assert "Queried: 1 TC-1 was retired" in asking.text
    assert "3 of 3 done" in asking.submit(queried="do").text
