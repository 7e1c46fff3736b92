"""Settling what is unknown about a machine's hours, on the pages."""

from datetime import timedelta

from reports.words import due_at


def doubts(yard):
    return [it.code for it in yard.machine_view().meter.doubts if it.holds_on(yard.today)]


def test_a_technician_answers_that_the_machine_is_idle(ring, sign_in):
    ring.later(60).log("regrease", meter=2000)
    assert doubts(ring) == ["meter_stuck"]
    page = sign_in("technician").get(f"/machines/{ring.machine}/meter").click("The machine is idle").submit()
    assert ("Standing idle" in page.text, doubts(ring)) == (True, [])


def test_stated_hours_are_confirmed_after_a_change_of_site(ring, sign_in):
    ring.state_hours(40)
    manager, machine = sign_in("manager"), f"/machines/{ring.machine}"
    site = ring.add_site("South yard")
    manager.get(f"{machine}/edit").submit(site_id=str(site))
    assert doubts(ring) == ["stated_hours_unconfirmed"]
    manager.get(f"{machine}/usage").submit()
    assert (doubts(ring), ring.machine_view().meter.hours_per_week) == ([], 40)


def test_the_page_after_save_says_that_a_moving_meter_ended_a_lay_up(ring, sign_in):
    ring.later(30).read(2100)
    manager, machine = sign_in("manager"), f"/machines/{ring.machine}"
    page = manager.get(f"{machine}/lay-up").submit(day="2025-12-01", meter="2005")
    assert "Saved. The lay-up of 1 Dec 2025 ended on 30 Dec 2025: the meter had moved to 2,100" in page.text
    ring.lay_up(2100)
    ring.later(1)
    page = sign_in("technician").get(f"{machine}/meter").submit(meter="2110")
    assert "Saved. The lay-up of 30 Dec 2025 ended on 31 Dec 2025" in page.text


def test_a_task_that_fell_due_on_an_earlier_meter_shows_no_future_date(ring):
    ring.later(20).read(0, old_meter=2150)
    assert due_at(ring.deadline("regrease")) == "20 Dec 2025"


def test_the_history_and_the_saved_page_say_that_work_ended_a_lay_up(ring, sign_in):
    ring.lay_up(2000)
    record_id = ring.later(20).log("regrease", meter=2050)
    visitor = sign_in("technician")
    for url in f"/machines/{ring.machine}", f"/bearings/{ring.bearing}/saved/{record_id}":
        assert "The lay-up of 30 Nov 2025 ended on 20 Dec 2025" in visitor.get(url).text


def test_a_replacement_entered_twice_is_queried(ring, sign_in):
    ring.later(10).read(0, old_meter=2060)
    page = sign_in("technician").get(f"/machines/{ring.machine}/new-meter").submit(old_meter="2060")
    assert "already recorded" in page.text
    assert [it.record.kind for it in ring.machine_view().records.items].count("reading") == 1


def test_a_lay_up_dated_before_or_within_an_earlier_one_is_refused(ring, sign_in):
    ring.later(10).lay_up()
    ring.later(10).bring_back()
    form = sign_in("manager").get(f"/machines/{ring.machine}/lay-up")
    for day in "2025-12-05", "2025-12-15":
        assert "beyond another lay-up" in form.submit(day=day).text


def bolts(yard):
    return yard.hours(), yard.deadline("bolt_check").hours_left, yard.status("bolt_check")


def test_replacing_a_dead_meter_on_the_pages_erases_no_hours(yard, sign_in):
    yard.fit(meter=5000)
    yard.later(30).log("bolt_check", meter=5200)
    yard.later(140)
    manager, machine = sign_in("manager"), f"/machines/{yard.machine}"
    manager.get(f"{machine}/usage").submit(hours_per_week="40")
    overdue_from = yard.deadline("bolt_check").overdue_from
    manager.get(f"{machine}/new-meter").submit(old_meter="5200", meter="0")
    assert bolts(yard) == (1000, -300, "overdue")
    assert yard.deadline("bolt_check").overdue_from == overdue_from == yard.today - timedelta(days=52)


def test_a_dead_meter_replaced_in_a_file_is_asked_about_until_its_hours_are_stated(yard, sign_in):
    yard.fit("SB-1", meter=5000)
    yard.later(170).import_csv(
        "serial,date,task,meter\nSB-1,2025-12-30,bolt_check,5200",
        "machine,date,meter,old_meter\nCR-1,2026-05-19,0,5200",
    )
    assert (doubts(yard), yard.status("bolt_check")) == (["meter_stuck"], "due")
    question = sign_in("manager").get(f"/machines/{yard.machine}/meter")
    question.click("The meter is stuck").submit(hours_per_week="40")
    assert (doubts(yard), bolts(yard)) == ([], (1000, -300, "overdue"))
