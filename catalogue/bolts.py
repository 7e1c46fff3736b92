"""The mounting bolts of each ring, and how tight they should be."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from catalogue.model import Model
from schemas.bearings import BoltClass

Ring = Literal["outer", "inner"]


@dataclass(frozen=True)
class RingBolts:
    ring: Ring
    count: int | None
    circle_mm: float | None
    thread: str | None
    thread_assumed: bool
    """The thread was inferred from the size of the hole."""


@dataclass(frozen=True)
class Tightening:
    """A torque for lightly oiled threads (friction 0.14), or a force to set with a tensioner. Never both."""

    torque_nm: float | None
    preload_kn: float | None


class _Thread(NamedTuple):
    hole_mm: float
    torques_nm: tuple[float, float, float] | None = None
    preloads_kn: tuple[float, float, float] | None = None


_CLASSES = (BoltClass.C8_8, BoltClass.C10_9, BoltClass.C12_9)
_THREADS = {
    "M10": _Thread(11, torques_nm=(44, 62, 75)),
    "M12": _Thread(13.5, torques_nm=(77.5, 110, 130)),
    "M14": _Thread(15.5, torques_nm=(120, 170, 210)),
    "M16": _Thread(18, torques_nm=(190, 265, 320)),
    "M18": _Thread(20, torques_nm=(260, 365, 435)),
    "M20": _Thread(22, torques_nm=(370, 520, 620)),
    "M22": _Thread(24, torques_nm=(500, 700, 840)),
    "M24": _Thread(26, torques_nm=(640, 900, 1080)),
    "M27": _Thread(30, torques_nm=(950, 1350, 1620)),
    "M30": _Thread(33, torques_nm=(1300, 1800, 2160)),
    "M33": _Thread(36, preloads_kn=(293, 412, 495)),
    "M36": _Thread(39, preloads_kn=(344, 484, 581)),
    "M39": _Thread(42, preloads_kn=(414, 581, 698)),
    "M42": _Thread(45, preloads_kn=(473, 665, 798)),
    "M45": _Thread(48, preloads_kn=(553, 777, 932)),
    "M48": _Thread(52, preloads_kn=(623, 876, 1050)),
    "M52": _Thread(56, preloads_kn=(749, 1054, 1265)),
    "M56": _Thread(62, preloads_kn=(863, 1214, 1457)),
    # 1621 is as printed, though 5 % under the trend of its column.
    "M60": _Thread(66, preloads_kn=(1008, 1418, 1621)),
}


def ring_bolts(model: Model) -> tuple[RingBolts, ...]:
    """The bolts of the outer ring, then the inner. A ring of which nothing is known is left out."""
    rings = (
        RingBolts("outer", model.outer_bolt_count, model.outer_bolt_circle_mm, *_thread(model, "outer")),
        RingBolts("inner", model.inner_bolt_count, model.inner_bolt_circle_mm, *_thread(model, "inner")),
    )
    return tuple(bolts for bolts in rings if bolts.count or bolts.circle_mm or bolts.thread)


def tightening(thread: str, bolt_class: BoltClass | None) -> Tightening | None:
    """The bearing makers' figure for a coarse metric thread; None for any other, or an unknown class.

    >>> tightening("M20", BoltClass.C10_9)
    Tightening(torque_nm=520.0, preload_kn=None)
    """
    row = _THREADS.get("".join(thread.split()).upper())
    if row is None or bolt_class not in _CLASSES:
        return None
    column = _CLASSES.index(bolt_class)
    return Tightening(
        torque_nm=float(row.torques_nm[column]) if row.torques_nm else None,
        preload_kn=float(row.preloads_kn[column]) if row.preloads_kn else None,
    )


def _thread(model: Model, ring: Ring) -> tuple[str | None, bool]:
    # Where only one ring is tapped, the other's holes may take a larger bolt.
    only_other_ring_tapped = model.threaded_ring in {"outer", "inner"} - {ring}
    if model.bolt_thread and not only_other_ring_tapped:
        return model.bolt_thread, False
    fitting = [name for name, row in _THREADS.items() if row.hole_mm <= (model.hole_mm or 0)]
    return (fitting[-1], True) if fitting else (None, False)
