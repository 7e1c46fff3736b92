"""Each way in which a new record can reach Slewtrack. Each takes an entry, and returns the deed."""

from dataclasses import dataclass, field
from datetime import date
from unittest.mock import patch
from uuid import UUID, uuid4

from schemas.errors import Refused
from schemas.events import Event
from schemas.findings import FaultReport
from schemas.records import Clearance, Reading, Visit, Work
from tests.search.truth import Machine, Ring
from tests.support import feeds
from tests.support.visitor import Page
from tracker.imports.pipeline import import_files
from tracker.services.gate import backlog
from tracker.services.records import visits
from tracker.telematics import polling


@dataclass(frozen=True)
class Entry:
    machine: Machine
    ring: Ring | None
    """None for a record of the machine."""
    day: date
    meter: float | None
    detail: object
    id: UUID = field(default_factory=uuid4)

    def __str__(self):
        subject = self.ring.serial if self.ring else self.machine.name
        return f"[{subject}, {self.day}, meter {self.meter}: {self.detail}]"


def _given(fields):
    return {name: it for name, it in fields.items() if it is not None and it is not False}


def _as_form(entry):
    """The form's address, and what is typed into it."""
    it, fields = entry.detail, {"id": entry.id, "day": entry.day, "meter": entry.meter}
    match it:
        case Reading():
            return f"/machines/{entry.machine.id}/meter", _given(fields)
        case Event():
            return f"/machines/{entry.machine.id}/event", _given(fields | {"event": it.event.value})
        case FaultReport():
            return f"/bearings/{entry.ring.id}/report", _given(
                fields | {"what": it.what, "tag_out": it.tag_out}
            )
        case Work():
            fields |= {"task": it.task, "loose_bolts": it.loose_bolts, "past": it.task == "inspection"}
        case Clearance():
            fields |= {"task": "clearance", "method": it.method.value, "unit": "mm"}
            fields |= {f"at.{position}": mm for position, (mm,) in it.points.items()}
    return f"/bearings/{entry.ring.id}/log", _given(fields)


def _as_row(entry):
    """The API's address, and the row that it and a file take."""
    it, row = entry.detail, {"date": str(entry.day), "meter": entry.meter}
    row |= {"serial": entry.ring.serial} if entry.ring else {"machine": entry.machine.name}
    match it:
        case Reading():
            return "readings", _given(row | {"old_meter": it.old_meter})
        case Event():
            return "events", _given(row | {"event": it.event.value})
        case FaultReport():
            return "faults", _given(row | {"what": it.what, "tag_out": it.tag_out})
        case Work():
            return "work", _given(row | {"task": it.task})
    points = {position: mm for position, (mm,) in it.points.items()}
    return "clearances", _given(row | {"method": it.method.value, "points": points})


def post(world, deed, path, fields, agrees=True):
    """Send a form from a browser, and again with the box ticked for as long as it asks."""
    visitor = world.browser_of(deed.who)
    fields = fields | {"csrf_token": visitor.login["csrf_token"]}
    while True:
        page = Page(visitor, visitor.client.post(path, data=fields))
        if page.status in (302, 303):
            return page.response.location
        assert page.status in (403, 404, 409, 422), f"{page.status}: {page.text}"
        box = page.soup.select_one("input[type=checkbox][name=confirmed]")
        if not (agrees and box and box["value"] != fields.get("confirmed")):
            raise Refused(page.problems if page.status in (409, 422) else page.text)
        fields["confirmed"], deed.confirmed = box["value"], True


def by_service(world, who, entry, agrees):
    def save(ctx, confirmed):
        visit = Visit(
            id=entry.id, day=entry.day, meter=entry.meter, details=[entry.detail], confirmed=confirmed
        )
        if entry.ring:
            return visits.log_work(ctx, entry.ring.id, visit)
        return visits.log_machine(ctx, entry.machine.id, visit)

    return world.at_a_form(f"saves {entry}", who, save, agrees=agrees)


def by_form(world, who, entry, agrees):
    return world.do(f"posts {entry}", who, lambda deed: post(world, deed, *_as_form(entry), agrees))


