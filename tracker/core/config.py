"""Settings, read from SLEWTRACK_* environment variables."""

import re
from email.utils import parseaddr
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from schemas.errors import Refused
from schemas.mail import read_smtp_url
from schemas.mail_setup import PLAIN_ADDRESS, BaseUrl, Sender, TokenUrl
from schemas.values import problems

# Strict, so that no part of a password is taken for the host, which messages may name.
_POSTGRES_URL = re.compile(
    r"postgres(ql)?://([^@/?#\s]+@)?([\w.-]*|\[[\da-fA-F:.]+\])(:\d{1,5})?/[^@/?#\s]+(\?[^@#\s]*)?"
)


class Config(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="SLEWTRACK_", env_ignore_empty=True, hide_input_in_errors=True
    )

    data: Path = Field(default_factory=lambda: user_data_path("slewtrack", appauthor=False))
    database_url: str = Field(default="", repr=False)
    base_url: BaseUrl = ""
    trusted_proxies: int = Field(default=0, ge=0)
    backups: Path | None = None
    backups_kept: int = Field(default=7, ge=0)
    fonts: Path | None = None
    smtp_url: str = Field(default="", repr=False)
    smtp_ca_file: Path | None = None
    smtp_oauth_token_url: TokenUrl = ""
    smtp_oauth_client_id: str = ""
    smtp_oauth_client_secret: str = Field(default="", repr=False)
    smtp_oauth_scope: str = ""
    smtp_oauth_refresh_token: str = Field(default="", repr=False)
    mail_from: Sender = ""

    @field_validator("data", "backups")
    @classmethod
    def _whole_path(cls, path: Path | None) -> Path | None:
        return path and path.expanduser().absolute()

    @field_validator("database_url")
    @classmethod
    def _postgres_address(cls, url: str) -> str:
        if url and not _POSTGRES_URL.fullmatch(url):
            raise ValueError(
                "must be an address such as postgresql://user:password@host:5432/slewtrack, "
                "with any @ / ? # or space in the password percent-encoded"
            )
        return url

    @field_validator("smtp_url")
    @classmethod
    def _mail_server(cls, url: str) -> str:
        if url:
            read_smtp_url(url)
        return url

    @property
    def sender(self) -> tuple[str, str]:
        """The name and address that mail is from: as set, or else the SMTP user, or else at this host."""
        name, address = parseaddr(self.mail_from)
        login = read_smtp_url(self.smtp_url).user if self.smtp_url else ""
        guesses = address, login, f"slewtrack@{urlsplit(self.base_url).hostname or ''}", "slewtrack@localhost"
        return name or "Slewtrack", next(filter(PLAIN_ADDRESS.fullmatch, guesses))

    @property
    def uses_oauth(self) -> bool:
        return any(value for name, value in self if name.startswith("smtp_oauth_"))

    @property
    def base_path(self) -> str:
        return urlsplit(self.base_url).path

    def folder(self) -> Path:
        """The data folder, made on first use."""
        try:
            self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise Refused(f"Cannot use {self.data} as the data folder: {error.strerror}.") from error
        return self.data


def load_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        faults = (f"SLEWTRACK_{name.upper()} {fault}." for name, fault in problems(error).items())
        raise Refused(" ".join(faults)) from None
