"""What a change does to alarms, as its author is told before and after."""

from collections import defaultdict
from collections.abc import Iterable

from schemas.alarms import AlarmEffect, AlarmOutcome
from schemas.units import counted

RING_ELSEWHERE = "a ring at another site"
_MOST_NAMED = 3
_ALARMS = {"end_of_life": "the end of life of", "finding": "a finding on", "tag_out": "the tag-out for"}
_RAISED = {
    "end_of_life": "This puts {} at end of life.",
    "finding": "This opens a finding on {}.",
    "tag_out": "This tags out the machine of {}.",
}


def _rings(serials: list[str]) -> str:
    return ", ".join(serials) if len(serials) <= _MOST_NAMED else counted(len(serials), "ring")


def _sentence(outcome: AlarmOutcome, what: str, rings: str) -> str:
    alarm = f"{_ALARMS[what]} {rings}"
    match outcome:
        case AlarmOutcome.RAISED:
            return _RAISED[what].format(rings)
        case AlarmOutcome.KEPT:
            until = "returns the machine to service" if what == "tag_out" else "closes it"
            return f"This takes away evidence for {alarm}. That stays until a qualified person {until}."
        case AlarmOutcome.CLOSED | AlarmOutcome.LIFTED | AlarmOutcome.REVOKED:
            lifted = (
                "lifts it, unless something else condemns the ring" if what == "end_of_life" else "lifts it"
            )
            return f"This takes away evidence for {alarm}, and {lifted}."


def effects_in_words(effects: Iterable[AlarmEffect]) -> list[str]:
    """A sentence for each kind of effect, which names a few rings or counts many."""
    rings: dict[tuple[AlarmOutcome, str], dict[int, str]] = defaultdict(dict)
    for effect in sorted(effects):
        rings[effect.outcome, effect.what][effect.bearing_id] = effect.serial
    said = (_sentence(outcome, what, _rings([*it.values()])) for (outcome, what), it in rings.items())
    return list(dict.fromkeys(said))
