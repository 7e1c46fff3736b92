"""Slewtrack's vocabulary. `__all__`, `schemas.bearings` and `schemas.errors` are public."""

from schemas.bearings import BearingKind, BoltClass, Gear

__all__ = ["BearingKind", "BoltClass", "Gear"]
