"""The register. A `key` is a name folded for comparison."""

from datetime import date

from sqlalchemy import UniqueConstraint
from sqlmodel import Field

from tracker.store.tables.base import Editable, Row


class Site(Editable, table=True):
    name: str
    key: str = Field(unique=True)
    time_zone: str
    closed_on: date | None = None
    assignee: str = ""
    """The email address of whoever looks after its machines."""


class MachineType(Editable, table=True):
    __tablename__ = "machine_type"

    name: str
    key: str = Field(unique=True)


class Machine(Editable, table=True):
    __table_args__ = (UniqueConstraint("key", "site_id"),)

    name: str
    key: str
    site_id: int = Field(foreign_key="site.id", index=True)
    type_id: int | None = Field(default=None, foreign_key="machine_type.id", index=True)
    note: str = ""
    maker: str = ""
    serial: str = ""
    year: int | None = None
    assignee: str = Field(default="", index=True)
    """An email address. While that person may work at its site, this wins over the site's."""


class BearingModel(Editable, table=True):
    __tablename__ = "bearing_model"

    name: str
    key: str = Field(unique=True)
    kind: str
    maker_data: str = ""
    """What users added from its data sheet, as the JSON of a `catalogue.rating.MakerData`."""
    lead_months: int | None = None
    price: float | None = None
    currency: str = ""


class Bearing(Editable, table=True):
    __table_args__ = (UniqueConstraint("key", "maker_key"),)

    serial: str
    key: str
    maker: str = ""
    maker_key: str = ""
    model_id: int = Field(foreign_key="bearing_model.id", index=True)
    site_id: int = Field(foreign_key="site.id", index=True)
    """Its machine's site, or where it was last."""
    prior_hours: float = 0
    note: str = ""
    resembles: str = ""
    """The serial of an unfit ring that this one may be, until a manager says that it is another."""


class Installation(Editable, table=True):
    bearing_id: int = Field(foreign_key="bearing.id", index=True)
    machine_id: int = Field(foreign_key="machine.id", index=True)
    position: str = ""
    installed_on: date | None = None
    meter_at_install: float | None = None
    removed_on: date | None = None
    meter_at_removal: float | None = None
    removal_cause: str | None = None
    environment: str = "normal"
    auto_lubricator: bool = False
    refurbished: bool = False
    bolt_class: str | None = None
    bolt_torque: str = ""
    outer_soft_zone: int | None = None
    inner_soft_zone: int | None = None
    sector_from: int | None = None
    sector_to: int | None = None
    withdrawn: bool = False

    @property
    def span(self) -> tuple[date, date]:
        return self.installed_on or date.min, self.removed_on or date.max


class Setting(Row, table=True):
    """An interval, wear limit or life limit at one of the four levels, as the JSON of its value."""

    __table_args__ = (UniqueConstraint("level", "target_id", "topic", "key"),)

    level: str
    target_id: int
    topic: str
    name: str
    """The task of an interval, or the method of a limit."""
    key: str
    value: str
