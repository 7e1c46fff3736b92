"""How a ring is named while nobody knows its serial or its model.

The names say so themselves, so they are true on every page, and read back from a file as what they were.
"""

import re

from schemas.bearings import BearingKind
from schemas.values import fold

_SERIAL = "Unknown ring of "
_MODELS = {
    BearingKind.UNKNOWN: "Unknown model",
    BearingKind.BALL: "Unknown ball model",
    BearingKind.ROLLER: "Unknown roller model",
}
_KINDS = {fold(name): kind for kind, name in _MODELS.items()}
UNKNOWN_MODEL = _MODELS[BearingKind.UNKNOWN]
UNKNOWN_MODEL_KEYS = tuple(_KINDS)
_NO_ANSWER = re.compile(r"[-–—?.\s]*|unknown|not known|don['’]?t know|n/a|none|tb[acd]")


def says_unknown(typed: str) -> bool:
    """Tell whether what was typed for a serial or a model only says that nobody knows it."""
    return bool(_NO_ANSWER.fullmatch(fold(typed)))


def unknown_serial(machine: str, position: str = "", number: int = 1) -> str:
    """Name a machine's ring in place of its serial. `number` tells apart rings that would share the name.

    >>> unknown_serial("C-101"), unknown_serial("C-101", "jib", 2)
    ('Unknown ring of C-101', 'Unknown ring of C-101, jib (2)')
    """
    place = ", ".join(filter(None, (machine, position)))[:90].strip()
    return f"{_SERIAL}{place}" + (f" ({number})" if number > 1 else "")


def is_unknown_serial(serial: str) -> bool:
    return fold(serial).startswith(_SERIAL.lower())


def unknown_model(kind: BearingKind | None) -> tuple[str, BearingKind]:
    """Give the name and kind of the model that stands in for one of which at most the kind is known."""
    family = (kind or BearingKind.UNKNOWN).family
    return _MODELS[family], family


def is_unknown_model(name: str) -> bool:
    """Tell whether the model only stands in. Its rings are not alike, so they share nothing through it."""
    return fold(name) in _KINDS


def kind_of_unknown_model(name: str) -> BearingKind | None:
    return _KINDS.get(fold(name))
