"""All-day events as an iCalendar file (RFC 5545)."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple
from urllib.parse import quote

import icalendar

REFRESH_EVERY = timedelta(hours=6)


class CalendarEvent(NamedTuple):
    day: date
    key: str
    """The key stays the same when the day changes, so that a calendar moves the event."""
    title: str
    text: str
    path: str


def _text(words: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in words).split())


def as_calendar(
    events: Iterable[CalendarEvent], about: str, origin: str, base_url: str, now: datetime
) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Slewtrack//Calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Slewtrack")
    calendar.add("x-wr-caldesc", icalendar.vText(about))
    calendar.add("refresh-interval", icalendar.vDuration(REFRESH_EVERY), {"VALUE": "DURATION"})
    for each in events:
        event, link = icalendar.Event(), base_url and base_url + each.path
        event.add("uid", f"{quote(each.key)}@{origin}.slewtrack")
        event.add("dtstamp", now)
        event.add("dtstart", each.day)
        event.add("dtend", each.day + timedelta(days=1))
        event.add("summary", _text(each.title))
        # Some calendars do not show an event's URL.
        event.add("description", f"{_text(each.text)}\n{link}".strip())
        event.add("transp", "TRANSPARENT")
        if link:
            event.add("url", link)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
