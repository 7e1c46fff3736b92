"""A letter as a mail, in plain text and in HTML."""

from collections.abc import Iterator
from datetime import datetime
from email import policy
from email.headerregistry import Address
from email.message import EmailMessage
from functools import cache
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from schemas.mail import Letter, MailLine

# Folding would turn a long unsubscribe address into encoded words, which no mail reader follows.
_ON_THE_WIRE = policy.SMTP.clone(max_line_length=998)


class Envelope(NamedTuple):
    sender: Address
    to: Address
    message_id: str
    date: datetime
    base_url: str = ""
    unsubscribe_path: str = ""


def one_line(text: str) -> str:
    """Make text safe for a header. `=?` would start an encoded word, which can hide a line break."""
    return " ".join("".join(it if it.isprintable() else " " for it in text).split()).replace("=?", "= ?")


def address(name: str, email: str) -> Address:
    local, _, domain = email.rpartition("@")
    return Address(one_line(name), local, domain.encode("idna").decode())


def _text(letter: Letter, base_url: str, unsubscribe_path: str) -> Iterator[str]:
    def shown(line: MailLine, mark: str) -> str:
        words = " ".join(": ".join(filter(None, [line.head, line.text])).split())
        return mark + words + (f"\n  {base_url}{line.path}" if base_url and line.path else "")

    yield letter.intro
    for section in letter.sections:
        lines = [shown(line, "- ") for line in (*section.lines, section.more) if line]
        yield "\n".join([section.title.upper(), *lines])
    if letter.button and base_url:
        yield shown(letter.button, "")
    stop = f"\nTo stop it: {base_url}{unsubscribe_path}" if base_url and unsubscribe_path else ""
    yield f"-- \nSlewtrack. {letter.why}{stop}"


@cache
def _template() -> Template:
    loader = PackageLoader("reports")
    environment = Environment(
        loader=loader, undefined=StrictUndefined, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template("mail.html")


def as_html(letter: Letter, base_url: str, unsubscribe_path: str = "") -> str:
    return _template().render(letter=letter, base_url=base_url, unsubscribe_path=unsubscribe_path)


def as_message(letter: Letter, envelope: Envelope) -> bytes:
    message, links = EmailMessage(), (envelope.base_url, envelope.unsubscribe_path)
    message["From"], message["To"] = envelope.sender, envelope.to
    message["Subject"] = one_line(letter.subject)[:150]
    message["Date"], message["Message-ID"] = envelope.date, envelope.message_id
    message["Auto-Submitted"] = "auto-generated"
    if all(links):
        message["List-Unsubscribe"] = f"<{''.join(links)}>"
        message["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    message.set_content("\n\n".join(filter(None, _text(letter, *links))), cte="quoted-printable")
    message.add_alternative(as_html(letter, *links), subtype="html", cte="quoted-printable")
    return message.as_bytes(policy=_ON_THE_WIRE)
