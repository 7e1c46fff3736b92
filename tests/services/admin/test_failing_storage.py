"""The disk fills, the files are swapped or damaged, or PostgreSQL takes no writes, under a running server."""

import os
import shutil
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import event

from schemas.accounts import Access, NewToken
from schemas.errors import Refused, Throttled, Unavailable
from tests.api.conftest import Script
from tests.support.server import COMMAND
from tests.support.states import files_held_to, on_both, rows_of
from tests.support.visitor import PASSWORD, Visitor
from tests.web.test_outbox import entry, send
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.services.accounts import logins, tokens, users
from tracker.services.admin import audit, backups
from tracker.services.admin.startup import open_context
from tracker.store.db import damage_check, health, sqlite
from tracker.store.tables import Meta
from tracker.web.app import build_app

ROW = {"serial": "SB-1", "date": "2025-11-30", "task": "inspection"}
BANNER = "Nothing can be saved"


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr(health, "TRY_EVERY_S", 0)
    monkeypatch.setattr(damage_check, "REST_FACTOR", 0)
    monkeypatch.setattr(damage_check, "WAIT_FOR_RESULT_S", 30)


def healthz(app):
    reply = app.test_client().get("/healthz")
    return reply.status_code, reply.json.get("cause", "")


def logged(caplog):
    return [it.levelname for it in caplog.records if it.name == health.__name__]


def checkpoint(ctx, mode="PASSIVE"):
    with closing(sqlite.connect(ctx.database.path)) as other:
        other.execute(f"PRAGMA wal_checkpoint({mode})")


def log_of(ctx):
    return Path(f"{ctx.database.path}-wal")


def full_disk(ctx):
    return files_held_to(log_of(ctx).stat().st_size)


@contextmanager
def no_more_pages(ctx):
    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count={most}")

    most = 1
    event.listen(ctx.database._reader, "checkout", limit)
    yield
    most = 2**30


def copy_in_place_of(path, copy):
    shutil.move(path, copy.with_name("moved"))
    shutil.move(copy / path.name if path.suffix else copy, path)


SWAPS = {
    "folder moved": lambda data, copy: copy_in_place_of(data, copy),
    "folder deleted": lambda data, copy: shutil.rmtree(data),
    "file replaced": lambda data, copy: copy_in_place_of(data / "slewtrack.db", copy),
    "log replaced": lambda data, copy: copy_in_place_of(data / "slewtrack.db-wal", copy),
    "file written over": lambda data, copy: shutil.copy2(copy / "slewtrack.db", data),
    "all written over": lambda data, copy: shutil.copytree(copy, data, dirs_exist_ok=True),
}


@pytest.mark.parametrize("swap", SWAPS)
def test_every_entrance_refuses_once_the_files_are_swapped(ring, app, sign_in, tmp_path, caplog, swap):
    manager, data = sign_in("manager"), ring.ctx.config.data
    script = Script(app, tokens.create(ring.ctx, NewToken(), manager.email))
    form, login = manager.get(f"/machines/{ring.machine}/edit"), manager.client.get("/outbox/token").json
    kept = login | {"entry.owner": login["user"]} | entry(ring, "meter", day="2025-11-30", meter="2004")
    copy = shutil.copytree(data, tmp_path / "copy")
    checkpoint(ring.ctx)
    assert script.post("/work", **ROW).status_code == 201
    SWAPS[swap](data, copy)
    there = sorted(data.glob("*"))
    assert healthz(app)[0] == 503
    assert "while it was running" in healthz(app)[1]
    assert script.post("/work", **ROW).status_code == 503
    assert manager.client.post("/outbox", data=kept).status_code == 503
    assert "Nothing was saved" in form.submit(note="A long story").text
    with pytest.raises(Unavailable):
        backups.daily(ring.ctx)
    assert (logged(caplog), sorted(data.glob("*"))) == (["ERROR"], there)


def test_a_folder_that_is_moved_during_a_save_refuses_it_and_works_when_moved_back(
    ring, app, sign_in, tmp_path
):
    manager, data, before = sign_in("manager"), ring.ctx.config.data, rows_of(ring.ctx.config)

    def save():
        with ring.ctx.database.session(writes=True) as session:
            session.add(Meta(name="note", value="1"))
            data.rename(tmp_path / "away")

    with pytest.raises(Unavailable, match=r"moved.*Nothing was saved"):
        save()
    (tmp_path / "away").rename(data)
    assert (healthz(app), rows_of(ring.ctx.config)) == ((200, ""), before)
    assert send(manager, entry(ring, "meter", day="2025-11-30", meter="2004")).json["outcome"] == "stored"


@pytest.mark.parametrize("copied", ["slewtrack.db", "ring.backup"])
def test_a_copy_that_lacks_only_what_the_log_holds_loses_nothing(ring, backup, tmp_path, copied):
    shutil.copy(ring.ctx.database.path, tmp_path)
    ring.log("inspection")
    shutil.copyfile(tmp_path / copied, ring.ctx.database.path)
    ring.log("bolt_check")
    acknowledged = rows_of(ring.ctx.config)
    ring.ctx.close()
    assert (rows_of(ring.ctx.config), audit.check(ring.ctx).problems) == (acknowledged, [])


def test_saves_in_a_deleted_log_are_rescued(ring, app, tmp_path):
    before = rows_of(ring.ctx.config)
    log_of(ring.ctx).unlink()
    assert healthz(app)[0] == 503
    (killed := tmp_path / "killed").mkdir()
    shutil.copy(ring.ctx.database.path, killed)
    assert rows_of(Config(data=killed)) == before


