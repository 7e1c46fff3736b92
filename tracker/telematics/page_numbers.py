"""The addresses of a feed's pages, which are numbered as `/Fleet/2` or as `/fleet?page=2`."""

import re

import httpx

_IN_PATH = re.compile(r"(.*/fleet)(?:/(\d{1,9}))?/?", re.IGNORECASE | re.ASCII)
_NUMBER = re.compile(r"\d{1,9}", re.ASCII)


def _page_parameter(url: httpx.URL) -> str | None:
    named = (name for name in url.params if name.lower() == "page")
    return next((name for name in named if _NUMBER.fullmatch(url.params[name])), None)


def is_numbered_by_query(url: httpx.URL) -> bool:
    return _page_parameter(url) is not None


def number_of(url: httpx.URL | None) -> int | None:
    if url is None:
        return None
    if name := _page_parameter(url):
        return int(url.params[name])
    found = _IN_PATH.fullmatch(url.path)
    return int(found[2]) if found and found[2] else None


def fleet_of(url: httpx.URL) -> httpx.URL:
    """Return the address up to `/Fleet`. Vendors give the base alone, or with /Fleet, or with /Fleet/1."""
    found = _IN_PATH.fullmatch(url.path)
    return url.copy_with(path=found[1] if found else f"{url.path.rstrip('/')}/Fleet")


def turned_to(url: httpx.URL, number: int) -> httpx.URL:
    if name := _page_parameter(url):
        return url.copy_set_param(name, number)
    return url.copy_with(path=f"{fleet_of(url).path}/{number}")


def linked(home: httpx.URL, here: httpx.URL, href: str | None) -> httpx.URL | None:
    """Resolve a link. Its host and base path are often wrong, so a numbered one is rebuilt on `home`."""
    if not href:
        return None
    named = here.join(href)
    found = _IN_PATH.fullmatch(named.path)
    if found and found[2]:
        return home.copy_with(path=f"{fleet_of(home).path}/{int(found[2])}", query=named.query or None)
    if is_numbered_by_query(named) and is_numbered_by_query(home):
        return home.copy_merge_params(named.params)
    return named
