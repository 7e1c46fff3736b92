"""Mail: what a letter holds, who wants which, and how the server is reached."""

from enum import StrEnum
from typing import Annotated, Literal, NamedTuple
from urllib.parse import unquote, urlsplit

from pydantic import Field

from schemas.values import Id, Value

Tone = Literal["bad", "caution", "plain"]


class MailLine(Value):
    head: str
    text: str = ""
    path: str = ""
    """Under the configured address."""
    cause: str = ""
    """The key of the fact that an alert tells, by which it is checked again when it is sent."""


class Section(Value):
    title: str
    lines: tuple[MailLine, ...]
    tone: Tone = "plain"
    more: MailLine | None = None
    """In place of the lines that were cut."""


class Letter(Value):
    subject: str
    intro: str = ""
    sections: tuple[Section, ...] = ()
    button: MailLine | None = None
    why: str = ""
    """Why this person gets it."""


class MailKind(StrEnum):
    DIGEST = "digest"
    ALERT = "alert"
    ESCALATION = "escalation"
    SUMMARY = "summary"
    ACCOUNT = "account"
    """An invitation or a password reset. Its link is a secret."""
    TEST = "test"


class Delivery(StrEnum):
    WAITING = "waiting"
    SENT = "sent"
    REFUSED = "refused"
    DROPPED = "dropped"
    EMPTY = "empty"
    """There was nothing to say, and so no mail. It keeps the day from being looked at again."""


class Frequency(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    NONE = "none"


class MailChoices(Value):
    frequency: Frequency
    summary: bool = False
    home_site_id: Id | None = None


class MailTiming(Value):
    hour: Annotated[int, Field(ge=0, le=12)] = 6
    escalate_after_days: Annotated[int, Field(ge=1, le=365)] = 14


class SmtpServer(NamedTuple):
    scheme: str
    host: str
    port: int
    user: str
    password: str

    def __repr__(self) -> str:
        return f"{self.scheme}://{self.host}:{self.port}"


_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


def read_smtp_url(url: str) -> SmtpServer:
    """Parse a mail server's URL. An error never quotes it, since it may hold a password."""
    try:
        parts = urlsplit(url.strip())
        port = parts.port or _PORTS[parts.scheme]
        if (
            parts.scheme in _PORTS
            and parts.hostname
            and not (parts.path.strip("/") or parts.query or parts.fragment)
        ):
            parts.hostname.encode("idna")
            return SmtpServer(
                parts.scheme,
                parts.hostname,
                port,
                unquote(parts.username or ""),
                unquote(parts.password or ""),
            )
    except (ValueError, KeyError):
        pass
    raise ValueError(
        "must look like smtp://host:25, smtp+starttls://user:password@host:587 or smtps://host:465, "
        "with any / ? # or % in the password written as %2F %3F %23 %25"
    )
