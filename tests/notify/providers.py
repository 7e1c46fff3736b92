"""Loopback stand-ins for mail providers: a mail server that takes XOAUTH2, and a token address."""

import asyncio
import json
from base64 import b64decode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qsl

from aiosmtpd.smtp import AuthResult

from tests.notify.conftest import Post

USER = "rings@example.com"


class Provider(Post):
    def __init__(self, folder):
        super().__init__(folder)
        self.token, self.after_data, self.greetings = "access-1", None, []
        self.arrived, self.acknowledge = Event(), Event()
        self.acknowledge.set()
        self.turns_away = lambda name: "." not in name

    async def handle_EHLO(self, server, session, envelope, name, responses):  # noqa: N802
        self.greetings.append(name)
        if self.turns_away(name):
            server.loop.call_later(0.01, server.transport.close)
            return ["421 4.7.0 Try again later, closing connection. (EHLO)"]
        session.host_name = name
        return responses

    async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
        proof = b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        if proof == f"user={USER}\1auth=Bearer {self.token}\1\1".encode():
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        await server.push(f"535 5.7.3 Authentication unsuccessful: {''.join(arguments[1:])}")
        return AuthResult(success=False, handled=True)

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.after_data:
            return self.after_data
        answer = await super().handle_DATA(server, session, envelope)
        self.arrived.set()
        while not self.acknowledge.is_set():
            await asyncio.sleep(0.01)
        return answer


class TokenAddress(ThreadingHTTPServer):
    """It gives `answer`, a status and a body, or stays silent if there is none."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _TokenRequest)
        self.url = f"http://127.0.0.1:{self.server_port}/token"
        self.asked, self.answer, self.closing = [], (200, {"access_token": "access-1"}), Event()
        Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _TokenRequest(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.server.asked.append(dict(parse_qsl(form)))
        if self.server.answer is None:
            self.server.closing.wait()
            return
        status, body = self.server.answer
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode() if isinstance(body, str) else json.dumps(body).encode())

    def log_message(self, *_):
        pass
