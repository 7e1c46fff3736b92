import io
import json
import logging
import re
import threading

import pytest
from click.testing import CliRunner
from sqlalchemy import create_engine, text

from tests.support.visitor import PASSWORD, Visitor
from tracker.cli import main
from tracker.core import log
from tracker.telematics import polling
from tracker.web.core.safety import LARGEST_FORM_BYTES

pytestmark = pytest.mark.sqlite
SECRET = "invented-Zq81xT"
EVENT = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ [A-Z]+ [\w.]+: "
RINGS = b"serial,model,machine\nS-1,011.45.1250,Crane 1\n"
any_module = logging.getLogger("tracker.jobs.any")


@pytest.fixture
def logged(tmp_path, monkeypatch):
    monkeypatch.setenv("SLEWTRACK_SMTP_URL", "smtps://mailer:invented%2Fword@127.0.0.1:465")
    monkeypatch.setenv("SLEWTRACK_SMTP_OAUTH_CLIENT_SECRET", "invented~client")
    log.start(tmp_path, on_stderr=False)
    yield (tmp_path / log.FILE_NAME).read_text
    log.stop()


def test_good_and_bad_sign_ins_are_logged_without_a_password(app, sign_in, logged):
    email = sign_in("viewer").email
    Visitor(app).get("/login").submit(email=email, password=SECRET)
    Visitor(app).get("/login").submit(email=PASSWORD, password=email)
    assert re.search(f"INFO .*: {email} signed in from 127.0.0.1", logged())
    assert re.search(f"WARNING .*: {email} failed to sign in from 127.0.0.1", logged())
    assert "Someone failed to sign in" in logged()
    assert SECRET not in logged()
    assert PASSWORD not in logged()


def test_failed_requests_are_logged_without_the_secrets_in_their_addresses(app, sign_in, logged):
    viewer = sign_in("viewer")
    links = "/setup/{}", "/setup/{}/", "/password/{}/x", "/calendar/{}.ics", "/unsubscribe/1.digest.{}"
    for link in *links, "/setup/%20{}", "/nowhere?q={}", "/import?q={}":
        viewer.get(link.format(SECRET))
    viewer.client.get("/api/v1/due", headers={"Authorization": f"Bearer {SECRET}"})
    viewer.get("/healthz")
    assert logged().count(": 404") == 7
    assert f"GET /import from 127.0.0.1 as {viewer.email}: 403" in logged()
    assert "GET /api/v1/due from 127.0.0.1: 401" in logged()
    assert "healthz" not in logged()
    assert SECRET not in logged()


def test_a_crash_is_logged_with_its_place_and_cause_but_not_the_values_that_it_quotes(
    app, logged, monkeypatch
):
    def crash(_, token):
        try:
            with create_engine("sqlite://").connect() as connection:
                connection.execute(text("select :a from nowhere"), {"a": token})
        finally:
            int(token)

    monkeypatch.setattr("tracker.services.accounts.users.check_setup_token", crash)
    app.testing = False
    assert Visitor(app).get(f"/setup/{SECRET}").status == 500
    for told in "in crash", "no such table: nowhere", "ValueError", "GET /setup/[hidden] from 127.0.0.1: 500":
        assert told in logged()
    assert SECRET not in logged()


@pytest.mark.parametrize(
    "said",
    [
        f"postgresql://slewtrack:{SECRET}@db/slewtrack",
        f"host=db password={SECRET}",
        f"{{'client_secret': '{SECRET}'}}",
        f"Authorization: Bearer {SECRET}",
        f"slew_{SECRET}{SECRET}",
        "535 invented/word or invented%2Fword is wrong",
        "no client has invented~client",
    ],
)
def test_a_credential_in_any_modules_line_is_hidden(logged, said):
    any_module.info("It said %s", said)
    assert "[hidden]" in logged()
    assert "invented" not in logged()


def test_a_threads_crash_is_logged_without_what_it_quotes(logged, monkeypatch):
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    log.catch_failed_threads()
    (thread := threading.Thread(target=int, args=[SECRET])).start()
    thread.join()
    assert ("ValueError" in logged(), SECRET in logged()) == (True, False)


def test_a_crash_in_a_feed_is_logged_as_an_indented_traceback(ctx, vendor, logged, monkeypatch):
    vendor.set_up(ctx)
    monkeypatch.setattr(polling, "pages_of", lambda *_: int(SECRET))
    polling.poll_due(ctx)
    assert "failed.\n    Traceback" in logged()
    assert ("\n    ValueError\n" in logged(), SECRET in logged()) == (True, False)


def test_a_fault_in_storage_is_one_error_whatever_is_asked_meanwhile(ctx, sign_in, logged, monkeypatch):
    client = sign_in("technician").client
    monkeypatch.setattr("tracker.store.db.file_watch.FileWatch.fault", lambda _: "its files were moved")
    photo = {"photos": (io.BytesIO(bytes(LARGEST_FORM_BYTES)), "ring.jpg")}
    for reply in client.get("/healthz"), client.get("/due"), client.post("/outbox", data=photo):
        assert (reply.status_code, "its files were moved" in reply.text) == (503, True)
    assert (logged().count(" ERROR "), logged().count(": 503"), "healthz" in logged()) == (1, 2, False)


def test_no_text_can_forge_a_line(app, logged, caplog):
    forged = "x\r\n2026-01-01T00:00:00Z INFO tracker: forged\u2028\x85\x1b[2K\udc80"
    any_module.error("Feed %s", forged, exc_info=TypeError(forged))
    # pytest's own copy of the line has the lone surrogate, which a worker cannot send in its report.
    for handler in logging.root.handlers:
        if isinstance(handler, type(caplog.handler)):
            handler.clear()
    Visitor(app).get("/x%0A2026-01-01T00:00:00Z INFO tracker: forged")
    lines = logged().splitlines()
    assert len([line for line in lines if re.match(EVENT, line)]) == 2
    assert all(line.isprintable() and re.match(f"{EVENT}|    ", line) for line in lines)


def test_the_log_stays_small_and_one_that_cannot_be_written_stops_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(log, "LARGEST_BYTES", 100)
    folder = tmp_path / "later"
    log.start(folder, on_stderr=False)
    any_module.error("Lost")
    folder.mkdir()
    for number in range(9):
        any_module.info("Event %d", number)
    log.stop()
    assert len(list(folder.iterdir())) == 1 + log.OLDER_FILES
    assert "Event 8" in (folder / log.FILE_NAME).read_text()
    assert {path.stat().st_mode & 0o077 for path in folder.iterdir()} == {0}
    assert capsys.readouterr().err == ""


def test_a_commands_imports_are_logged_and_its_json_stays_clean(ctx, tmp_path):
    good, bad = tmp_path / "rings.csv", tmp_path / "bad.csv"
    good.write_bytes(RINGS)
    bad.write_text("machine,date,meter\nCrane 1,never,5\n")
    result = CliRunner().invoke(main, ["import", str(good), "--json"])
    assert json.loads(result.stdout)["added"] == 1
    assert not re.search(EVENT, result.stderr)
    CliRunner().invoke(main, ["import", str(bad)])
    CliRunner().invoke(main, ["withdraw-import", "1", "--reason", "A trial"])
    lines = (ctx.config.data / log.FILE_NAME).read_text()
    for told in (
        "imported ['rings.csv'] as import 1. Added 1",
        "failed to import ['bad.csv']",
        "withdrew import 1",
    ):
        assert lines.count(told) == 1
