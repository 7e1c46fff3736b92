"""Hour meters from ISO 15143-3 (AEMP 2.0) feeds: how a feed is reached, and what it says."""

import re
from datetime import datetime
from enum import StrEnum
from typing import Annotated, NamedTuple
from urllib.parse import urlsplit

from pydantic import AfterValidator, ConfigDict, Field, SecretStr

from schemas.errors import Refused
from schemas.signing_in import WayOfSigningIn, is_web_address, require_safe_for_secrets
from schemas.values import Id, Label, Name, Predicate, Value, fold_case

LATER_THAT_DAY = "The feed gave a later reading of the same day."
"""The reason on a version that the feed itself added, which is no correction."""
_NUMBERS_ONLY = re.compile(r"\w+=\d{1,9}(&\w+=\d{1,9})*", re.ASCII)
_SECRET_NAME = re.compile(r"[^=]*(secret|password|pwd|token|key|assertion)=", re.IGNORECASE)
_CLIENT = "client_id", "client_secret"
_USER = "user_name", "password"


class SignIn(WayOfSigningIn):
    CLIENT_IN_BODY = (
        "client_in_body",
        "OAuth 2 client, secret in the body",
        ("token_address", *_CLIENT),
        ("scope",),
    )
    CLIENT_AS_BASIC = (
        "client_as_basic",
        "OAuth 2 client, secret as Basic",
        ("token_address", *_CLIENT),
        ("scope",),
    )
    PASSWORD = "password", "OAuth 2 password grant", ("token_address", *_USER), (*_CLIENT, "scope")
    BASIC = "basic", "HTTP Basic", _USER
    BEARER = "bearer", "Fixed bearer token", ("token",)


def _address(typed: str) -> str:
    if not (url := typed.strip()):
        return ""
    if not (is_web_address(url) and url.isprintable()) or " " in url or "\\" in url:
        raise ValueError(Predicate("must be an address such as https://telematics.example/aemp"))
    parts = urlsplit(url)
    if "@" in parts.netloc or parts.fragment:
        raise ValueError(Predicate("must have no user name, password or # in it"))
    require_safe_for_secrets(url)
    return url


def _feed_address(url: str) -> str:
    query = urlsplit(url).query
    if query and not (_NUMBERS_ONLY.fullmatch(query) and "&page=" in f"&{query.lower()}"):
        raise ValueError(Predicate("may have only page numbers after a ?, such as ?page=1&limit=100"))
    return url


def _token_address(url: str) -> str:
    query = urlsplit(url).query
    if query and not all("=" in it and not _SECRET_NAME.match(it) for it in query.split("&")):
        raise ValueError(Predicate("may have name=value after a ?, but no secret: it is stored unencrypted"))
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

    address: Annotated[Address, AfterValidator(_feed_address)]
    sign_in: SignIn
    token_address: Annotated[Address, AfterValidator(_token_address)] = ""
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
        """Its make and number. Machines of different models may share them."""
        return fold_case(
            f"{'number' if self.number else 'label'}/{self.make}/{self.number or self.equipment_id}"
        )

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
    UNLISTED = "unlisted"
    RETIRED = "retired"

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
            FeedOutcome.UNLISTED: "No longer listed by the feed",
            FeedOutcome.RETIRED: "Stored, but the machine is retired. Unlink it, or bring it back",
        }[self]

    @property
    def is_stored(self) -> bool:
        return self in (FeedOutcome.STORED, FeedOutcome.RETIRED)


class TroubleCode(StrEnum):
    FAILED = "failed"
    """The last poll did not bring every page."""
    SILENT = "silent"
    """The feed has not been read through for a day, though no poll failed."""
    UNLISTED = "unlisted"
    """The feed no longer lists some confirmed machines."""


class FeedTrouble(NamedTuple):
    """One reason why a feed is not working."""

    feed_id: int
    feed_name: str
    code: TroubleCode
    since: datetime
    """When hours last came in. It stays the same for as long as the trouble lasts."""
    site_ids: frozenset[int]
    """The sites that it concerns. There are none if a feed for every site has no confirmed machine."""
    fault: str = ""
    """What stopped a failed poll. It holds no secret and no address."""
    machines: tuple[str, ...] = ()
    """The names of the machines that are no longer listed."""
