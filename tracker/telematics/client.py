"""Fetching a feed's pages. Credentials go only to the configured scheme, host and port."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime
from http import HTTPStatus

import httpx

from schemas.errors import Refused
from schemas.telematics import Connection, FeedFault, Secrets, Snapshot
from tracker.telematics.authorization import authorization
from tracker.telematics.http_calls import Caller, Reply
from tracker.telematics.snapshots import read_snapshot

MOST_PAGES = 1000
MOST_MACHINES = 100_000
_USUAL_PAGE = 100
_MOST_HOPS = 4
_ACCEPT = "application/xml, application/json;q=0.9, */*;q=0.1"
_NUMBERED = re.compile(r"/fleet/(\d{1,9})/?$", re.IGNORECASE | re.ASCII)
_ADVICE = {
    401: "Check the credentials.",
    403: "The account may lack access, or the service may be in maintenance.",
}


def _origin(url: httpx.URL) -> tuple[str, str, int | None, bytes]:
    return url.scheme, url.host, url.port, url.userinfo


class _Feed:
    def __init__(self, caller: Caller, to: Connection, secrets: Secrets) -> None:
        self._caller, self._to, self._secrets = caller, to, secrets
        # Vendors give the base alone, or with /Fleet, or with /Fleet/1.
        typed = httpx.URL(to.address)
        path = typed.path.rstrip("/")
        given = re.fullmatch(r"(.*/fleet)(?:/(\d{1,9}))?", path, re.IGNORECASE | re.ASCII)
        self._fleet = typed.copy_with(path=given[1] if given else f"{path}/Fleet")
        self.first = self._numbered(0 if given and given[2] == "0" else 1)
        self._headers = {"Accept": _ACCEPT, "Authorization": authorization(caller, to, secrets)}

    def _numbered(self, number: int, query: bytes = b"") -> httpx.URL:
        return self._fleet.copy_with(path=f"{self._fleet.path}/{number}", query=query or None)

    def _get(self, url: httpx.URL) -> Reply:
        renewed = not self._to.token_address
        for _ in range(_MOST_HOPS):
            if _origin(url) != _origin(self._fleet):
                raise FeedFault("The feed leads to another host or port, where credentials are not sent.")
            reply = self._caller.call("The feed", "GET", url, headers=self._headers)
            if reply.status == HTTPStatus.UNAUTHORIZED and not renewed:
                self._headers["Authorization"] = authorization(self._caller, self._to, self._secrets)
                renewed = True
            elif reply.status // 100 == 3 and "Location" in reply.headers:
                url = url.join(reply.headers["Location"])
            else:
                return reply
        raise FeedFault("The feed redirects too many times.")

    def page(self, url: httpx.URL) -> Snapshot:
        reply = self._get(url)
        # Some answer 404 for no data, or beyond the last page.
        if reply.status in (HTTPStatus.NO_CONTENT, HTTPStatus.NOT_FOUND):
            return Snapshot([], {})
        if reply.status != HTTPStatus.OK:
            advice = _ADVICE.get(reply.status, "")
            raise FeedFault(f"The feed answered HTTP {reply.status}. {advice}".strip())
        try:
            return read_snapshot(reply.content)
        except Refused as error:
            raise FeedFault(f"The feed's answer could not be read. {error}") from None

    def after(self, url: httpx.URL, page: Snapshot) -> httpx.URL | None:
        if not page.links and len(page.units) >= _USUAL_PAGE and (here := _NUMBERED.search(url.path)):
            return self._numbered(int(here[1]) + 1)
        if (href := page.links.get("next")) in (None, page.links.get("self")):
            return None
        named = url.join(href)
        # A link's host and base path are often wrong, so only its page number is believed.
        numbered = _NUMBERED.search(named.path)
        return self._numbered(int(numbered[1]), named.query) if numbered else named


def _walk(feed: _Feed) -> Iterator[Snapshot]:
    url: httpx.URL | None = feed.first
    asked: set[httpx.URL] = set()
    seen: set[frozenset[tuple[str, str, str]]] = set()
    machines = 0
    while url and url not in asked:
        if len(asked) >= MOST_PAGES or machines >= MOST_MACHINES:
            raise FeedFault(f"The feed goes on beyond {MOST_PAGES:,} pages or {MOST_MACHINES:,} machines.")
        asked.add(url)
        page = feed.page(url)
        names = frozenset((unit.key, unit.serial, unit.equipment_id) for unit in page.units)
        if not (page.units or page.nameless) or names in seen:
            return
        seen.add(names)
        machines += len(page.units)
        yield page
        url = feed.after(url, page)


def pages_of(to: Connection, secrets: Secrets, clock: Callable[[], datetime]) -> Iterator[Snapshot]:
    """Yield the feed's pages. This may raise `FeedFault` after some good pages."""
    # Plain http is for loopback only, and a proxy would carry it off the machine.
    plain = any(address.lower().startswith("http:") for address in (to.address, to.token_address))
    try:
        with httpx.Client(trust_env=not plain, headers={"User-Agent": "Slewtrack"}) as http:
            yield from _walk(_Feed(Caller(http, clock), to, secrets))
    except (httpx.InvalidURL, ValueError):
        raise FeedFault("The feed's address, or a link that it gave, is not usable.") from None
