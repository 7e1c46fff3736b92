"""Fetching a feed's pages. Credentials go only to the configured scheme, host and port."""

from collections.abc import Callable, Iterator
from datetime import datetime
from http import HTTPStatus

import httpx

from schemas.errors import Refused
from schemas.telematics import Connection, FeedFault, Secrets, Snapshot
from tracker.telematics.authorization import authorization
from tracker.telematics.http_calls import Caller, Reply
from tracker.telematics.page_numbers import fleet_of, is_numbered_by_query, linked, number_of, turned_to
from tracker.telematics.snapshots import read_snapshot

MOST_PAGES = 1000
MOST_MACHINES = 100_000
_USUAL_PAGE = 100
_MOST_HOPS = 4
_MOST_MISSED = 3
_ISO_JSON = "application/iso15143-snapshot+json"
_ANY_TYPE = f"application/xml, application/json;q=0.9, {_ISO_JSON};q=0.8, */*;q=0.1"
_MAY_MEAN_WRONG_TYPE = 400, 406, 415, 422
_ABSENT = Snapshot([], {})
"""Stands for HTTP 404 or 204, which some feeds answer for no data, or beyond the last page."""
_ADVICE = {
    401: "Check the credentials.",
    403: "The account may lack access, or the service may be in maintenance.",
}


def _origin(url: httpx.URL) -> tuple[str, str, int | None, bytes]:
    return url.scheme, url.host, url.port, url.userinfo


def _names(page: Snapshot) -> frozenset[tuple[str, ...]]:
    return frozenset((unit.key, unit.model, unit.serial, unit.equipment_id) for unit in page.units)


def _is_empty(page: Snapshot) -> bool:
    return not (page.units or page.nameless)


class _Feed:
    def __init__(self, caller: Caller, to: Connection, secrets: Secrets) -> None:
        self._caller, self._to, self._secrets = caller, to, secrets
        self.typed = httpx.URL(to.address)
        self._headers = {"Authorization": authorization(caller, to, secrets)}
        self._accepted = ""
        self._peeked: dict[int | None, Snapshot] = {}

    @property
    def highest_peeked(self) -> int:
        return max(filter(None, self._peeked), default=0)

    def _get(self, url: httpx.URL, accept: str) -> Reply:
        renewed = not self._to.token_address
        for _ in range(_MOST_HOPS):
            if _origin(url) != _origin(self.typed):
                raise FeedFault("The feed leads to another host or port, where credentials are not sent.")
            reply = self._caller.call("The feed", "GET", url, headers=self._headers | {"Accept": accept})
            if reply.status == HTTPStatus.UNAUTHORIZED and not renewed:
                self._headers["Authorization"] = authorization(self._caller, self._to, self._secrets)
                renewed = True
            elif reply.status // 100 == 3 and "Location" in reply.headers:
                url = url.join(reply.headers["Location"])
            else:
                return reply
        raise FeedFault("The feed redirects too many times.")

    def _negotiate(self, url: httpx.URL) -> Reply:
        """Get a page. Some feeds take nothing in `Accept` but the standard's own type."""
        if self._accepted:
            return self._get(url, self._accepted)
        for accept in (_ISO_JSON, _ANY_TYPE) if is_numbered_by_query(url) else (_ANY_TYPE, _ISO_JSON):
            if (reply := self._get(url, accept)).status not in _MAY_MEAN_WRONG_TYPE:
                break
        self._accepted = accept if reply.status == HTTPStatus.OK else ""
        return reply

    def page(self, url: httpx.URL) -> Snapshot:
        if page := self._peeked.pop(number_of(url), None):
            return page
        reply = self._negotiate(url)
        if reply.status in (HTTPStatus.NO_CONTENT, HTTPStatus.NOT_FOUND):
            return _ABSENT
        if reply.status != HTTPStatus.OK:
            advice = _ADVICE.get(reply.status, "")
            raise FeedFault(f"The feed answered HTTP {reply.status}. {advice}".strip())
        try:
            return read_snapshot(reply.content)
        except Refused as error:
            raise FeedFault(f"The feed's answer could not be read. {error}") from None

    def peek(self, url: httpx.URL, *, is_guess: bool = True) -> Snapshot:
        """Fetch a page ahead of its turn, and keep it: some feeds allow one call to an address at a time."""
        try:
            page = self.page(url)
        except FeedFault as fault:
            if not is_guess or fault.wait_s is not None:
                raise
            return _ABSENT
        if not _is_empty(page):
            self._peeked[number_of(url)] = page
        return page


