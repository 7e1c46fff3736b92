"""What an administrator types to set up mail, and what the usual providers want."""

import re
from email.utils import parseaddr
from typing import Annotated, Any, Literal, NamedTuple
from urllib.parse import quote, urlsplit

from pydantic import AfterValidator, ConfigDict, Field, SecretStr, model_validator

from schemas.mail import read_smtp_url
from schemas.signing_in import WayOfSigningIn, is_web_address, require_safe_for_secrets
from schemas.values import Predicate, Value

PLAIN_ADDRESS = re.compile(r"[\w+='-]+(\.[\w+='-]+)*@[\w-]{1,63}(\.[\w-]{1,63})*", re.ASCII)
_HOST = re.compile(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|\[[\da-fA-F:.]+\]")
_TENANT = "YOUR-TENANT-ID"


def _one_line(typed: str) -> str:
    if not (text := typed.strip()).isprintable():
        raise ValueError(Predicate("must be one line of plain text"))
    return text


def _base_url(url: str) -> str:
    if url and (not is_web_address(url) or urlsplit(url).query or urlsplit(url).fragment):
        raise ValueError(Predicate("must be an address such as https://example.com/slewtrack"))
    return url.rstrip("/")


def _token_url(url: str) -> str:
    if not url:
        return url
    if not is_web_address(url) or "@" in urlsplit(url).netloc:
        raise ValueError(Predicate("must be an address such as https://login.example.com/token"))
    require_safe_for_secrets(url)
    if _TENANT in url:
        raise ValueError(Predicate(f"must have your tenant's ID in place of {_TENANT}"))
    return url


def _sender(sender: str) -> str:
    if sender and not PLAIN_ADDRESS.fullmatch(parseaddr(sender)[1]):
        raise ValueError(Predicate("must be an address such as Slewtrack <slewtrack@example.com>"))
    return sender


def _host(host: str) -> str:
    try:
        if not host or (_HOST.fullmatch(host) and read_smtp_url(f"smtp://{host}")):
            return host
    except ValueError:
        pass
    raise ValueError(Predicate("must be a name such as mail.example.com, with no port"))


Line = Annotated[str, Field(max_length=500), AfterValidator(_one_line)]
BaseUrl = Annotated[Line, AfterValidator(_base_url)]
TokenUrl = Annotated[Line, AfterValidator(_token_url)]
Sender = Annotated[Line, AfterValidator(_sender)]


_OAUTH = "user", "token_url", "client_id"


class MailSignIn(WayOfSigningIn):
    NONE = "none", "None"
    PASSWORD = "password", "Password", ("user", "password")
    CLIENT = "client", "OAuth 2, client credentials", (*_OAUTH, "client_secret"), ("scope",)
    REFRESH_TOKEN = (
        "refresh_token",
        "OAuth 2, refresh token",
        (*_OAUTH, "refresh_token"),
        ("client_secret", "scope"),
    )


class MailSecrets(Value):
    model_config = ConfigDict(hide_input_in_errors=True)

    password: Annotated[SecretStr, Field(max_length=500)] = SecretStr("")
    client_secret: Annotated[SecretStr, Field(max_length=8000)] = SecretStr("")
    refresh_token: Annotated[SecretStr, Field(max_length=8000)] = SecretStr("")


class MailServer(Value):
    """How the mail server is reached. With no host, there is none."""

    host: Annotated[Line, AfterValidator(_host)] = ""
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    scheme: Literal["smtp+starttls", "smtps", "smtp"] = "smtp+starttls"
    sign_in: MailSignIn = MailSignIn.NONE
    user: Line = ""
    token_url: TokenUrl = ""
    client_id: Line = ""
    scope: Line = ""

    @model_validator(mode="before")
    @classmethod
    def _only_what_is_taken(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Drop the fields of other ways of signing in, which the form hides but still sends."""
        way = next((it for it in MailSignIn if it == given.get("sign_in")), MailSignIn.NONE)
        return {name: it for name, it in given.items() if name in way.takes or name not in (*_OAUTH, "scope")}

    def url(self, password: str) -> str:
        login = f"{quote(self.user, safe='')}:{quote(password, safe='')}@" if self.user else ""
        return f"{self.scheme}://{login}{self.host}{f':{self.port}' if self.port else ''}"


class MailAddresses(Value):
    mail_from: Sender = ""
    base_url: BaseUrl = ""


class Preset(NamedTuple):
    label: str
    advice: str
    fields: dict[str, str | int]


PRESETS = {
    "microsoft": Preset(
        "Microsoft 365",
        "Register an application in Microsoft Entra with the SMTP.SendAsApp permission, and give it access "
        "to the mailbox. The user is that mailbox's address. Put your tenant's ID in the token address.",
        {
            "host": "smtp.office365.com",
            "port": 587,
            "sign_in": MailSignIn.CLIENT,
            "token_url": f"https://login.microsoftonline.com/{_TENANT}/oauth2/v2.0/token",
            "scope": "https://outlook.office365.com/.default",
        },
    ),
    "gmail": Preset(
        "Gmail",
        "The user is the whole Gmail address. Give an app password, not the account's own, or sign in with "
        "a refresh token for https://mail.google.com/.",
        {
            "host": "smtp.gmail.com",
            "port": 587,
            "sign_in": MailSignIn.PASSWORD,
            "token_url": "https://oauth2.googleapis.com/token",
        },
    ),
    "relay": Preset(
        "A relay",
        "A mail server of your own that takes mail from this computer with no login. Give its name, and a "
        "sender that it accepts.",
        {"port": 25, "sign_in": MailSignIn.NONE},
    ),
}
