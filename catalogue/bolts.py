"""This module gives each ring's mounting bolts, their strength and their tightening figures."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from catalogue.model import Model
from schemas.bearings import BoltClass
from schemas.units import KN_PER_LBF, MM_PER_INCH

Ring = Literal["outer", "inner"]


@dataclass(frozen=True)
class RingBolts:
    ring: Ring
    count: int | None
    circle_mm: float | None
    thread: str | None
    thread_assumed: bool
    """This is true when the thread was inferred from the size of the hole."""


@dataclass(frozen=True)
class Tightening:
    """A bolt is tightened either to a torque or, with a tensioner, to a preload. Only one is given."""

    torque_nm: float | None
    preload_kn: float | None


class _Thread(NamedTuple):
    hole_mm: float
    area_mm2: float
    torques_nm: tuple[float, float, float] | None = None
    preloads_kn: tuple[float, float, float] | None = None


class ThreadSize(NamedTuple):
    name: str
    diameter_mm: float
    stress_area_mm2: float


_PROOF_MPA = {
    BoltClass.C8_8: 600.0,
    BoltClass.C10_9: 830.0,
    BoltClass.C12_9: 970.0,
    BoltClass.GRADE_8: 120_000 * KN_PER_LBF * 1000 / MM_PER_INCH**2,
}
_METRIC = re.compile(r"M ?([1-9]\d{0,2})(?: ?[X×] ?(\d(?:[.,]\d{1,2})?))?", re.ASCII)
_INCH = re.compile(
    r'(?:(?:(\d)[ -])?([1-9]\d?)/([1-9]\d?)|(\d?\.\d{1,4}|\d))"? ?- ?([1-9]\d?(?:\.5)?)(?: ?UN[CF]?)?',
    re.ASCII,
)
_CLASSES = (BoltClass.C8_8, BoltClass.C10_9, BoltClass.C12_9)
_THREADS = {
    "M10": _Thread(11, 58, torques_nm=(44, 62, 75)),
    "M12": _Thread(13.5, 84.3, torques_nm=(77.5, 110, 130)),
    "M14": _Thread(15.5, 115, torques_nm=(120, 170, 210)),
    "M16": _Thread(18, 157, torques_nm=(190, 265, 320)),
    "M18": _Thread(20, 192, torques_nm=(260, 365, 435)),
    "M20": _Thread(22, 245, torques_nm=(370, 520, 620)),
    "M22": _Thread(24, 303, torques_nm=(500, 700, 840)),
    "M24": _Thread(26, 353, torques_nm=(640, 900, 1080)),
    "M27": _Thread(30, 459, torques_nm=(950, 1350, 1620)),
    "M30": _Thread(33, 561, torques_nm=(1300, 1800, 2160)),
    "M33": _Thread(36, 694, preloads_kn=(293, 412, 495)),
    "M36": _Thread(39, 817, preloads_kn=(344, 484, 581)),
    "M39": _Thread(42, 976, preloads_kn=(414, 581, 698)),
    "M42": _Thread(45, 1121, preloads_kn=(473, 665, 798)),
    "M45": _Thread(48, 1306, preloads_kn=(553, 777, 932)),
    "M48": _Thread(52, 1473, preloads_kn=(623, 876, 1050)),
    "M52": _Thread(56, 1758, preloads_kn=(749, 1054, 1265)),
    "M56": _Thread(62, 2030, preloads_kn=(863, 1214, 1457)),
    # 1621 is as printed, though 5 % under the trend of its column.
    "M60": _Thread(66, 2362, preloads_kn=(1008, 1418, 1621)),
}


def ring_bolts(model: Model) -> tuple[RingBolts, ...]:
    """Return the outer ring's bolts, then the inner's, leaving out a ring of which nothing is known."""
    rings = (
        RingBolts("outer", model.outer_bolt_count, model.outer_bolt_circle_mm, *_thread(model, "outer")),
        RingBolts("inner", model.inner_bolt_count, model.inner_bolt_circle_mm, *_thread(model, "inner")),
    )
    return tuple(bolts for bolts in rings if bolts.count or bolts.circle_mm or bolts.thread)


def tightening(thread: str, bolt_class: BoltClass | None) -> Tightening | None:
    """Look up the bearing makers' tightening torque (N·m) or preload (kN) for a bolt.

    Range: coarse metric threads in classes 8.8, 10.9 and 12.9. M10 to M30 get a torque, which assumes
    lightly oiled threads (friction 0.14). M33 to M60 get a preload. Anything else gives None.

    Source: Jieheng catalogue §5.2.3, table 3, for 8.8 and 10.9; Tongli catalogue, "Slewing Ring Usage",
    table 4, for 12.9. In class 10.9 Tongli prints 385 for M18 and 584 for M39. These are taken as
    misprints of Jieheng's 365 and 581.

    Example: both tables print these two figures.

    >>> tightening("M20", BoltClass.C10_9)
    Tightening(torque_nm=520.0, preload_kn=None)
    >>> tightening("M36", BoltClass.C10_9)
    Tightening(torque_nm=None, preload_kn=484.0)
    """
    row = _THREADS.get("".join(thread.split()).upper())
    if row is None or bolt_class not in _CLASSES:
        return None
    column = _CLASSES.index(bolt_class)
    return Tightening(
        torque_nm=float(row.torques_nm[column]) if row.torques_nm else None,
        preload_kn=float(row.preloads_kn[column]) if row.preloads_kn else None,
    )


def thread_size(thread: str) -> ThreadSize:
    """Read a metric or inch thread as people write it, and raise ValueError for any other text.

    >>> thread_size("m 24").stress_area_mm2, round(thread_size("3/4-10 UNC").stress_area_mm2)
    (353, 216)
    """
    text = " ".join(thread.upper().split())
    if metric := _METRIC.fullmatch(text):
        name, diameter = f"M{metric[1]}", float(metric[1])
        if not metric[2] and name in _THREADS:
            return ThreadSize(name, diameter, _THREADS[name].area_mm2)
        pitch = float((metric[2] or "0").replace(",", "."))
        if 0 < pitch <= diameter / 4:
            return ThreadSize(f"{name}x{pitch:g}", diameter, _metric_stress_area_mm2(diameter, pitch))
    elif inch := _INCH.fullmatch(text):
        whole, over, under, decimal, per_inch = inch.groups()
        inches = float(decimal) if decimal else int(whole or 0) + int(over) / int(under)
        # 11/4 is 1 1/4 that lost its space, not 2 3/4.
        if inches * float(per_inch) >= 4 and (decimal or int(over) < int(under)):
            area = _inch_stress_area_in2(inches, float(per_inch))
            return ThreadSize(text, inches * MM_PER_INCH, area * MM_PER_INCH**2)
    raise ValueError(
        f"“{thread[:40]}” is not a thread written as M24 (M10 to M60), M64x6 (with its pitch) or 3/4-10"
    )


def _metric_stress_area_mm2(diameter_mm: float, pitch_mm: float) -> float:
    """Return the tensile stress area of a metric thread.

        As = 0.7854·(d − 0.9382·P)²

    Units: the nominal diameter d and the pitch P in mm; As in mm².

    Range: `thread_size` accepts a pitch up to a quarter of the diameter.

    Source: this is the customary formula for ISO metric threads. Neither the catalogues nor ASME SRB-1
    prints it or an example, and it has not been checked against a fastener standard's own text.

    Example, worked from the equation: a coarse M24 thread gives the 353 mm² of `_THREADS`.

    >>> round(_metric_stress_area_mm2(24, pitch_mm=3))
    353
    """
    return 0.7854 * (diameter_mm - 0.9382 * pitch_mm) ** 2


def _inch_stress_area_in2(diameter_in: float, threads_per_inch: float) -> float:
    """Return the tensile stress area of an inch thread.

        At = 0.785·(db − 0.97/tpi)²

    Units: the nominal diameter db in inches; tpi in threads per inch; At in in².

    Range: the standard states none. `thread_size` accepts a pitch up to a quarter of the diameter.

    Source: ASME SRB-1-2018 §5.1.2, eq. (6), which has no worked example.

    Example, worked from the equation for a 3/4-10 bolt:

    >>> round(_inch_stress_area_in2(0.75, threads_per_inch=10), 4)
    0.3347
    """
    return 0.785 * (diameter_in - 0.97 / threads_per_inch) ** 2


def proof_stress_mpa(thread: ThreadSize, bolt_class: BoltClass) -> float:
    """Return a bolt's proof stress in MPa.

        class 8.8   580 up to M16, and 600 above
        class 10.9  830
        class 12.9  970
        grade 8     120,000 psi

    Source: ASME SRB-1-2018 §5.1.2 for grade 8. The metric figures are the customary ones for their
    classes. The catalogues do not print them, and they have not been checked against a fastener
    standard's own text.

    >>> [proof_stress_mpa(thread_size(thread), BoltClass.C8_8) for thread in ("M16", "M18")]
    [580.0, 600.0]
    >>> round(proof_stress_mpa(thread_size("3/4-10"), BoltClass.GRADE_8), 1)
    827.4
    """
    return 580.0 if bolt_class is BoltClass.C8_8 and thread.diameter_mm <= 16 else _PROOF_MPA[bolt_class]


def _thread(model: Model, ring: Ring) -> tuple[str | None, bool]:
    """Return a ring's thread, and whether it was assumed from the size of the holes."""
    # Where only one ring is tapped, the other's holes may take a larger bolt.
    only_other_ring_tapped = model.threaded_ring in {"outer", "inner"} - {ring}
    if model.bolt_thread and not only_other_ring_tapped:
        return model.bolt_thread, False
    fitting = [name for name, row in _THREADS.items() if row.hole_mm <= (model.hole_mm or 0)]
    return (fitting[-1], True) if fitting else (None, False)
