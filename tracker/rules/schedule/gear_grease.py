"""Telling which of an owner's tasks is the greasing of the ring's gear."""

import re

from schemas.values import fold

_GEAR = re.compile("gears?|gearing|teeth|tooth|pinions?")
_GREASING = re.compile("(re)?(greas(e|ed|ing)|lube|lubricat(e|ed|ing|ion))")
_FILLER = re.compile("the|of|and|open|ring|bull|slew|slewing|swing|turntable|bearing|internal|external")


def is_gear_greasing(task: str) -> bool:
    """Whether the name says this and nothing else. Any other word may mean other work, which stays due.

    >>> [is_gear_greasing(it) for it in ("Gear grease", "Lubricate ring gear", "Gear grease sample")]
    [True, True, False]
    """
    words = [word for word in re.findall(r"\w+", fold(task)) if not _FILLER.fullmatch(word)]
    gear, greasing = ([word for word in words if kind.fullmatch(word)] for kind in (_GEAR, _GREASING))
    return bool(gear and greasing) and len(gear) + len(greasing) == len(words)
