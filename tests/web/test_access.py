"""Every route, as everyone who should not reach it."""

from uuid import uuid4

import pytest

from schemas.accounts import Actor, Role
from schemas.bulk import BulkChange, Tick
from schemas.entries import EntryKind, SentFile, TabletEntry
from schemas.inspections import Inspection
from schemas.mail import Letter, MailKind
from schemas.records import Stamped, Visit, Work
from schemas.uploads import Choices
from tests.support.duties import duty
from tests.support.pictures import attach_photo, sideways
from tests.support.visitor import Visitor
from tracker.imports.uploads import actions as uploads
from tracker.queries.bearing import view_bearing
from tracker.queries.fleet import lists
from tracker.queries.held import open_entries
from tracker.queries.people import list_people
from tracker.queries.register import list_types
from tracker.services.bulk import runs
from tracker.services.records import duties, held, visits
from tracker.services.register import machines
from tracker.store.outbox import queue_mail
from tracker.telematics import overview, polling
from tracker.web.core.access import ROLES

PUBLIC = {"static", "health.healthz", "auth.login", "auth.setup"}
PUBLIC |= {"mail.unsubscribe", "installing.icon", "installing.manifest", "installing.worker"}
PUBLIC |= {"auth.forgot", "auth.follow_link", "auth.choose_password", "calendar.feed"}
PUBLIC |= {"api.docs"}
# These take a tablet's pass in place of a login.
PUBLIC |= {"handover.refused", "handover.receive"}
# All that a viewer may post is about their own login, or a calculation that stores nothing.
VIEWERS_POST = {"auth.logout", "auth.account", "auth.password", "duty.check"}
# Or it is an entry made while they were a technician, which is only held for a manager.
VIEWERS_POST |= {"outbox.receive"}
VIEWERS_POST |= {"mail.choices", "calendar.make", "calendar.revoke", "api.own_tokens", "api.revoke"}
TECHNICIANS = {"work.log", "work.saved", "records.correct", "records.withdraw", "bearings.verdict"}
TECHNICIANS |= {"machines.idle", "machines.read_meter", "machines.replace_meter", "commissioning.new"}
TECHNICIANS |= {"handover.new_pass", "ring_question.ask", "moves.move", "old_readings.enter"}
TECHNICIANS |= {"machines.event", "meter_round.choose", "meter_round.read"}
LEAD_ELSEWHERE = {"labels.machine", "labels.bearing"}
TECHNICIANS |= {
    "findings.report",
    "findings.decide",
    "findings.restrict",
    "findings.return_to_service",
    "wear_decisions.decide",
}
TECHNICIANS |= {"bulk.index", "bulk.new", "bulk.show"}
SHARED_BY_ALL_SITES = {"model_id", "type_id", "kind", "suffix", "ending"}


@pytest.fixture
def at_yard_1(fleet, vendor, sign_in):
    """Values for every argument that a route takes."""
    (line,) = lists.search_bearings(fleet, lists.BearingFilter("SB-0001A")).items
    view = view_bearing(fleet, line.summary.bearing_id)
    signature = {"name": "The inspector", "role": "Technician", "at": fleet.clock()}
    inspection = Inspection(answers={"seals": {"result": "satisfactory"}}, signature=signature)
    visits.log_work(fleet, view.bearing.id, inspected := Visit(day=view.today, details=[inspection]))
    record_id = str(inspected.id)
    edited = machines.MachineIn(name=view.machine.name, site_id=view.site.id, type="Crawler")
    machines.edit_machine(fleet, view.machine.id, edited)
    sign_in("viewer", "Yard 1")
    author = Actor("A viewer", Role.VIEWER, list_people(fleet)[0].user.id)
    owner = Actor("An owner", Role.MANAGER, author.id)
    photos = (SentFile("photos", "seal.jpg", sideways()),)
    entry = TabletEntry(EntryKind.REPORT, view.bearing.id, "Fault report on CR-0001", (), photos)
    held.hold(fleet.acting_as(author), entry, ["The role was lowered."])
    loose = Visit(day=view.today, details=[Work(task="bolt_check", loose_bolts=True)])
    visits.log_work(fleet, view.bearing.id, loose)
    with fleet.write(Role.ADMIN) as tx:
        mail = queue_mail(tx.session, tx.now, author.id, MailKind.DIGEST, Letter(subject="About CR-0001"))
    greasing = BulkChange(action="work", task="regrease", day=view.today)
    polling.try_out(fleet, feed_id := vendor.set_up(fleet, site_id=view.site.id))
    return {
        "feed_id": feed_id,
        "unit_id": overview.view_feed(fleet, feed_id).page.items[0].id,
        "mail_id": mail.id,
        "bearing_id": view.bearing.id,
        "machine_id": view.machine.id,
        "installation_id": view.fitted.id,
        "site_id": view.site.id,
        "model_id": view.model.id,
        "type_id": list_types(fleet)[0].id,
        "user_id": list_people(fleet)[0].user.id,
        "record_id": record_id,
        "visit_id": record_id,
        "duty_id": duties.save(fleet, view.fitted.id, duty(100), Stamped(day=view.today)),
        "photo_id": attach_photo(fleet, view.bearing.id).id,
        "finding_key": str(loose.id),
        "entry_id": open_entries(fleet)[0].id,
        "number": 0,
        "upload_id": uploads.receive(fleet.acting_as(owner), [("CR-0001.csv", b"")], Choices()),
        "run_id": runs.propose(fleet.acting_as(owner), uuid4(), greasing, [Tick(view.machine.id)]),
        "batch_id": 1,
        "kind": "work",
        "suffix": "csv",
        "ending": "csv",
        "level": "bearing",
        "target_id": view.bearing.id,
    }


