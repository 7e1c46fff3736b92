import os
import signal
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from itertools import islice
from queue import Queue

import pytest

from reports.pdf import lettering
from schemas.errors import Refused
from tests.support.pdfs import inspect, text_of
from tracker.core import subprocess_worker
from tracker.documents import assembly, printing


@pytest.fixture
def path(ring):
    return f"/bearings/{ring.bearing}/dossier.pdf"


@pytest.fixture
def scratch(monkeypatch, tmp_path):
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def frozen(monkeypatch):
    """Each process that reads a long life or typesets is frozen as it starts, and put in this queue."""
    started, start = Queue(), subprocess.Popen

    def start_frozen(*given, **named):
        process = start(*given, **named)
        process.send_signal(signal.SIGSTOP)
        started.put(process)
        return process

    monkeypatch.setattr(subprocess, "Popen", start_frozen)
    return started


def assert_gone(process):
    with pytest.raises(ProcessLookupError):
        os.kill(process.pid, 0)


def test_a_long_dossier_is_neither_read_nor_typeset_in_the_server(path, sign_in, monkeypatch):
    monkeypatch.setattr(printing, "LONG_DOSSIER_RECORDS", 0)
    monkeypatch.delattr(assembly, "view_dossier")
    monkeypatch.delattr(lettering, "find_fonts")
    assert "by The viewer" in text_of(sign_in("viewer").client.get(path).data)


def test_a_refusal_comes_back_from_the_other_process_and_a_crash_is_named(tmp_path):
    with pytest.raises(Refused, match="absent does not exist"):
        subprocess_worker.call(partial(lettering.check_font_folder, tmp_path / "absent"))
    with pytest.raises(subprocess_worker.EndedEarlyError, match="raised ValueError at "):
        subprocess_worker.call(partial(int, "no number"))


def test_a_result_that_cannot_come_back_is_named_and_not_printed(capfd):
    with pytest.raises(subprocess_worker.EndedEarlyError, match="raised TypeError at "):
        subprocess_worker.call(partial(memoryview, b""))
    assert capfd.readouterr().err == ""


def test_a_process_that_hangs_is_stopped_and_leaves_nothing(path, sign_in, scratch, frozen, monkeypatch):
    monkeypatch.setattr(printing, "TIME_LIMIT_S", 0.05)
    reply = sign_in("viewer").client.get(path)
    assert (reply.status_code, "The PDF took too long" in reply.text) == (503, True)
    assert_gone(frozen.get_nowait())
    assert list(scratch.iterdir()) == []


def test_a_process_that_cannot_start_gives_a_clear_page(path, sign_in, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "absent"))
    assert "The PDF could not be made" in sign_in("viewer").client.get(path).text


def test_eight_long_dossiers_hold_two_threads_and_no_report_waits(ring, path, sign_in, frozen, monkeypatch):
    monkeypatch.setattr(printing, "LONG_DOSSIER_RECORDS", 0)
    monkeypatch.setattr(printing, "TIME_LIMIT_S", 30)
    report, client = f"/records/{inspect(ring)}/inspection.pdf", sign_in("viewer").client
    with ThreadPoolExecutor(9) as threads:
        replies = (it.result() for it in as_completed([threads.submit(client.get, path) for _ in range(8)]))
        for reply in islice(replies, 6):
            assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
            assert "making other PDFs" in reply.text
        first = frozen.get(timeout=30)
        quick = threads.submit(client.get, report)
        frozen.get(timeout=30).send_signal(signal.SIGCONT)
        assert quick.result().mimetype == "application/pdf"
        first.kill()
        (second := frozen.get(timeout=30)).kill()
        assert ["The PDF could not be made" in it.text for it in replies] == [True, True]
    assert_gone(first)
    assert_gone(second)
