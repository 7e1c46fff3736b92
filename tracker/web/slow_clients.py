"""Keeping slow and silent clients from holding up the others, under `serve`.

Granian's WSGI interface cannot time out a body, and waits for it in one of its few threads. Its ASGI
interface leaves the waiting to asyncio, which can. a2wsgi runs the application from there, and reads a body
only when the application asks for it, so each route still refuses what is too large before it is sent.
"""

import asyncio
import logging
from collections.abc import Iterable
from string import punctuation
from urllib.parse import quote_from_bytes
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from a2wsgi import WSGIMiddleware
from a2wsgi.asgi_typing import ASGIApp, Receive, ReceiveEvent, Scope, Send, SendEvent
from werkzeug.exceptions import ClientDisconnected, RequestTimeout
from werkzeug.wsgi import FileWrapper

MOST_WORKING = 8
"""This many requests use the processor and the database at once. The others wait their turn."""
MOST_OPEN = 500
"""Each has a thread, which is started only when it is needed."""
_BLOCK_BYTES = 2**17
_log = logging.getLogger(__name__)


class _Exchange:
    """One request and its reply. It gives up its turn to work whenever it waits for the client."""

    def __init__(self, turns: asyncio.Semaphore, receive: Receive, send: Send, silence_s: float) -> None:
        self._turns, self._receive, self._send, self._silence_s = turns, receive, send, silence_s
        self._has_turn = self._stopped_sending = self._stopped_reading = False

    async def take_turn(self) -> None:
        self._has_turn = await self._turns.acquire()

    def end_turn(self) -> None:
        if self._has_turn:
            self._has_turn = False
            self._turns.release()

    async def receive(self) -> ReceiveEvent:
        """Wait for more of the body. If it breaks off this raises, so a part never passes for the whole."""
        if self._stopped_sending:
            raise RequestTimeout
        self.end_turn()
        try:
            async with asyncio.timeout(self._silence_s):
                event = await self._receive()
        except TimeoutError:
            self._stopped_sending = True
            raise RequestTimeout from None
        finally:
            await self.take_turn()
        if event["type"] == "http.disconnect":
            raise ClientDisconnected
        return event

    async def send(self, event: SendEvent) -> None:
        """Pass on part of the reply, or drop it once the client has stopped reading."""
        self.end_turn()
        if self._stopped_reading:
            return
        try:
            async with asyncio.timeout(self._silence_s):
                await self._send(event)
        except TimeoutError:
            self._stopped_reading = True
            _log.warning("A download was given up, since its client had stopped reading.")


def as_asgi(app: WSGIApplication, silence_s: float) -> ASGIApp:
    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Without this a chunked body is taken as empty.
        if "CONTENT_LENGTH" not in environ:
            environ["wsgi.input_terminated"] = True
        environ["wsgi.file_wrapper"] = lambda file, _: FileWrapper(file, _BLOCK_BYTES)
        return app(environ, start_response)

    adapter = WSGIMiddleware(application, workers=MOST_OPEN, send_queue_size=3)  # type: ignore[arg-type]
    threads, turns = asyncio.Semaphore(MOST_OPEN), asyncio.Semaphore(MOST_WORKING)

    async def served(scope: Scope, receive: Receive, send: Send) -> None:
        assert scope["type"] == "http"
        # a2wsgi takes only ASCII here, and would let X_Forwarded_For pass for the header that a proxy sets.
        scope["query_string"] = quote_from_bytes(scope["query_string"], punctuation).encode()
        scope["headers"] = [(name, value) for name, value in scope["headers"] if b"_" not in name]
        exchange = _Exchange(turns, receive, send, silence_s)
        async with threads:
            await exchange.take_turn()
            try:
                await adapter(scope, exchange.receive, exchange.send)
            finally:
                exchange.end_turn()

    return served
