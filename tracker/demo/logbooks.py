"""The demo's records, as the files that a fleet would bring with it."""

import csv
from collections.abc import Iterator, Sequence
from io import StringIO

from schemas.tasks import Task
from tracker.demo.machine_types import POSITIONS
from tracker.demo.register import Entered

Row = tuple[object, ...]


def _by(task: str) -> str:
    return "Demo manager" if task in (Task.INSPECTION, Task.CLEARANCE) else "Site crew"


def _readings(entered: Entered) -> Iterator[Row]:
    story, timeline = entered.history.story, entered.history.timeline
    for day in entered.history.readings:
        yield story.machine, entered.on(day), timeline.meter(day), None
    if ago := story.meter_replaced_days_ago:
        yield story.machine, entered.on(-ago), 0, round(timeline.hours[-ago], 1)


def _work(entered: Entered) -> Iterator[Row]:
    timeline = entered.history.timeline
    for installation in entered.history.installations:
        for day, task in sorted(installation.work):
            yield entered.serials[installation.number], entered.on(day), timeline.meter(day), _by(task), task


def _clearances(entered: Entered) -> Iterator[Row]:
    history = entered.history
    for installation in history.installations:
        for day, points in installation.clearances.items():
            note = ""
            if day == installation.last and installation is not history.installations[-1]:
                note = (
                    "Worn out; measured before removal."
                    if installation.is_worn_out
                    else "Measured before removal."
                )
            stamp = entered.on(day), history.timeline.meter(day), _by(Task.CLEARANCE), note
            yield entered.serials[installation.number], *stamp, *points.values()


def files(fleet: Sequence[Entered]) -> Iterator[tuple[str, bytes]]:
    for name, header, rows in (
        ("readings", ("machine", "date", "meter", "old_meter"), _readings),
        ("work", ("serial", "date", "meter", "by", "task"), _work),
        ("clearance", ("serial", "date", "meter", "by", "note", *POSITIONS), _clearances),
    ):
        text = StringIO()
        csv.writer(text).writerows([header, *(row for entered in fleet for row in rows(entered))])
        yield f"invented-{name}.csv", text.getvalue().encode()
