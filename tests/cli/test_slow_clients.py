import asyncio
import io
import socket
import ssl
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Event
from urllib.parse import urlsplit

import httpx
import trustme
from flask import Flask, request, send_file

from tests.support.server import serving
from tracker.web.slow_clients import MOST_WORKING, as_asgi

IMPATIENT = "from tracker.cli import main, serving; serving.SILENCE_S = 2; main()"
POST = b"POST /login HTTP/1.1\r\nHost: yard\r\nContent-Type: application/x-www-form-urlencoded\r\n"
SIZED, CHUNKED = POST + b"Content-Length: 5000\r\n\r\n", POST + b"Transfer-Encoding: chunked\r\n\r\n"


def run(coroutine):
    """Run it in a thread, because Playwright keeps a loop running in this one once a browser has started."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def trickle(uploads, enough):
    """Send a byte on each upload for longer than the server waits in silence, and count the first's."""
    count = 0
    while count < 12 or not enough.is_set():
        count += 1
        for connection, byte in uploads.copy().items():
            connection.sendall(byte)
        time.sleep(0.2)
    return count


def test_fifty_slow_uploads_hold_up_nobody_and_only_the_silent_are_given_up(tmp_path, monkeypatch):
    authority, pem = trustme.CA(), str(tmp_path / "own.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    authority.cert_pem.write_to_path(str(tmp_path / "authority.pem"))
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    tls, command = ssl.create_default_context(), (sys.executable, "-c", IMPATIENT)
    with (
        serving(tmp_path, "--certificate", pem, "--key", pem, command=command) as server,
        ExitStack() as stack,
    ):

        def begun(sent):
            plain = socket.create_connection(("127.0.0.1", urlsplit(server.url).port), timeout=30)
            connection = stack.enter_context(tls.wrap_socket(plain, server_hostname="127.0.0.1"))
            connection.sendall(sent)
            return connection

        unheard, half_a_head, enough = begun(b""), begun(POST), Event()
        uploads = {begun(SIZED): b"a"}
        trickling = stack.enter_context(ThreadPoolExecutor(1)).submit(trickle, uploads, enough)
        try:
            for head, byte in [(CHUNKED, b"1\r\na\r\n"), (SIZED, b"a")] * 25:
                uploads[begun(head)] = byte
            assert httpx.get(f"{server.url}/login", verify=tls, trust_env=False, timeout=30).is_success
            assert begun(POST + b"Content-Length: 50000000\r\n\r\n").recv(12) == b"HTTP/1.1 413"
        finally:
            enough.set()
        count, (sized, chunked, *silent) = trickling.result(), uploads
        sized.sendall(b"a" * (5000 - count))
        chunked.sendall(b"0\r\n\r\n")
        # Both were read to their end, and found to have no CSRF token.
        assert {sized.recv(12), chunked.recv(12)} == {b"HTTP/1.1 400"}
        assert {connection.recv(12) for connection in silent} == {b"HTTP/1.1 408"}
        assert unheard.recv(1) == half_a_head.recv(1) == b""
    log = tmp_path / "data" / "slewtrack.log"
    assert f"Its log is {log}\n" in server.printed
    for each in log, tmp_path / "server.log":
        assert each.read_text().count("POST /login from 127.0.0.1: 408") == len(silent)


async def exchange(served, *events, reads=True, **scope):
    """Make a request as the server would, and return the status and body that were taken."""
    events, taken = list(events), []

    async def receive():
        return events.pop(0)

    async def send(event):
        await (asyncio.sleep(0) if reads or not taken else asyncio.Future())
        taken.append(event)

    usual = {"type": "http", "method": "POST", "path": "/", "http_version": "1.1", "query_string": b""}
    await served(usual | {"headers": []} | scope, receive, send)
    return taken[0]["status"], b"".join(event["body"] for event in taken[1:])


def served_by(view, silence_s=30):
    app = Flask(__name__)
    app.post("/")(view)
    return as_asgi(app, silence_s)


def test_downloads_that_nobody_reads_are_given_up_and_their_files_closed():
    files = [io.BytesIO(bytes(2**21)) for _ in range(MOST_WORKING + 1)]
    unsent = iter(files)
    served = served_by(lambda: send_file(next(unsent), "text/csv"), silence_s=0.05)

    async def all_at_once():
        await asyncio.wait_for(asyncio.gather(*(exchange(served, reads=False) for _ in files)), 30)

    run(all_at_once())
    assert all(file.closed for file in files)


def test_a_body_that_breaks_off_is_not_taken_for_a_whole_one():
    served = served_by(lambda: request.get_data())
    part = {"type": "http.request", "body": b"meter=12", "more_body": True}
    assert run(exchange(served, part, {"type": "http.disconnect"}))[0] == 400
    assert run(exchange(served, part, {"type": "http.request", "body": b"34"})) == (
        200,
        b"meter=1234",
    )


def test_a_query_may_be_raw_utf8_and_no_other_header_passes_for_a_proxys():
    served = served_by(lambda: f"{request.args['q']} {request.headers['X-Forwarded-For']}")
    headers = [(b"x-forwarded-for", b"192.0.2.1"), (b"x_forwarded_for", b"192.0.2.2")]
    answer = run(exchange(served, query_string="q=Kö%20+1".encode(), headers=headers))
    assert answer == (200, "Kö  1 192.0.2.1".encode())
