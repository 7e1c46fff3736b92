"""Every rule of the gate against every entrance. A cell is an outcome, or why the case cannot arise."""

import json
import re
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from types import SimpleNamespace
from uuid import UUID, uuid4

import pytest
from sqlmodel import select

import tracker
from schemas.accounts import NewToken
from schemas.commissioning import Checklist, Commissioning
from schemas.errors import Refused, Surprising
from schemas.records import Clearance, Correction, LayUp, Stamped, Verdict, Visit, Withdrawal, Work
from schemas.register import BearingIn
from schemas.retirement import Retirement
from tests.imports.test_workbook import edited, exported
from tests.support import duties
from tests.support.feeds import machine, page
from tests.support.yard import clearance
from tests.web.test_outbox import amend, entry, send
from tracker.imports.pipeline import import_files
from tracker.rules import admission
from tracker.services.accounts import tokens
from tracker.services.records import commissioning, corrections, moves, verdicts, visits
from tracker.services.records import duties as duty_records
from tracker.services.register import bearings
from tracker.store.tables import Record
from tracker.telematics import overview, units


@dataclass(frozen=True)
class Slip:
    """A sound entry, but for what one rule looks at. The ring was fitted on 30 November at 2,000 h."""

    said: str = ""
    role: str = "manager"
    site: str = "North yard"
    day: date = date(2025, 12, 9)
    meter: float = 2050
    detail: object = field(default_factory=lambda: Work(task="regrease"))
    times: int = 1
    id: UUID = field(default_factory=uuid4)

    def visit(self, *details):
        return Visit(
            id=self.id, day=self.day, meter=self.meter, details=details or [self.detail], note="Seen"
        )

    def row(self):
        is_test = isinstance(self.detail, Clearance)
        what = {"clearance_mm": 4.0} if is_test else {"task": self.detail.task}
        return {"serial": "SB-1", "date": str(self.day), "meter": self.meter} | what


SLIPS = {
    "twice": Slip(times=2),
    "role": Slip("may|role|needs|only", role="viewer"),
    "site": Slip("no such|not registered|no bearing|only an admin|not confirmed", site="South yard"),
    "date": Slip("future", day=date(2026, 3, 1)),
    "placement": Slip("not in a machine|outside the installation", day=date(2025, 11, 1), meter=1900),
    "task": Slip("not a task", detail=Work(task="Polish")),
    "meter": Slip("lower than", meter=1000),
    "clearances": Slip("far from", detail=clearance(4.0)),
    "bolt_numbers": Slip(
        "none is 99", detail=Work(task="bolt_check", bolts=[{"ring": "outer", "replaced": [99]}])
    ),
    "retirements": Slip("(is|was) retired"),
    "lay_ups": Slip("not laid up", detail=LayUp(laid_up=False)),
}


def retire(yard):
    visits.log_machine(
        yard.ctx, yard.machine, Visit(day=date(2025, 12, 6), details=[Retirement(retired=True)])
    )


# Each entrance prepares, and returns what sends the slip. That raises a refusal, or returns any warning.


def form(yard, ctx, slip, web):
    if isinstance(slip.detail, LayUp):
        return lambda: visits.log_machine(ctx, yard.machine, slip.visit())
    return lambda: visits.log_work(ctx, yard.bearing, slip.visit())


def correction(yard, ctx, slip, web):
    """Only the date and the meter change, unless the slip is in the task."""
    if isinstance(slip.detail, LayUp):
        record = yard.lay_up(day=date(2025, 12, 5))
    else:
        was = Work(task="regrease") if slip.detail == Work(task="Polish") else slip.detail
        record = str(uuid4())
        sound = Visit(id=record, day=date(2025, 12, 5), meter=2040, details=[was], confirmed=True)
        visits.log_work(yard.ctx, yard.bearing, sound)
    given = Correction(day=slip.day, meter=slip.meter, detail=slip.detail, version=1, reason="Mistyped")
    return lambda: corrections.correct(ctx, record, given)


def withdrawal(yard, ctx, slip, web):
    record = yard.read(0, date(2025, 12, 5), old_meter=2040)
    if slip.meter < 2000:
        yard.read(10, slip.day)
    return lambda: corrections.withdraw(ctx, record, Withdrawal(version=1, reason="Never happened"))


def move(yard, ctx, slip, web):
    given = moves.Move(bearing_id=yard.bearing, version=1, reason="Wrong machine")
    yard.add_machine()
    visits.log_work(yard.ctx, yard.fit(day=None), slip.visit().model_copy(update={"confirmed": True}))
    return lambda: moves.move(ctx, str(slip.id), given)


def tablet_fields(yard, slip):
    typed = {
        "id": str(slip.id),
        "day": str(slip.day),
        "meter": str(slip.meter),
        "task": slip.detail.task_done,
    }
    if isinstance(slip.detail, Clearance):
        typed |= {"method": "tilt", "unit": "mm", "at.0": "4"}
    return entry(yard, **typed | ({"outer.replaced": "99"} if getattr(slip.detail, "bolts", ()) else {}))


