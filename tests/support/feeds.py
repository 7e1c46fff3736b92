"""A mock ISO 15143-3 feed on loopback, with invented machines."""

import json
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl

from schemas.telematics import FeedIn, Secrets
from tracker.telematics import feeds

SECRET = "s3cret-Zq9+&=x"
TOKEN = "granted-Zq9"
BASIC = f"Basic {b64encode(f'yard:{SECRET}'.encode()).decode()}"


def machine(label="CR-1", hours=2010, at="2025-11-30T08:00:00Z", **header):
    return {
        "EquipmentHeader": {"EquipmentID": label, "PIN": f"ZZ{label}"} | header,
        "CumulativeOperatingHours": {"Hour": hours, "datetime": at},
    }


def page(*machines, **hrefs):
    links = [{"rel": rel, "href": href} for rel, href in hrefs.items() if href]
    return json.dumps({"Fleet": {"Links": links, "Equipment": machines}}).encode()


class MockFeed:
    """`pages` maps a path to a body, to (status, headers, body), or to a function that gives either."""

    def __init__(self, port):
        self.origin = f"http://127.0.0.1:{port}"
        self.way, self.asked = "bearer", []
        self.only_accepts = None
        self.pages = {"/aemp/Fleet/1": page(machine())}

    def gives(self, reply, number=1):
        self.pages[f"/aemp/Fleet/{number}"] = reply

    def settings(self, **changed):
        given = {"name": "Exampleco", "address": f"{self.origin}/aemp", "sign_in": self.way}
        given |= {"token_address": f"{self.origin}/token", "user_name": "yard", "scope": "fleet"}
        return FeedIn(**given | {"client_id": "" if self.way == "password" else "yard"} | changed)

    def set_up(self, ctx, secret=SECRET, **changed):
        secrets = Secrets(client_secret=secret, password=secret, token=secret)
        return feeds.add_feed(ctx, self.settings(**changed), secrets)

    def _grant(self, authorization, form):
        client = {"grant_type": "client_credentials", "scope": "fleet"}
        wanted = {
            "client_in_body": (None, client | {"client_id": "yard", "client_secret": SECRET}),
            "client_as_basic": (BASIC, client),
            "password": (None, client | {"grant_type": "password", "username": "yard", "password": SECRET}),
        }
        if (authorization, form) == wanted[self.way]:
            return json.dumps({"access_token": TOKEN}).encode()
        return 401, {}, json.dumps({"error": "invalid_client", "error_description": str(form)}).encode()

    def answer(self, path, authorization, form, accept):
        self.asked.append(path)
        if path.partition("?")[0] == "/token":
            return self.pages.get(path) or self._grant(authorization, form)
        if authorization != {"basic": BASIC, "bearer": f"Bearer {SECRET}"}.get(self.way, f"Bearer {TOKEN}"):
            return 401, {}, f"Not {authorization}".encode()
        if self.only_accepts not in (None, accept):
            return 406, {}, b""
        reply = self.pages.get(path, (404, {}, b""))
        return reply() if callable(reply) else reply


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        reply = self.server.feed.answer(
            self.path, self.headers["Authorization"], form, self.headers["Accept"]
        )
        if reply is not None:
            status, headers, body = reply if isinstance(reply, tuple) else (200, {}, reply)
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        """Quiet."""


@contextmanager
def mock_feed():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.feed = MockFeed(server.server_port)
        Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield server.feed
        finally:
            server.shutdown()
