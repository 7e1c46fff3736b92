"""Slewtrack's vocabulary. Only the names in `__all__` are public; the modules are internal."""

from schemas.bearings import BearingKind, BoltClass, Gear

__all__ = ["BearingKind", "BoltClass", "Gear"]