def outbox(yard, ctx, slip, web):
    author = web.sign_in(slip.role, slip.site)

    def post():
        answer = send(author, tablet_fields(yard, slip)).json
        if answer["outcome"] == "held":
            raise Refused(answer["remark"])
        return answer["remark"]

    return post


def held_entry(yard, ctx, slip, web):
    manager = web.sign_in("manager")
    send(manager, tablet_fields(yard, slip) | {"meter": "2o5o"})
    shown = manager.get("/held").click("Work on CR-1").click("Amend and store")

    def post():
        answer = amend(shown, **{"Hour meter (h)": str(slip.meter)})
        if answer.status != 200:
            raise (Surprising if answer.soup.select("[name=confirmed][type=checkbox]") else Refused)(
                answer.text
            )

    return post


def api(yard, ctx, slip, web):
    headers = {"Authorization": f"Bearer {tokens.create(ctx, NewToken())}"}
    path = "/api/v1/clearances" if isinstance(slip.detail, Clearance) else "/api/v1/work"

    def post():
        answer = web.app.test_client().post(path, json=slip.row() | {"id": str(slip.id)}, headers=headers)
        if answer.status_code >= 400:
            raise Refused(answer.text)
        return " ".join(answer.json["warnings"])

    return post


def spreadsheet(yard, ctx, slip, web):
    text = "\n".join(",".join(map(str, cells)) for cells in (slip.row(), slip.row().values()))
    return lambda: " ".join(import_files(ctx, [("log.csv", text.encode())]).warnings)


def workbook(yard, ctx, slip, web):
    if slip is SLIPS["retirements"]:
        retire(yard)
    row = slip.row()
    if getattr(slip.detail, "bolts", ()):
        row["bolts"] = json.dumps([{"ring": "outer", "replaced": [99]}])
    files = edited(exported(yard.ctx), slip.detail.traits.sheet, add=True, **row)
    is_entitled = (slip.role, slip.site) == ("manager", "North yard")
    return lambda: " ".join(import_files(yard.ctx if is_entitled else ctx, files).warnings)


def telematics(yard, ctx, slip, web):
    files = [("fleet.json", page(machine(hours="N/A")))]
    import_files(yard.ctx, files)
    feed = overview.list_feeds(yard.ctx)[0].feed.id
    units.confirm(yard.ctx, feed, [(overview.view_feed(yard.ctx, feed).page.items[0].id, yard.machine)])
    files = [("fleet.json", page(machine(hours=slip.meter, at=f"{slip.day}T09:00:00Z")))]
    return lambda: " ".join(import_files(ctx, files).warnings)


def checklist(yard, ctx, slip, web):
    details = [Commissioning(found=Checklist(flatness_mm=0.1)), slip.detail]
    return lambda: commissioning.commission(ctx, yard.view().fitted.id, slip.visit(*details))


def duty(yard, ctx, slip, web):
    stamp = Stamped(id=slip.id, day=slip.day, meter=slip.meter)
    return lambda: (
        duty_records.save(ctx, yard.view().fitted.id, duties.duty(duties.case(100)), stamp) and None
    )


def judgement(yard, ctx, slip, web):
    return lambda: verdicts.give_verdict(ctx, yard.bearing, slip.visit(Verdict(end_of_life=True)))


def register(yard, ctx, slip, web):
    spare = BearingIn(serial="SB-2", model="011.45.1250")
    return lambda: bearings.add_spare(ctx, spare, yard.site, slip.day) and None


class Never(str):
    """Why the entrance cannot meet the rule."""


def never(why, *rules):
    return dict.fromkeys(rules, Never(why))


def refused(*rules):
    return dict.fromkeys(rules, "refused")


