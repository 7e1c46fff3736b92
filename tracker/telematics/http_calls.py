"""One HTTP call, bounded in time and size. No fault quotes what was sent or received."""

import logging
import ssl
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from time import monotonic, sleep
from typing import Any, NamedTuple

import httpx

from schemas.telematics import FeedFault
from tracker.telematics.snapshots import LARGEST_PAGE_BYTES

SILENCE_S = 30.0
WHOLE_POLL_S = 300
USUAL_WAIT_S = 15 * 60
LONGEST_WAIT_S = 7 * 24 * 3600
_WAITED_OUT_S = 5
_TRIES = 3

# They log addresses and headers, where a server may have put a token.
for _name in "httpx", "httpcore":
    logging.getLogger(_name).setLevel(logging.WARNING)


class Reply(NamedTuple):
    status: int
    headers: httpx.Headers
    content: bytes


def _wait_s(retry_after: str, now: datetime) -> float:
    if retry_after.isascii() and retry_after.isdigit():
        return min(float(retry_after), LONGEST_WAIT_S)
    try:
        at = parsedate_to_datetime(retry_after)
        return min(max((at.replace(tzinfo=at.tzinfo or UTC) - now).total_seconds(), 0), LONGEST_WAIT_S)
    except (ValueError, OverflowError):
        return USUAL_WAIT_S


def _cause(error: BaseException | None) -> str:
    while error:
        if isinstance(error, ssl.SSLCertVerificationError):
            return "has a certificate that is not trusted"
        if isinstance(error, httpx.TimeoutException):
            return f"did not answer within {SILENCE_S:g} s"
        error = error.__cause__ or error.__context__
    return "could not be reached, or broke off its answer"


class Caller:
    def __init__(self, http: httpx.Client, clock: Callable[[], datetime]) -> None:
        self._http, self._clock = http, clock
        self._give_up_at = monotonic() + WHOLE_POLL_S

    def call(self, who: str, method: str, url: httpx.URL | str, **options: Any) -> Reply:
        """Make a call, naming the server as `who` in any fault.

        If the server asks for a short wait, wait and try again. If it asks for a long one, raise `FeedFault`.
        """
        for tries_left in reversed(range(_TRIES)):
            reply = self._once(who, method, url, options)
            retry_after = reply.headers.get("Retry-After", "").strip()
            if reply.status != HTTPStatus.TOO_MANY_REQUESTS and not (reply.status >= 400 and retry_after):
                break
            wait_s = _wait_s(retry_after, self._clock())
            if wait_s > _WAITED_OUT_S or not tries_left:
                raise FeedFault(f"{who} asks to be called later (HTTP {reply.status}).", wait_s)
            sleep(wait_s)
        return reply

    def _once(self, who: str, method: str, url: httpx.URL | str, options: dict[str, Any]) -> Reply:
        content = bytearray()
        try:
            self._keep_time()
            with self._http.stream(method, url, timeout=SILENCE_S, **options) as response:
                # Packed twice over, one small chunk could fill the memory before it is measured.
                if "," in response.headers.get("Content-Encoding", ""):
                    raise FeedFault(f"{who} sent an answer that is compressed more than once.")
                for chunk in response.iter_bytes():
                    content += chunk
                    self._keep_time()
                    if len(content) > LARGEST_PAGE_BYTES:
                        raise FeedFault(f"{who} sent more than {LARGEST_PAGE_BYTES // 2**20} MB at once.")
                return Reply(response.status_code, response.headers, bytes(content))
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise FeedFault(f"{who} {_cause(error)}.") from None

    def _keep_time(self) -> None:
        if monotonic() > self._give_up_at:
            raise FeedFault(f"The feed was not read through in {WHOLE_POLL_S // 60} minutes.")
