"""Every operation, as everyone who should not reach it."""

from schemas.accounts import Role
from tracker.api.areas import OPERATIONS
from tracker.api.operations import ROOT

TECHNICIANS = {"add_reading", "add_event", "add_work", "add_clearance", "report_fault", "decide_finding"}
MANAGERS = {"add_site", "add_machine", "add_bearing", "add_duty"}
DECISION = {"ruling": "monitor", "reason": "Slight", "revision": "old"}


def ask(script, operation, places):
    body = operation.body and operation.body.model_json_schema().get("examples", [DECISION])[0]
    return script.open(operation.method, operation.path.removeprefix(ROOT).format(**places), json=body)


def test_only_the_description_is_served_besides_the_operations(app):
    assert set(app.extensions["api"].view_functions) == {"description", *(it.name for it in OPERATIONS)}


def test_nothing_is_answered_without_a_token(api, places):
    for headers in {}, {"Authorization": "Bearer slew_é"}, {"Authorization": f"Basic {api.token}"}:
        api.headers = headers
        for operation in OPERATIONS:
            reply = ask(api, operation, places)
            assert (reply.status_code, reply.headers["WWW-Authenticate"][:6]) == (401, "Bearer"), operation


def test_a_role_reaches_its_operations_and_no_others(script_of, places):
    for role, barred in (
        (Role.VIEWER, TECHNICIANS | MANAGERS),
        (Role.TECHNICIAN, MANAGERS),
        (Role.MANAGER, ()),
    ):
        script = script_of(role, qualified=role is not Role.VIEWER)
        for operation in OPERATIONS:
            reply = ask(script, operation, places)
            allowed = 409 if operation.name == "decide_finding" else next(iter(operation.statuses))
            assert reply.status_code == (403 if operation.name in barred else allowed), (role, operation.name)
            assert "Set-Cookie" not in reply.headers


def test_another_sites_things_do_not_exist(script_of, places, ring):
    stranger = script_of("admin", ring.add_site("South yard"), qualified=True)
    for operation in OPERATIONS:
        reply = ask(stranger, operation, places)
        if "{" in operation.path:
            assert reply.status_code == 404, operation.name
        elif operation.name in TECHNICIANS | MANAGERS:
            assert reply.status_code == (403 if operation.name == "add_site" else 422), operation.name
        else:
            assert reply.status_code == 200, operation.name
            assert not any(name in reply.text for name in ("SB-1", "CR-1", "North")), operation.name
    for path in "/due", "/wear":
        assert [stranger.every(path, status="all", as_of=it) for it in ("", ring.today)] == [[], []]


def test_every_error_under_api_is_a_problem_document(api):
    paths = "/api", "/api/v2/due", "/api/v1/due/", "/api/v1//due", "/api/v1/bearings/" + "9" * 5000
    for method, path, status in *(("GET", it, 404) for it in paths), ("DELETE", "/api/v1/due", 405):
        reply = api.client.open(path, method=method, headers=api.headers)
        assert (reply.status_code, reply.json["status"], reply.mimetype) == (
            status,
            status,
            "application/problem+json",
        )
    assert "GET" in reply.headers["Allow"]
