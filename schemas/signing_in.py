"""What signing in to a mail server and to a telematics feed have in common."""

from enum import StrEnum
from ipaddress import ip_address
from typing import Self
from urllib.parse import urlsplit

from schemas.values import Predicate


class WayOfSigningIn(StrEnum):
    """Each member gives its stored value, its label, the fields that it needs, and those that it may have."""

    label: str
    needs: tuple[str, ...]
    takes: tuple[str, ...]

    def __new__(
        cls, value: str, label: str = "", needs: tuple[str, ...] = (), optional: tuple[str, ...] = ()
    ) -> Self:
        way = str.__new__(cls, value)
        way._value_, way.label, way.needs, way.takes = value, label, needs, needs + optional
        return way


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def require_safe_for_secrets(url: str) -> None:
    parts = urlsplit(url)
    if parts.scheme == "http" and not _is_loopback(parts.hostname or ""):
        raise ValueError(Predicate("must start with https://, or the secret would travel unencrypted"))
