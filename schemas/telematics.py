"""Hour meters from ISO 15143-3 (AEMP 2.0) feeds: how a feed is reached, and what it says."""

from datetime import datetime
from enum import StrEnum
from ipaddress import ip_address
from typing import Annotated, NamedTuple
from urllib.parse import urlsplit

from pydantic import AfterValidator, ConfigDict, Field, SecretStr

from schemas.errors import Refused
from schemas.values import Id, Label, Name, Predicate, Value, fold

LATER_THAT_DAY = "The feed gave a later reading of the same day."
"""The reason on a version that the feed itself added, which is no correction."""


class SignIn(StrEnum):
    CLIENT_IN_BODY = "client_in_body"
    CLIENT_AS_BASIC = "client_as_basic"
    PASSWORD = "password"
    BASIC = "basic"
    BEARER = "bearer"

    @property
    def label(self) -> str:
        return _WAYS[self][0]

    @property
    def needs(self) -> tuple[str, ...]:
        return _WAYS[self][1]

    @property
    def takes(self) -> tuple[str, ...]:
        return (*self.needs, *_WAYS[self][2])


_CLIENT = "client_id", "client_secret"
_USER = "user_name", "password"
_WAYS: dict[SignIn, tuple[str, tuple[str, ...], tuple[str, ...]]] = {
    SignIn.CLIENT_IN_BODY: ("OAuth 2 client, secret in the body", ("token_address", *_CLIENT), ("scope",)),
    SignIn.CLIENT_AS_BASIC: ("OAuth 2 client, secret as Basic", ("token_address", *_CLIENT), ("scope",)),
    SignIn.PASSWORD: ("OAuth 2 password grant", ("token_address", *_USER), (*_CLIENT, "scope")),
    SignIn.BASIC: ("HTTP Basic", _USER, ()),
    SignIn.BEARER: ("Fixed bearer token", ("token",), ()),
}


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _address(typed: str) -> str:
    if not (url := typed.strip()):
        return ""
    try:
        parts = urlsplit(url)
        whole = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        whole = False
    if not (whole and url.isprintable()) or " " in url or "\\" in url:
        raise ValueError(Predicate("must be an address such as https://telematics.example/aemp"))
    if "@" in parts.netloc or parts.query or parts.fragment:
        raise ValueError(Predicate("must have no user name, password, ? or # in it"))
    if parts.scheme == "http" and not _is_loopback(parts.hostname or ""):
        raise ValueError(Predicate("must start with https://, or the secret would travel unencrypted"))
    return url


Address = Annotated[str, Field(max_length=500), AfterValidator(_address)]
Secret = Annotated[SecretStr, Field(max_length=8000)]


class Secrets(Value):
    model_config = ConfigDict(hide_input_in_errors=True)

    client_secret: Secret = SecretStr("")
    password: Secret = SecretStr("")
    token: Secret = SecretStr("")

    def revealed(self) -> dict[str, str]:
        """The credentials that are set, in plain text."""
        return {name: text for name, value in self if (text := value.get_secret_value())}


class Connection(Value):
    model_config = ConfigDict(hide_input_in_errors=True)

    address: Address
    sign_in: SignIn
    token_address: Address = ""
    client_id: Label = ""
    user_name: Label = ""
    scope: Annotated[str, Field(max_length=500), AfterValidator(str.strip)] = ""


class FeedIn(Connection):
    name: Name
    site_id: Id | None = None
    """None is a feed for every site."""


class Unit(NamedTuple):
    """A machine as a feed knows it."""

    make: str = ""
    model: str = ""
    equipment_id: str = ""
    pin: str = ""
    serial: str = ""
    hours: float | None = None
    read_at: datetime | None = None
    fault: str = ""
    """Why its hours could not be read."""

    @property
    def number(self) -> str:
        """The PIN or else the serial number, which may be that of the tracker box."""
        return self.pin or self.serial

    @property
    def key(self) -> str:
        return fold(f"{'number' if self.number else 'label'}/{self.make}/{self.number or self.equipment_id}")

    def __str__(self) -> str:
        both = self.equipment_id and self.number and self.equipment_id != self.number
        return f"{self.equipment_id} ({self.number})" if both else self.equipment_id or self.number


class Snapshot(NamedTuple):
    units: list[Unit]
    links: dict[str, str]
    nameless: int = 0
    """Machines left out for having no identifier."""


class FeedFault(Refused):
    """A feed's failure, in Slewtrack's own words: what a server says may echo a secret."""

    def __init__(self, message: str, wait_s: float | None = None) -> None:
        super().__init__(message)
        self.wait_s = wait_s


class FeedOutcome(StrEnum):
    """What became of a machine's latest reading."""

    STORED = "stored"
    HELD = "held"
    HELD_ALREADY = "held_already"
    ALREADY_READ = "already_read"
    LAGS = "lags"
    REJECTED = "rejected"
    FUTURE = "future"
    NO_READING = "no_reading"
    ELSEWHERE = "elsewhere"

    @property
    def label(self) -> str:
        return {
            FeedOutcome.STORED: "Stored",
            FeedOutcome.HELD: "Held for review: a drop or an impossible jump",
            FeedOutcome.HELD_ALREADY: "Not stored: an earlier value still waits for review",
            FeedOutcome.ALREADY_READ: "That day has its reading",
            FeedOutcome.LAGS: "Not stored: out of step with a reading typed by hand",
            FeedOutcome.REJECTED: "Not stored: it was withdrawn or corrected",
            FeedOutcome.FUTURE: "Not stored: it is dated in the future",
            FeedOutcome.NO_READING: "No hours given",
            FeedOutcome.ELSEWHERE: "Not stored: the machine is at another site",
        }[self]
