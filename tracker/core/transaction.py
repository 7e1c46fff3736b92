"""One user's transaction: who, when, what they may see, and what they have touched."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import TypeVar
from zoneinfo import ZoneInfo

from sqlmodel import Session, select

from schemas.accounts import Actor
from schemas.alarms import AlarmEffect
from schemas.errors import NotFound, Refused, Surprising
from schemas.names import by_name
from schemas.units import day_text
from tracker.store.dated_ahead import set_time
from tracker.store.records import Author
from tracker.store.tables import Bearing, Installation, Machine, Site
from tracker.store.tables.base import Row

R = TypeVar("R", bound=Row)
_SITES = select(Site)


@dataclass
class Transaction:
    session: Session
    actor: Actor
    now: datetime
    touched_machines: set[int] = field(default_factory=set)
    touched_bearings: set[int] = field(default_factory=set)
    """Their summaries are brought up to date before the commit."""
    batch_id: int | None = None
    """The import that it stores or withdraws."""
    began_after: tuple[int, int] | None = None
    """The numbers of the last record and the last logged change before it."""
    tick: str | None = None
    """The value of the box that confirms: empty if it is not ticked, and None where nobody can be asked."""
    questions: list[Surprising] = field(default_factory=list)
    """The doubts that its author is shown, all at once, before it is committed."""
    alarm_effects: set[AlarmEffect] = field(default_factory=set)

    def __post_init__(self) -> None:
        set_time(self.session, self.now)

    @property
    def is_attended(self) -> bool:
        """Its author is told first what it does to alarms. A qualified person closes them by confirming."""
        return self.tick is not None

    @property
    def author(self) -> Author:
        return Author(self.actor.name, self.actor.id, self.now)

    @cached_property
    def all_sites(self) -> dict[int, Site]:
        return {site.id: site for site in by_name(self.session.exec(_SITES))}

    @property
    def sites(self) -> dict[int, Site]:
        """The sites that the actor may see, by id."""
        return {id_: site for id_, site in self.all_sites.items() if self.actor.sees(id_)}

    def today(self, site_id: int) -> date:
        return self.now.astimezone(ZoneInfo(self.all_sites[site_id].time_zone)).date()

    def todays(self, only: int | None = None) -> dict[int, date]:
        return {id_: self.today(id_) for id_ in self.sites if only in (None, id_)}

    def check_day(self, day: date | None, site_id: int, name: str = "day") -> None:
        # Tomorrow is allowed, for someone in a time zone ahead of the site's.
        if day and day > self.today(site_id) + timedelta(days=1):
            raise Refused(f"{day_text(day)} is in the future.", name)

    def get(self, table: type[R], id_: int) -> R:
        """A row that the actor may see. One at another site is as good as absent."""
        row = self.session.get(table, id_) if 0 < id_ < 2**31 else None
        if isinstance(row, Installation):
            self.get(Machine, row.machine_id)
        site_id = (
            row.id if isinstance(row, Site) else row.site_id if isinstance(row, Machine | Bearing) else None
        )
        if row is None or (site_id is not None and not self.actor.sees(site_id)):
            noun = str(table.__tablename__).replace("_", " ")
            raise NotFound(f"There is no such {noun} at your sites.")
        return row
