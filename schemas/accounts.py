"""People and what they may do."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.errors import Forbidden
from schemas.units import Units
from schemas.values import Id, Label, Name, Predicate, Value

SHORTEST_PASSWORD = 8
LONGEST_PASSWORD = 256


class Role(StrEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    TECHNICIAN = "technician"
    MANAGER = "manager"
    ADMIN = "admin"


_SENIORITY: dict[str, int] = {role: rank for rank, role in enumerate(Role)}


@dataclass(frozen=True, slots=True)
class Actor:
    """Whoever is asking."""

    name: str
    role: Role
    id: int | None = None
    email: str = ""
    site_ids: frozenset[int] | None = None
    """None means every site."""
    qualified: bool = False
    units: Units = Units.METRIC

    def may(self, role: Role | str) -> bool:
        return _SENIORITY[self.role] >= _SENIORITY[role]

    def require(self, role: Role) -> None:
        if not self.may(role):
            raise Forbidden(f"This needs the {role} role, and yours is {self.role}.")

    def sees(self, site_id: int) -> bool:
        return self.site_ids is None or site_id in self.site_ids

    def require_every_site(self, deed: str) -> None:
        if self.site_ids is not None:
            raise Forbidden(f"Only someone with access to every site may {deed}.")


def _email(text: str) -> str:
    if not re.fullmatch(r'[^\s@<>,;:"()\[\]\\]+@[\w.-]+', text):
        raise ValueError(f"“{text}” is not an email address")
    return text.lower()


def _long_enough(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise ValueError(Predicate(f"must be at least {SHORTEST_PASSWORD} characters long"))
    return password


Email = Annotated[Name, AfterValidator(_email)]
Password = Annotated[str, Field(max_length=LONGEST_PASSWORD, repr=False), AfterValidator(_long_enough)]


class Access(Value):
    email: Email
    name: Label = ""
    role: Role
    site_ids: tuple[Id, ...] = ()
    """None listed means every site."""
    qualified: bool = False

    @model_validator(mode="after")
    def _viewers_decide_nothing(self) -> Self:
        if self.qualified and self.role is Role.VIEWER:
            raise ValueError("A viewer cannot be a qualified person.")
        return self


class NewPassword(Value):
    password: Password


class NewToken(Value):
    name: Label = ""
    expires_days: Annotated[int, Field(ge=1, le=3660)] | None = None


class Profile(Value):
    name: Name
    units: Units
