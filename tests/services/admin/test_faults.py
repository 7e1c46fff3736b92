"""The database fails under people who are saving."""

from contextlib import contextmanager
from pathlib import Path

import pytest

from benchmarks import kills
from schemas.accounts import NewToken
from tests.api.conftest import Script
from tests.support.states import files_held_to, on_both, rows_of
from tests.web.test_outbox import entry, send
from tracker.services.accounts import tokens
from tracker.services.admin import audit


@pytest.fixture
def outage(request, ctx, monkeypatch):
    """A full disk for SQLite; a crash and a restart for PostgreSQL."""
    monkeypatch.setenv("SLEWTRACK_DATABASE_URL", ctx.config.database_url)

    @contextmanager
    def restart():
        cluster = request.getfixturevalue("cluster")
        cluster.stop()
        try:
            yield
        finally:
            cluster.start()

    log = Path(f"{ctx.database.path}-wal")
    return restart if ctx.config.database_url else lambda: files_held_to(log.stat().st_size)


@on_both
def test_everyone_is_told_nothing_is_lost_and_sending_again_works(
    ring, app, sign_in, slewtrack, outage, tmp_path, storage
):
    manager = sign_in("manager")
    script = Script(app, tokens.create(ring.ctx, NewToken(), manager.email))
    row = {"serial": "SB-1", "date": "2025-11-30", "task": "inspection"}
    assert script.post("/work", **row).status_code == 201
    form, login = manager.get(f"/machines/{ring.machine}/edit"), manager.client.get("/outbox/token").json
    kept = entry(ring, "meter", day="2025-11-30", meter="2004")
    (file := tmp_path / "work.csv").write_text("serial,date,task\nSB-1,2025-11-30,bolt_check\n")
    before = rows_of(ring.ctx.config)
    with outage():
        page, reply = form.submit(note="A long story"), script.post("/work", **row)
        synced = manager.client.post("/outbox", data=login | {"entry.owner": login["user"]} | kept)
        command = slewtrack("import", file)
    assert (page.status, reply.status_code, synced.status_code, command.exit_code) == (503, 503, 503, 1)
    assert all("Nothing was saved" in said for said in (page.text, reply.json["detail"], command.output))
    assert rows_of(ring.ctx.config) == before

    assert "A long story" in page.submit().text
    assert send(manager, kept).json["outcome"] == "stored"
    assert (script.post("/work", **row).status_code, slewtrack("import", file).exit_code) == (201, 0)
    assert audit.check(ring.ctx).problems == []


def test_a_killed_server_keeps_what_it_acknowledged_and_half_stores_nothing():
    assert kills.run(kills=3) == []
