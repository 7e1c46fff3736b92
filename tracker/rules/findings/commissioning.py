"""Setting what was found at an installation against its limits."""

import re
from collections.abc import Iterator
from typing import Literal

from schemas.commissioning import (
    LABELS,
    QUESTIONS,
    BoltFigure,
    Checklist,
    Commissioning,
    CommissioningItem,
    CommissioningResult,
)
from schemas.typed_numbers import Size, meanings, spelled_out
from schemas.units import KN_PER_LBF, NM_PER_FT_LB
from schemas.values import fold

# No source gives a tolerance for tightening. This is only half the last digit that a figure is shown to.
_ROUNDING = {"torque_nm": NM_PER_FT_LB / 2, "preload_kn": 0.05}
_FLOAT_NOISE = 1e-9
_FIGURE = re.compile(r"(\d[\d ,.]*?) ?([a-z][a-z ·⋅.*-]*)")
_UNITS = {
    "nm": ("torque_nm", 1.0),
    "knm": ("torque_nm", 1000.0),
    "kn": ("preload_kn", 1.0),
    "lbf": ("preload_kn", KN_PER_LBF),
} | dict.fromkeys(("ftlb", "ftlbs", "ftlbf", "lbft", "lbfft"), ("torque_nm", NM_PER_FT_LB))


def _figures(text: str) -> list[tuple[float, tuple[str, float]]]:
    """Each number that the text could mean, with its unit, if it is one number and a unit."""
    match = _FIGURE.fullmatch(fold(text))
    if not (match and (symbol := re.sub("[^a-z]", "", match[2])) in _UNITS):
        return []
    return [(it, _UNITS[symbol]) for it in meanings(match[1], Size.SMALL if symbol == "knm" else Size.LARGE)]


def wordings(text: str) -> tuple[str, ...]:
    """The machine maker's figure, spelled out in each way that it could be meant.

    >>> wordings("1.200 Nm"), wordings("1,200 Nm")
    (('1.2 Nm', '1200 Nm'), ('1200 Nm',))
    """
    unit = re.sub(r"^[\d\s,.]+", "", text).strip()
    return tuple(f"{spelled_out(number)} {unit}" for number, _ in _figures(text))


def makers_figure(text: str) -> BoltFigure:
    """The machine maker's words give a figure only where they are one number and its unit.

    >>> makers_figure("900 N·m").torque_nm, makers_figure("300 Nm, then 90°").torque_nm
    (900.0, None)
    """
    basis = f"The machine maker's value: {text}."
    unread = BoltFigure(basis=f"{basis} It is not one plain figure, so compare with it yourself.")
    figures = _figures(text)
    if len(figures) != 1 or not figures[0][0]:
        return unread
    [(number, (name, size))] = figures
    return BoltFigure.model_validate({name: number * size, "basis": basis})


def _result(
    found: float | None, limit: float | None, must_be: str, rounding: float = 0.0
) -> CommissioningResult:
    if found is None:
        return CommissioningResult.NOT_CHECKED
    if limit is None:
        return CommissioningResult.NO_LIMIT
    excess = {"at most": found - limit, "at least": limit - found, "equal": abs(found - limit)}[must_be]
    return CommissioningResult.FLAGGED if excess > rounding + _FLOAT_NOISE else CommissioningResult.MET


def _gap(record: Commissioning, name: str, must_be: Literal["at most", "at least"]) -> CommissioningItem:
    found, limit = getattr(record.found, name), getattr(record.limits, name)
    return CommissioningItem(name, LABELS[name], must_be, _result(found, limit, must_be), found, limit)


def _bolts(checklist: Checklist, ring: str, figure: BoltFigure) -> Iterator[CommissioningItem]:
    """A torque is never compared with a preload. With nothing to go by, both are asked for."""
    both = {kind: (getattr(checklist, f"{ring}_{kind}"), getattr(figure, kind)) for kind in _ROUNDING}
    for kind in [kind for kind in both if any(both[kind])] or both:
        found, limit = both[kind]
        label = LABELS[f"{ring}_{kind}"]
        result = _result(found, limit, "equal", _ROUNDING[kind])
        yield CommissioningItem(f"{ring}_{kind}", label, "equal", result, found, limit, figure.basis)


def items(record: Commissioning) -> list[CommissioningItem]:
    """Every item that applies to the bearing, checked or not."""
    found, limits = record.found, record.limits
    listed = [
        _gap(record, "flatness_mm", "at most"),
        _gap(record, "deflection_mm", "at most"),
    ]
    if not limits.gearless or found.backlash_mm is not None:
        listed.append(_gap(record, "backlash_mm", "at least"))
    listed += [*_bolts(found, "outer", limits.outer), *_bolts(found, "inner", limits.inner)]
    for name, label in QUESTIONS.items():
        answer = getattr(found, name)
        result = {
            "yes": CommissioningResult.MET,
            "no": CommissioningResult.FLAGGED,
            None: CommissioningResult.NOT_CHECKED,
        }[answer]
        listed.append(CommissioningItem(name, label, "yes", result, answer))
    return listed
