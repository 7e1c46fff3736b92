import pytest

from schemas.accounts import NewToken
from tracker.core.context import NOBODY
from tracker.services.accounts import tokens
from tracker.web.app import build_app


class Script:
    def __init__(self, app, token):
        self.client, self.token = app.test_client(), token
        self.headers = {"Authorization": f"Bearer {token}"}

    def open(self, method, path, **given):
        return self.client.open("/api/v1" + path, method=method, headers=self.headers, **given)

    def get(self, path, **query):
        return self.open("GET", path, query_string=query)

    def post(self, path, **body):
        return self.open("POST", path, json=body)

    def every(self, path, **query):
        items, cursor = [], ""
        while cursor is not None:
            page = self.get(path, cursor=cursor, **query).json
            items, cursor = items + page["items"], page["next_cursor"]
        return items


@pytest.fixture
def app(ctx):
    return build_app(ctx.acting_as(NOBODY))


@pytest.fixture
def script_of(app, yard):
    def script_of(role, *sites, qualified=False, **token):
        person = yard.as_a(role, sites, qualified)
        script = Script(app, tokens.create(person.ctx, NewToken(**token)))
        script.ctx = person.ctx
        return script

    return script_of


@pytest.fixture
def api(ring, script_of):
    return script_of("manager", qualified=True)


@pytest.fixture
def places(api, ring):
    """Values for every argument that a path takes."""
    key = api.post("/faults", serial="SB-1", date="2025-11-30", what="Noise").json["id"]
    ids = {"bearing_id": ring.bearing, "machine_id": ring.machine, "installation_id": ring.view().fitted.id}
    return ids | {"key": key}
