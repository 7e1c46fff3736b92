"""A loopback proxy that fails as a yard's network does. A browser's own offline mode spares its workers."""

import threading
from contextlib import closing, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class _Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        signal = self.server
        if self.path == signal.fails_from:
            signal.mode = "none"
        mode = signal.mode
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if mode == "weak":
            signal.over.wait()
        elif mode == "portal" or (mode == "portal takes posts" and self.command == "POST"):
            self._answer(200, [("Content-Type", "text/html")], b"<h1>Accept the terms to go online</h1>")
        elif mode != "none":
            with closing(HTTPConnection(signal.upstream)) as server:
                server.request(self.command, self.path, body, dict(self.headers))
                reply = server.getresponse()
                content = reply.read()
            signal.asked.append(f"{self.command} {self.path}")
            if mode != "loses replies" or self.command != "POST":
                self._answer(reply.status, reply.getheaders(), content)

    def do_POST(self):
        self.do_GET()

    def _answer(self, status, headers, content):
        with suppress(ConnectionError):
            self.send_response_only(status)
            for name, value in headers:
                if name.lower() not in ("transfer-encoding", "connection"):
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        """Requests are in `asked`."""


class Signal(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, upstream_url):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.upstream, self.mode, self.asked = urlsplit(upstream_url).netloc, "good", []
        self.fails_from = None
        self.over = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def close(self):
        self.over.set()
        self.shutdown()
        self.server_close()