def by_outbox(world, who, entry, agrees, **typed):
    def send(_):
        visitor, (path, fields) = world.browser_of(who), _as_form(entry)
        envelope = {"entry.path": path, "entry.owner": visitor.login["user"], "entry.about": "An entry"}
        reply = visitor.client.post("/outbox", data=fields | typed | envelope | visitor.login)
        assert reply.json["outcome"] in ("stored", "held"), "A tablet's entry is never turned away"

    return world.do(f"sends from a tablet {entry} {typed or ''}", who, send)


def by_api(world, who, entry, agrees):
    def send(_):
        path, row = _as_row(entry)
        reply = world.app.test_client().post(
            f"/api/v1/{path}",
            json=row | {"id": str(entry.id)},
            headers={"Authorization": f"Bearer {who.token}"},
        )
        assert reply.status_code in (200, 201, 403, 409, 422), reply.text
        if reply.status_code > 400:
            raise Refused(reply.json["detail"])

    return world.do(f"sends to the API {entry}", who, send)


def import_rows(world, who, rows, *, deferred=False):
    """Import each row as a file. A deferred import counts as large, and its summaries are left waiting."""
    files = [
        (f"file{next(world.numbers)}.csv", f"{','.join(row)}\n{','.join(map(str, row.values()))}\n".encode())
        for row in map(_given, rows)
    ]
    return as_import(world, f"imports {rows}", who, lambda ctx: import_files(ctx, files), deferred)


def as_import(world, what, who, act, deferred):
    def run(_):
        ctx = world.ctx.acting_as(who.actor)
        if not deferred:
            return act(ctx)
        with patch.multiple(backlog, MOST_AT_ONCE=0, work_through=lambda *_: set()):
            return act(ctx)

    return world.do(what + ", deferred" * deferred, who, run, deferred=deferred)


def _file_row(entry):
    row = _as_row(entry)[1]
    points = row.pop("points", {})
    return row | points


def by_import(world, who, entry, agrees):
    return import_rows(world, who, [_file_row(entry)])


def by_large_import(world, who, entry, agrees):
    return import_rows(world, who, [_file_row(entry)], deferred=True)


def _snapshot(entry):
    return feeds.page(feeds.machine(entry.machine.name, entry.meter, f"{entry.day}T00:00:00Z"))


def by_feed(world, who, entry, agrees):
    world.vendor.gives(_snapshot(entry))
    return world.do(f"polls {entry}", who, lambda _: polling.poll_now(world.ctx, world.firm.feed_id))


def by_snapshot(world, who, entry, agrees):
    files = [("fleet.json", _snapshot(entry))]
    return as_import(world, f"imports a snapshot {entry}", who, lambda ctx: import_files(ctx, files), False)


def entrances_for(entry):
    """Those that can carry all of this entry, the cheap and common ones several times over."""
    it, files = entry.detail, [by_import, by_large_import]
    pages = [by_service] * 3 + [by_form, by_outbox]
    match it:
        case Reading(old_meter=None):
            return [*pages, by_api, *files, by_feed, by_snapshot]
        case Reading():
            return [by_service, by_api, *files]
        case FaultReport():
            return [*pages, by_api]
        case Work(loose_bolts=True):
            return pages
        case Work(task="inspection"):
            return [by_api, *files]
        case Work() | Clearance() | Event():
            return [*pages, by_api, *files]
    return [by_service]


def users_of(entrance, entry):
    """The names of those whose role lets them use the entrance for this entry."""
    managers = ["manager", "other manager", "qualified manager"]
    if entrance is by_feed:
        return ["command line"]
    if entrance in (by_import, by_large_import, by_snapshot):
        return [*managers, "command line", "command line"]
    if entry.detail.kind in ("lay_up", "usage"):
        return managers
    return ["technician", "technician", "other technician", "qualified technician", *managers]


def enter(world, dice, entry, *, agrees=True, entrance=None):
    """Someone takes the entry through one of its entrances. What is accepted must then be in the books."""
    entrance = entrance or dice.choice(entrances_for(entry))
    who = world.person(dice.choice(users_of(entrance, entry)))
    deed = entrance(world, who, entry, agrees)
    deed.entry = entry
    world.tally[entrance.__name__, "refused" if deed.refusal else "done"] += 1
    is_held = entrance is by_outbox and any(key[0] == "held" for key in deed.wrote)
    if entry.ring and not (deed.refusal or is_held or not deed.wrote):
        assert world.books.live(bearing_id=entry.ring.id, day=entry.day, kind=entry.detail.kind), "It is lost"
    return deed