ACCESS = refused("role", "site")
PLACE = refused("date", "placement", "task")
WORK = "task", "clearances", "bolt_numbers"
ASKS = {"meter": "held", "clearances": "asked", "bolt_numbers": "asked"}
WARNS = {"twice": "stored", "meter": "refused", "clearances": "warned"}
NO_BOLTS = never("It has no field for bolt numbers.", "bolt_numbers")
NO_LAY_UPS = never("It cannot record a lay-up.", "lay_ups")
VERSIONED = never("It names the version that it replaces, so a second is a conflict.", "twice")
TABLE = {
    form: ACCESS | PLACE | ASKS | {"twice": "stored", "lay_ups": "refused"},
    correction: ACCESS | PLACE | ASKS | VERSIONED | refused("lay_ups"),
    withdrawal: ACCESS
    | VERSIONED
    | refused("meter")
    | never("It adds nothing.", "date", "placement", "lay_ups", *WORK),
    move: ACCESS
    | ASKS
    | VERSIONED
    | refused("placement")
    | never("It keeps a visit's date and tasks.", "date", "task", "lay_ups"),
    outbox: ACCESS | PLACE | NO_LAY_UPS | WARNS | {"meter": "held", "bolt_numbers": "warned"},
    held_entry: PLACE
    | ASKS
    | NO_LAY_UPS
    | never("A manager resolves it once, with their own role and sites.", "twice", "role", "site"),
    api: ACCESS | PLACE | WARNS | NO_BOLTS | NO_LAY_UPS,
    spreadsheet: ACCESS | PLACE | WARNS | NO_BOLTS | NO_LAY_UPS,
    workbook: ACCESS
    | PLACE
    | WARNS
    | {"bolt_numbers": "warned"}
    | never("Its lay-ups are a copy of admitted ones, and none can be added by hand.", "lay_ups"),
    telematics: refused("role")
    | {"twice": "stored", "site": "left out", "date": "left out", "meter": "held"}
    | never("It gives only a machine's hours.", "placement", "lay_ups", *WORK),
    checklist: ACCESS
    | refused("date", "placement")
    | ASKS
    | {"twice": "stored"}
    | never("It holds only a greasing and a clearance.", "task", "bolt_numbers", "lay_ups"),
    duty: ACCESS
    | refused("date", "placement")
    | {"twice": "stored", "meter": "held"}
    | never("It holds only a duty.", "lay_ups", *WORK),
    judgement: ACCESS
    | {"twice": "stored"}
    | never("It is dated today, and holds no meter or work.", "date", "placement", "meter", "lay_ups", *WORK),
    register: ACCESS
    | refused("date")
    | never("A serial is registered once.", "twice")
    | never("Storage and stated hours hold no meter or work.", "placement", "meter", "lay_ups", *WORK),
}
ON_A_RETIRED_MACHINE = {
    **dict.fromkeys((form, held_entry, checklist, duty), "asked"),
    **dict.fromkeys((outbox, api, spreadsheet, workbook, telematics), "warned"),
    **dict.fromkeys(
        (correction, withdrawal, move), Never("It mends history, which a retired machine keeps.")
    ),
    **dict.fromkeys((judgement, register), Never("It is about the ring alone.")),
}
TABLE = {entrance: row | {"retirements": ON_A_RETIRED_MACHINE[entrance]} for entrance, row in TABLE.items()}
MODULES = {
    "services/records/retirement": form,
    "services/records/visits": form,
    "services/bulk/actions": form,
    "services/records/corrections": correction,
    "services/records/moves": move,
    "services/records/commissioning": checklist,
    "services/records/duties": duty,
    "services/records/orders": register,
    "services/records/verdicts": judgement,
    "services/records/findings": judgement,
    "services/records/wear_decisions": judgement,
    "services/records/signatures": correction,
    "services/records/bad_news": outbox,
    "services/register/bearings": register,
    "services/register/machines": register,
    "services/records/used_machines": form,
    "services/admin/first_steps": form,
    "imports/storage": spreadsheet,
    "imports/second_try/edited_rows": correction,
    "imports/withdrawal": correction,
    "imports/workbook/record_rows": workbook,
    "telematics/readings": telematics,
}
"""Each module that hands records to the gate, with the entrance that stands for it."""
RULES = list(dict.fromkeys([*SLIPS, *(rule.__name__ for rule in admission.RULES)]))
CELLS = [
    pytest.param(entrance, rule, id=f"{entrance.__name__}-{rule}")
    for entrance, row in TABLE.items()
    for rule in RULES
    if not isinstance(row.get(rule), Never)
]


def versions(yard):
    with yard.ctx.read() as tx:
        return {record.number: record.held for record in tx.session.exec(select(Record))}


@pytest.mark.parametrize(("entrance", "rule"), CELLS)
def test_every_entrance_meets_every_rule(ring, app, sign_in, entrance, rule):
    assert rule in TABLE[entrance], "Say what this entrance answers to this rule, or why it never meets it."
    slip = SLIPS[rule]
    ring.measure(0.4)
    site = ring.site if slip.site == "North yard" else ring.add_site(slip.site)
    person = ring.on("2025-12-10").as_a(slip.role, [site], qualified=slip.role != "viewer")
    post = entrance(
        ring,
        person.ctx.confirming("" if entrance is not judgement else None),
        slip,
        SimpleNamespace(app=app, sign_in=sign_in),
    )
    if rule == "retirements" and entrance is not workbook:
        retire(ring)
    before = versions(ring)
    try:
        said = post()
    except Refused as error:
        outcome, said = "asked" if isinstance(error, Surprising) else "refused", str(error)
        assert versions(ring) == before
    else:
        added = [held for number, held in versions(ring).items() if number not in before]
        is_told = isinstance(said, str) and slip.said and re.search(slip.said, said)
        outcome = "held" if any(added) else "left out" if not added else "warned" if is_told else "stored"
    assert outcome == TABLE[entrance][rule], said
    if outcome not in ("held", "stored"):
        assert re.search(slip.said, said, re.IGNORECASE)
    if slip.times > 1:
        once = versions(ring)
        post()
        assert versions(ring) == once


def test_every_module_that_hands_over_records_is_in_the_table():
    root = Path(tracker.__file__).parent
    found = {
        path.relative_to(root).with_suffix("").as_posix()
        for path in root.rglob("*.py")
        if path.parent.name != "gate"
        and re.search(r"\b(admit\.(enter|amend|withdraw)|append\.(add|supersede))", path.read_text())
    }
    assert found == set(MODULES)