def routes(app, values):
    for rule in app.url_map.iter_rules():
        if rule.endpoint not in PUBLIC:
            _, url = rule.build({name: values[name] for name in rule.arguments})
            url += "?model=011.45.1250&" if rule.endpoint.startswith("catalogue.") else ""
            for method in sorted(rule.methods & {"GET", "POST"}):
                yield rule, method, url


def asker(visitor):
    fields = {"POST": {"csrf_token": visitor.get("/account").values()["csrf_token"]}, "GET": None}
    return lambda method, url: visitor.client.open(url, method=method, data=fields[method])


def test_only_the_listed_routes_are_public(app):
    assert {name for name, view in app.view_functions.items() if ROLES[view] is None} == PUBLIC


def test_nobody_is_sent_to_sign_in(app, at_yard_1):
    ask = asker(Visitor(app))
    for _, method, url in routes(app, at_yard_1):
        response = ask(method, url)
        assert (response.status_code, response.location.partition("?")[0]) == (302, "/login"), url


def test_what_changes_things_needs_the_role_for_it(app, at_yard_1):
    for rule, method, _ in routes(app, at_yard_1):
        role = ROLES[app.view_functions[rule.endpoint]]
        assert method == "GET" or role is not Role.VIEWER or rule.endpoint in VIEWERS_POST, rule
        assert (role is Role.TECHNICIAN) == (rule.endpoint in TECHNICIANS), rule
        assert role is Role.ADMIN or not rule.endpoint.startswith("people."), rule


@pytest.mark.parametrize("role", list(Role))
def test_a_role_reaches_its_routes_and_no_others(app, at_yard_1, sign_in, role):
    ask = asker(sign_in(role))
    for rule, method, url in routes(app, at_yard_1):
        if rule.endpoint != "auth.logout":
            allowed = list(Role).index(role) >= list(Role).index(ROLES[app.view_functions[rule.endpoint]])
            status = ask(method, url).status_code
            if allowed and "upload_id" in rule.arguments:
                assert status == 404, "An upload is its owner's alone."
                continue
            if role is Role.TECHNICIAN and "run_id" in rule.arguments:
                assert status == 404, "A change to many is seen by its author and by managers."
                continue
            shown = 302 if rule.endpoint in LEAD_ELSEWHERE else 200
            assert status in ({403} if not allowed else {shown} if method == "GET" else {303, 422}), (
                method,
                url,
            )


def test_another_sites_things_do_not_exist(app, at_yard_1, sign_in):
    ask = asker(sign_in("admin", "Yard 2", qualified=True))
    for rule, method, url in routes(app, at_yard_1):
        if rule.arguments - SHARED_BY_ALL_SITES:
            assert ask(method, url).status_code == 404, (method, url)


def test_no_list_shows_another_sites_things(app, at_yard_1, sign_in):
    stranger = sign_in("admin", "Yard 2")
    for rule, method, url in routes(app, at_yard_1):
        for query in ("", f"?site={at_yard_1['site_id']}&status=all") if method == "GET" else ():
            text = stranger.client.get(url + query).text
            assert not any(name in text for name in ("SB-0001A", "CR-0001", "Yard 1")), rule


def test_a_post_without_its_token_is_refused(app, at_yard_1, sign_in):
    admin = sign_in("admin")
    for _, method, url in routes(app, at_yard_1):
        if method == "POST":
            assert admin.client.post(url).status_code == 400, url


def test_viewing_changes_nothing(app, at_yard_1, sign_in, fleet):
    admin = sign_in("admin")
    log = fleet.config.data / "slewtrack.db-wal"
    before = log.read_bytes()
    for _, method, url in routes(app, at_yard_1):
        if method == "GET":
            admin.client.get(url)
    assert log.read_bytes() == before


def test_an_id_too_large_for_the_database_is_not_found(manager):
    assert manager.get(f"/bearings/{10**30}").status == 404
