"""What is unknown about a machine, why it matters, and how to settle it for many at once."""

from collections.abc import Mapping
from typing import NamedTuple

from schemas.gaps import Gap
from schemas.units import counted


class GapWords(NamedTuple):
    name: str
    matters: str
    remedy: str = "fill in the fleet sheet"


WORDS = {
    Gap.RING: GapWords("Which ring is fitted", "Nothing is scheduled for a machine with no ring."),
    Gap.METER: GapWords("Today's hours", "Without them, work that goes by hours has no sure deadline."),
    Gap.LAST_DONE: GapWords(
        "When last greased, bolt-checked or inspected", "Until then, the work counts as never done."
    ),
    Gap.USAGE: GapWords(
        "Hours a week",
        "One meter reading does not show how fast the hours run, so work is called due early.",
        "import a second meter reading, or state the hours a week",
    ),
    Gap.TYPE: GapWords("Machine's make and model", "With them, one limit can be set for all of a type."),
    Gap.LIMIT: GapWords(
        "Wear limit", "Without one, a worn ring cannot be told from a sound one.", "set one for each type"
    ),
    Gap.BASELINE: GapWords(
        "First clearance reading", "Wear is counted from it.", "import old readings, or measure"
    ),
    Gap.AS_NEW: GapWords(
        "Clearance as new",
        "The first reading came late, so the wear before it is not known.",
        "set the maker's figure for each type",
    ),
    Gap.AGE: GapWords("Ring's age or hours", "A life limit is set, and cannot be judged without them."),
    Gap.KIND: GapWords("Ball or roller", "The shorter greasing interval is used meanwhile."),
    Gap.SERIAL: GapWords("Ring's serial", "It can wait. Filling it in later keeps the history."),
    Gap.MODEL: GapWords("Ring's model", "It can wait, until a duty check or a spare needs it."),
}


def gap_lines(counts: Mapping[Gap, int]) -> list[str]:
    """Write a line for each gap, for a terminal."""
    lines = [f"  {WORDS[it].name}: {counted(n, 'machine')}; {WORDS[it].remedy}." for it, n in counts.items()]
    heading = "Still unknown (the page Fleet → What is still unknown has the sheets and forms):"
    return [heading, *lines] if lines else []
