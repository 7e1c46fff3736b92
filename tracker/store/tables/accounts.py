"""People, and their logins."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Editable, Row


class User(Editable, table=True):
    __tablename__ = "account"

    email: str = Field(unique=True)
    name: str
    role: str
    qualified: bool = False
    active: bool = True
    units: str = "metric"
    password_hash: str
    former_site_ids: list[int] = Field(default_factory=list, sa_type=JSON)
    """The sites that they had before a change. Bad news that waited on their tablet still counts there."""


class UserSite(SQLModel, table=True):
    """A user with no row here sees every site."""

    __tablename__ = "account_site"

    user_id: int = Field(foreign_key="account.id", primary_key=True)
    site_id: int = Field(foreign_key="site.id", primary_key=True)


class Login(SQLModel, table=True):
    token_hash: str = Field(primary_key=True)
    user_id: int = Field(foreign_key="account.id", index=True)
    expires_at: datetime


class LoginFailure(Row, table=True):
    __tablename__ = "login_failure"

    email: str = Field(index=True)
    address: str = Field(index=True)
    at: datetime = Field(index=True)
