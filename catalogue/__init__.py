"""This package looks up slewing bearing models and their bolts. It can be used alone, as a library.

The names in `__all__` are public; the rest is internal.
"""

from importlib import import_module
from types import ModuleType

from catalogue.bolts import RingBolts, Tightening, ring_bolts, tightening
from catalogue.finding import lookup, search
from catalogue.fit import Difference, Dimensions, Fit, compare, dimensions
from catalogue.model import Model
from catalogue.tables import models

__all__ = [
    "Difference",
    "Dimensions",
    "Fit",
    "Model",
    "RingBolts",
    "Tightening",
    "compare",
    "dimensions",
    "lookup",
    "models",
    "ring_bolts",
    "search",
    "tightening",
]


def __getattr__(name: str) -> ModuleType:
    # `catalogue.rating` needs pydantic, which a plain look-up should not wait for.
    if name == "rating":
        return import_module("catalogue.rating")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
