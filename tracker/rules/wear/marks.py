"""What happened to a ring that may bear on its wear. It is set beside the wear, and no cause is claimed."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import pairwise

from schemas.limits import Level
from schemas.records import Work
from schemas.values import fold_designation
from schemas.wear import MarkKind, WearMark
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import changes_of
from tracker.rules.events import events_in
from tracker.rules.facts import BearingFacts, Settings
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.schedule.overdue_greasing import overdue_spells
from tracker.rules.schedule.starting_points import done_in


def _grease_changes(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Iterator[WearMark]:
    """A regrease that names no grease changes nothing, and nor does another spelling of the name."""
    names = {it.id: work.greasing.grease for it, work in bearing.of_kind(Work) if work.greasing}
    records = [it for it in bearing.records if names.get(it.id)]
    named = [(here, it.record) for here in installations for it in done_in(here, records) if it.record]
    for (_, was), (here, now) in pairwise(named):
        if fold_designation(names[was.id]) != fold_designation(names[now.id]):
            yield WearMark(now.day, here.running_h(now.day, now.meter), names[now.id], MarkKind.GREASE)


def marks_of(
    bearing: Assessment, settings: Mapping[int, Mapping[Level, Settings]], today: date
) -> list[WearMark]:
    """List the marks since the ring was new or refurbished, oldest first. `settings` are by machine."""
    served = since_refurbished(bearing.installations)
    events = {
        WearMark(it.day, here.running_h(it.day, it.meter), event.event.noun.capitalize(), MarkKind.EVENT)
        for here in served
        for it, event in events_in(here)
    }
    others = *changes_of(bearing.facts, served), *_grease_changes(bearing.facts, served)
    return sorted(
        [*events, *others, *overdue_spells(bearing, settings, today)], key=lambda it: (it.day, it.label)
    )
