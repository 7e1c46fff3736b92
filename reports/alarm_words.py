"""What a change does to alarms, as its author is told before and after."""

from collections import defaultdict
from collections.abc import Iterable

from schemas.alarms import AlarmEffect, AlarmOutcome
from schemas.units import counted

RING_ELSEWHERE = "a ring at another site"
_MOST_NAMED = 3
_RAISED = {
    "end_of_life": "This puts {} at end of life.",
    "finding": "This opens a finding on {}.",
    "hazard": "This marks {} as a hazard.",
    "tag_out": "This tags out the machine with {}.",
}
_KEPT = {
    "end_of_life": "This changes what put {} at end of life. The end of life stays",
    "finding": "This changes what was found on {}. The finding stays open",
    "hazard": "This changes what was found on {}. The hazard stays",
    "tag_out": "This changes the report that tagged out the machine with {}. The tag-out stays",
}
_ENDED = {
    "end_of_life": "This lifts the end of life of {}, unless there is another reason for it.",
    "finding": "This closes a finding on {}.",
    "hazard": "This closes a finding on {} that was ruled a hazard.",
    "tag_out": "This takes back the tag-out of the machine with {}.",
}


def _rings(serials: list[str]) -> str:
    return ", ".join(serials) if len(serials) <= _MOST_NAMED else counted(len(serials), "ring")


def _sentence(outcome: AlarmOutcome, what: str, rings: str) -> str:
    match outcome:
        case AlarmOutcome.RAISED:
            return _RAISED[what].format(rings)
        case AlarmOutcome.KEPT:
            until = "returns the machine to service" if what == "tag_out" else "closes it"
            return f"{_KEPT[what].format(rings)} until a qualified person {until}."
        case AlarmOutcome.CLOSED | AlarmOutcome.LIFTED | AlarmOutcome.REVOKED:
            return _ENDED[what].format(rings)


def effects_in_words(effects: Iterable[AlarmEffect]) -> list[str]:
    """A sentence for each kind of effect, which names a few rings or counts many."""
    rings: dict[tuple[AlarmOutcome, str], dict[int, str]] = defaultdict(dict)
    for effect in sorted(effects):
        rings[effect.outcome, effect.what][effect.bearing_id] = effect.serial
    said = (_sentence(outcome, what, _rings([*it.values()])) for (outcome, what), it in rings.items())
    return list(dict.fromkeys(said))
