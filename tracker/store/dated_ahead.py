"""The time of a session, by which records that are dated after tomorrow are kept from the rules."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from sqlmodel import Session

from tracker.rules.facts import RecordFacts
from tracker.rules.hours.dated_ahead import is_ahead
from tracker.store.tables import Bearing, Machine, Site


def set_time(session: Session, now: datetime) -> None:
    session.info["now"] = now


def surely_counts_until(session: Session) -> date:
    """The last day that is not after tomorrow at any site."""
    now: datetime | None = session.info.get("now")
    return now.date() if now else date.max


def waits(session: Session, record: RecordFacts, machine_id: int | None, bearing_id: int | None) -> bool:
    """Tell whether a record counts for nothing yet, by the calendar of its site."""
    subject = session.get_one(Machine, machine_id) if machine_id else session.get_one(Bearing, bearing_id)
    zone = ZoneInfo(session.get_one(Site, subject.site_id).time_zone)
    return is_ahead(record, session.info["now"].astimezone(zone).date())
