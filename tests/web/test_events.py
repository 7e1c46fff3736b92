"""Events through each entrance, and what becomes of them when they are corrected or withdrawn."""

from uuid import UUID

import pytest

from schemas.events import Event
from schemas.records import Visit
from schemas.rows import ImportRefused
from tests.support import faults
from tracker.queries.held import open_entries
from tracker.queries.history import whole_history
from tracker.services.records import visits


@pytest.fixture
def crane(yard):
    yard.fit(meter=1000)
    return yard.later(10)


def stored(yard):
    return [it for it in whole_history(yard.ctx, machine_id=yard.machine)[1] if it.record.kind == "event"]


def test_a_technician_records_an_erection_and_corrects_it_to_an_overload(crane, sign_in):
    form = sign_in("technician").get(f"/bearings/{crane.bearing}/log").click("Record an event")
    assert "Choose what happened." in form.submit().problems
    saved = form.submit(event="erected", bolts_undone="False")
    assert "Inspection is due after the erection on" in saved.text
    (line,) = stored(crane)
    assert line.detail == Event(event="erected", bolts_undone=False)
    correction = form.visitor.get(f"/records/{line.record.id}/correct")
    assert correction.values()["bolts_undone"] == "False"
    asked = correction.submit(event="overload", bolts_undone="True", reason="Wrong choice")
    assert "finding" in asked.problems
    asked.submit(confirmed=asked.soup.select_one("[name=confirmed]")["value"])
    assert [it.title for it in crane.view().history.findings] == ["Overload or shock load"]


def test_a_withdrawn_overload_takes_back_its_deadlines_but_not_its_finding(crane):
    visit = Visit(day=crane.today, details=[Event(event="overload")])
    visits.log_machine(crane.as_a("technician").ctx, crane.machine, visit)
    assert crane.status("inspection") == "due"
    crane.withdraw(str(visit.id))
    assert crane.status("inspection") == "ok"
    assert [(it.state, it.has_evidence) for it in crane.view().history.findings] == [("undecided", False)]


def test_an_overload_that_is_held_opens_its_finding_at_once_and_only_once(crane, sign_in):
    page = sign_in("technician").get(f"/machines/{crane.machine}/event")
    envelope = {"entry.path": page.url, "entry.owner": page.soup.body["data-user"]}
    sent = page.values().to_dict() | {"event": "overload", "meter": "1O50"} | envelope
    assert page.visitor.client.post("/outbox", data=sent).json["outcome"] == "held"
    (finding,) = crane.view().history.findings
    faults.decide(crane, finding.key, "no_fault")
    (held,) = open_entries(crane.ctx)
    form = sign_in("manager").get(f"/held/{held.id}").click("Amend and store")
    form.submit(**{name: "1050" for name, value in form.values().items() if value == "1O50"})
    assert [it.record.meter for it in stored(crane)] == [1050]
    assert [(it.key, it.is_open) for it in crane.view().history.findings] == [(finding.key, False)]


def test_a_file_is_read_in_the_trades_words_and_stored_once(crane):
    rows = ["Climbed,no", "Jib change,", "Shock load,no", "Back from hire,"]
    text = "Machine,Date,Event,Bolts undone,Meter,Note\n"
    text += "".join(f"CR-1,{crane.today},{row},1050,Bolt check\n" for row in rows)
    assert crane.import_csv(text).other == 3
    assert {(it.detail.event, it.detail.bolts_undone) for it in stored(crane)} == {
        ("erected", False),
        ("overload", None),
        ("returned", None),
    }
    assert crane.import_csv(text).added == 0
    with pytest.raises(ImportRefused, match="must be erected, overload or returned"):
        crane.import_csv(f"machine,date,event,meter\nCR-1,{crane.today},painted,1050\n")


def test_an_overload_entered_twice_has_one_finding_but_one_entered_after_the_decision_is_news(crane):
    def enter(id_):
        visit = Visit(id=UUID(int=id_), day=crane.today, details=[Event(event="overload")])
        visits.log_machine(crane.ctx, crane.machine, visit)
        return str(visit.id)

    first, second = enter(2), enter(1)
    for id_ in first, second:
        crane.correct(id_, note="Dropped load")
        assert [it.key for it in crane.view().history.findings] == [first]
    faults.decide(crane, first, "no_fault")
    assert faults.states(crane) == []
    enter(3)
    assert faults.states(crane) == ["undecided"]


def test_an_updated_file_corrects_its_event(crane):
    header = "machine,date,event,meter\nCR-1,2025-12-02,returned,1010\n"
    crane.import_csv(f"{header}CR-1,{crane.today},returned,1050\n")
    assert crane.import_csv(f"{header}CR-1,{crane.today},overload,1050\n", update=True).corrected == 1
    assert [it.detail.event for it in stored(crane)] == ["overload", "returned"]
    assert (crane.status("inspection"), faults.states(crane)) == ("due", ["undecided"])
