"""Which of a machine's events a ring went through."""

from collections.abc import Iterable, Iterator
from datetime import date

from schemas.events import Event, EventKind
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.installations import MeteredInstallation

Events = list[tuple[RecordFacts, Event]]


def _was_in(installation: MeteredInstallation, record: RecordFacts) -> bool:
    """On the day of a swap only the meter tells the rings apart. Without it, the event counts for both."""

    def hours_after(day: date | None, meter: float | None) -> float:
        if day != record.day or meter is None or record.meter is None:
            return 0
        then, event = installation.meter.hours_at(day, meter), installation.machine_hours(record)
        return event.value - then.value if then and event else 0

    first, last = installation.installed_on, installation.removed_on
    return (
        (first or date.min) <= record.day <= (last or date.max)
        and hours_after(first, installation.meter_at_install) >= 0
        and hours_after(last, installation.meter_at_removal) <= 0
    )


def events_in(installation: MeteredInstallation) -> Events:
    """List the events that befell the ring in this installation, oldest first, each placed in it."""
    return [
        (record._replace(installation_id=installation.id), event)
        for record, event in installation.meter.events
        if _was_in(installation, record)
    ]


def events_of(installations: Iterable[MeteredInstallation]) -> Events:
    return [each for installation in installations for each in events_in(installation)]


def bolts_undone(installation: MeteredInstallation) -> Iterator[tuple[RecordFacts, str]]:
    """Yield each erection that starts the first bolt check again, with why. Not knowing counts as yes."""
    for record, event in events_in(installation):
        if event.event is EventKind.ERECTED and event.bolts_undone is not False:
            yield record, "undid the bolts" if event.bolts_undone else "may have undone the bolts"