def test_upkeep_by_others_is_no_fault_and_restore_is_still_refused(ring, app, backup):
    for mode in "PASSIVE", "TRUNCATE":
        with closing(open_context(ring.ctx.config)) as other, other.database.session(writes=True) as session:
            session.add(Meta(name=mode, value=""))
        checkpoint(ring.ctx, mode)
        os.utime(ring.ctx.database.path)
        assert healthz(app) == (200, "")
    # Another process, because only that can tell whether this one still has its locks.
    restore = subprocess.run([*COMMAND, "restore", backup, "--overwrite"], capture_output=True, text=True)
    assert "is using the data" in restore.stderr
    ring.log("inspection")
    assert (healthz(app), audit.check(ring.ctx).problems) == ((200, ""), [])


@pytest.mark.parametrize("outage", [full_disk, no_more_pages])
def test_a_full_disk_is_told_before_anyone_saves_and_logged_once(ring, app, sign_in, caplog, outage):
    viewer, before = sign_in("viewer"), rows_of(ring.ctx.config)
    assert BANNER not in viewer.get("/").text
    with outage(ring.ctx):
        assert [(status, "full" in cause) for status, cause in map(healthz, [app] * 3)] == [(503, True)] * 3
        assert BANNER in viewer.get("/due").text
    assert healthz(app) == (200, "")
    assert BANNER not in viewer.get("/").text
    assert (logged(caplog), rows_of(ring.ctx.config)) == (["ERROR", "WARNING"], before)


def test_with_a_full_disk_people_sign_in_and_out_and_the_rules_hold(ring, app, sign_in, clock):
    ctx, (reader, guessed, left) = ring.ctx, (sign_in("viewer").email for _ in range(3))

    def enter(email, password=PASSWORD):
        return logins.sign_in(ctx, email, password, "a tablet")

    def set_active(email, user_id, active):
        users.edit_user(ctx, user_id, Access(email=email, role="viewer"), active=active)

    def guess(times):
        for _ in range(times):
            with pytest.raises(Refused, match="is wrong"):
                enter(guessed, "a wrong password")

    left_id = logins.actor_for(ctx, enter(left)).id
    set_active(left, left_id, False)
    stored = enter(reader)
    guess(3)
    with full_disk(ctx):
        page = Visitor(app).get("/login").submit(email=reader, password=PASSWORD)
        assert (page.url, BANNER in page.text) == ("/", True)
        assert "SB-1" in page.visitor.get("/bearings").text
        with pytest.raises(Refused, match="is wrong"):
            enter(left)
        guess(logins.MOST_FAILURES_PER_EMAIL - 3)
        with pytest.raises(Throttled):
            enter(guessed)
        ended, kept = enter(reader), enter(reader)
        for token in ended, stored:
            logins.sign_out(ctx, token)
            assert logins.actor_for(ctx, token) is None
    with pytest.raises(Throttled):
        enter(guessed)
    enter(reader)
    with closing(open_context(ctx.config, clock)) as node:
        assert [bool(logins.actor_for(node, it)) for it in (ended, stored, kept, kept[:-1])] == [0, 0, 1, 0]
    assert logins.actor_for(ring.later(1).ctx, kept) is None
    clock.advance(days=-1)
    reader_id = logins.actor_for(ctx, kept).id
    for active in False, True:
        set_active(reader, reader_id, active)
        assert logins.actor_for(ctx, kept) is None


def test_damage_is_found_unasked_and_stops_saves_but_not_signing_in(ring, app, sign_in, caplog):
    email = sign_in("viewer").email
    checkpoint(ring.ctx, "TRUNCATE")
    assert healthz(app) == (200, "")
    with closing(sqlite.connect(ring.ctx.database.path)) as other:
        ((at,),) = other.execute("SELECT (rootpage - 1) * 4096 FROM sqlite_master WHERE name = 'photo'")
    with ring.ctx.database.path.open("r+b") as file:
        sound = os.pread(file.fileno(), 4096, at)
        os.pwrite(file.fileno(), b"x" * 4096, at)
        assert (healthz(app)[0], "damaged" in healthz(app)[1]) == (503, True)
        with pytest.raises(Unavailable, match="damaged"):
            ring.log("inspection")
        page = Visitor(app).get("/login").submit(email=email, password=PASSWORD)
        assert (page.url, BANNER in page.text) == ("/", True)
        os.pwrite(file.fileno(), sound, at)
    assert (healthz(app), logged(caplog)) == ((200, ""), ["ERROR", "WARNING"])


@on_both
def test_a_writer_that_holds_the_lock_is_no_fault(ctx, app, storage):
    with ctx.database.session(writes=True) as session:
        session.connection()
        assert healthz(app) == (200, "")


def test_postgres_that_is_read_only_or_down_is_told_and_heals(tmp_path, cluster, postgres_url, caplog):
    def set_read_only(value):
        name = postgres_url.rpartition("/")[2]
        with psycopg.connect(cluster.url(), autocommit=True) as admin:
            admin.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = {value}")

    with closing(open_context(Config(data=tmp_path, database_url=postgres_url))) as ctx:
        app, access = build_app(ctx), Access(email="reader@example.com", role="viewer")
        with ctx.acting_as(OPERATOR).write(access.role) as tx:
            users.create(tx, access, users.HASHER.hash(PASSWORD))
        assert healthz(app) == (200, "")
        set_read_only("on")
        cluster.stop("fast")
        assert (healthz(app)[0], "cannot be reached" in healthz(app)[1]) == (503, True)
        cluster.start()
        assert (healthz(app)[0], "read-only" in healthz(app)[1]) == (503, True)
        assert logins.actor_for(ctx, logins.sign_in(ctx, access.email, PASSWORD, "")).email == access.email
        set_read_only("off")
        assert (healthz(app), logged(caplog)) == ((200, ""), ["ERROR", "WARNING"])