def _start(feed: _Feed) -> tuple[httpx.URL | None, int]:
    """Return the first page if there is one, and the highest page number known to exist."""
    if number_of(feed.typed) == 0:
        zero = turned_to(feed.typed, 0)
        return None if _is_empty(feed.peek(zero, is_guess=False)) else zero, 0
    one, zero = turned_to(feed.typed, 1), turned_to(feed.typed, 0)
    page = feed.peek(one, is_guess=False)
    if _is_empty(page) and number_of(feed.typed) is None:
        by_query = fleet_of(feed.typed).copy_set_param("page", 1)
        if not _is_empty(page := feed.peek(by_query)):
            one, zero = by_query, turned_to(by_query, 0)
    if _is_empty(page):
        return None if _is_empty(feed.peek(zero)) else zero, 0
    before = linked(one, one, page.links.get("first") or page.links.get("prev") or page.links.get("previous"))
    return zero if number_of(before) == 0 else one, 1


def _after(home: httpx.URL, url: httpx.URL, page: Snapshot, last: int) -> httpx.URL | None:
    number, href = number_of(url), page.links.get("next")
    following = None if href == page.links.get("self") else linked(home, url, href)
    if number is None:
        return following
    if following and following != url and ((ahead := number_of(following)) is None or ahead >= number):
        return following
    may_be_full = len(page.units) >= _USUAL_PAGE or is_numbered_by_query(url)
    goes_on = number < last or (may_be_full and not page.links)
    return turned_to(url, number + 1) if goes_on else None


def _is_gap(feed: _Feed, url: httpx.URL, page: Snapshot, last: int) -> bool:
    """Tell whether a page with nothing new is missing, or just lies beyond the end."""
    if (number := number_of(url)) is None:
        return page is _ABSENT
    if number < last or (number == last and (page is _ABSENT or not _is_empty(page))):
        return True
    return _is_empty(page) and number > last and not _is_empty(feed.peek(turned_to(url, number + 1)))


def _walk(feed: _Feed) -> Iterator[Snapshot]:
    """Yield each page that arrives. If one in the middle does not, go on, and raise its fault at the end."""
    url, last = _start(feed)
    home = url or feed.typed
    asked: dict[httpx.URL, int | None] = {}
    seen: set[frozenset[tuple[str, ...]]] = set()
    missed: list[str] = []
    machines = 0
    while url and url not in asked and len(missed) < _MOST_MISSED:
        if len(asked) >= MOST_PAGES or machines >= MOST_MACHINES:
            raise FeedFault(f"The feed goes on beyond {MOST_PAGES:,} pages or {MOST_MACHINES:,} machines.")
        number = number_of(url)
        is_revisit = number is not None and number in asked.values()
        asked[url] = number
        try:
            page = feed.page(url)
            is_new = not _is_empty(page) and _names(page) not in seen
            if page.units and is_revisit and not is_new and (number or 0) >= last:
                break
            # A feed that counts from 1 may answer for page 0 with page 1.
            if not (is_new or (page.units and number == 1 and number_of(home) == 0)):
                if _is_gap(feed, url, page, last):
                    raise FeedFault("The feed gave no new machines for it.")
                break
        except FeedFault as fault:
            if fault.wait_s is not None:
                raise
            missed.append(f"{'A page' if number is None else f'Page {number}'} did not arrive. {fault}")
            last = max(last, feed.highest_peeked)
            url = turned_to(url, number + 1) if number is not None and number < last else None
            continue
        if is_new:
            seen.add(_names(page))
            machines += len(page.units)
            yield page
        last = max(last, number_of(linked(home, url, page.links.get("last"))) or 0)
        url = _after(home, url, page, last)
    if missed:
        raise FeedFault(missed[0])


def pages_of(to: Connection, secrets: Secrets, clock: Callable[[], datetime]) -> Iterator[Snapshot]:
    """Yield the feed's pages. This may raise `FeedFault` after some good pages."""
    # Plain http is for loopback only, and a proxy would carry it off the machine.
    plain = any(address.lower().startswith("http:") for address in (to.address, to.token_address))
    try:
        with httpx.Client(trust_env=not plain, headers={"User-Agent": "Slewtrack"}) as http:
            yield from _walk(_Feed(Caller(http, clock), to, secrets))
    except (httpx.InvalidURL, ValueError):
        raise FeedFault("The feed's address, or a link that it gave, is not usable.") from None
