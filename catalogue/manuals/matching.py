"""Finding a manual by a machine's make and model, whatever their case, spacing and punctuation."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, TypeVar

from catalogue.manuals.tables import ManualLimit, ManualRow, limits
from schemas.values import fold

R = TypeVar("R", bound=ManualRow)
_SHORT_NAMES = {"Caterpillar": "cat", "National Crane": "national"}
_LONGEST_RUN = 10


class Match(NamedTuple):
    row: ManualLimit
    exact: bool
    """Whether both the make and the model are the manual's own."""


def _parts(name: str) -> list[str]:
    """Split a name into its words and its whole numbers, so that 60 is no part of 600."""
    return re.findall(r"\d+|[^\W\d_]+|\+", fold(name))


@lru_cache(maxsize=1024)
def _runs(name: str) -> frozenset[str]:
    """Return every stretch of neighbouring parts, joined."""
    parts = _parts(name)
    return frozenset("".join(parts[at : at + n + 1]) for at in range(len(parts)) for n in range(_LONGEST_RUN))


def _plain(name: str) -> str:
    return "".join(_parts(name))


def _first_number(name: str) -> str:
    return next(filter(str.isdecimal, _parts(name)), "")


def _match(row: ManualLimit, name: str) -> Match | None:
    makes = _plain(row.maker), _SHORT_NAMES.get(row.maker, _plain(row.maker))
    models = [_plain(it) for it in row.models]
    if any(_plain(name) in (make + model, model + make) for make in makes for model in models):
        return Match(row, True)
    numbers = {_first_number(it) for it in row.models}
    if _runs(name).isdisjoint(makes):
        is_near = numbers != {""} and not _runs(name).isdisjoint(models)
    else:
        # A manual with no model number is for a whole range, such as a maker's deck cranes.
        is_near = numbers == {""} or not _runs(name).isdisjoint({*numbers, *models})
    return Match(row, False) if is_near else None


@lru_cache(maxsize=1024)
def matches(name: str) -> tuple[Match, ...]:
    """Return the limits for a make and model, and after them those of models that are only near it.

    >>> [(it.row.models[0], it.exact) for it in matches("GENIE s60")]
    [('S-60', True), ('S-60 TRAX', False)]
    """
    found = filter(None, (_match(row, name) for row in limits()))
    return tuple(sorted(found, key=lambda it: not it.exact))


def search(text: str, rows: Iterable[R]) -> list[R]:
    """Return the rows that have every word, in the make, one model or the manual's number."""
    words = [word for word in map(_plain, text.split()) if word]

    def has(name: str, word: str) -> bool:
        is_a_start = word.isalpha() and len(word) > 2 and any(it.startswith(word) for it in _runs(name))
        return is_a_start or word in _runs(name)

    def fits(row: R, model: str) -> bool:
        return all(has(f"{row.maker} {model} {row.manual or ''}", word) for word in words)

    return [row for row in rows if any(fits(row, model) for model in row.models)]
