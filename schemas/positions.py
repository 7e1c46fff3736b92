"""The marked positions at which a clearance is read."""

from functools import lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator

from schemas.limits import Pattern
from schemas.values import Predicate, fold


def read_position(typed: Any) -> str:
    """A marked position's one spelling: whole degrees, or a name. A jib direction may follow a stroke.

    >>> read_position("Fore / 90°")
    'fore/90'
    """
    point, stroke, direction = str(typed).partition("/")
    return f"{_position(point)}/{_position(direction)}" if stroke else _position(point)


@lru_cache(maxsize=256)
def _position(typed: str) -> str:
    name = fold(typed).removesuffix("°").removesuffix("deg").strip()
    if name.isascii() and name.isdigit() and len(name) <= 3 and int(name) <= 360:
        return str(int(name) % 360)
    if name.replace(" ", "").isalnum() and name[0].isalpha() and len(name) <= 24:
        return name
    raise ValueError(f"“{name[:40]}” is not a position: use degrees, or a short name")


def position_angle(position: str) -> int | None:
    if position.isdigit():
        return int(position)
    named = Pattern.NAMED.positions
    return 90 * named.index(position) if position in named else None


def position_label(position: str) -> str:
    return " / ".join(f"{part}°" if part.isdigit() else part.capitalize() for part in position.split("/"))


def each_position_once(typed: Any) -> Any:
    """Refuse two spellings of one position, since only one reading would be kept."""
    if isinstance(typed, dict) and len(set(map(read_position, typed))) < len(typed):
        raise ValueError(Predicate("names a position twice"))
    return typed


def in_order_round_the_ring(points: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
    return {name: points[name] for name in sorted(points, key=lambda name: (position_angle(name) or 0, name))}


Position = Annotated[str, BeforeValidator(read_position)]
