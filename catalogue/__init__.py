"""Slewing bearing models, their designations and their bolts. Usable alone, as a library.

The names in `__all__` are public; the rest is internal.
"""

from catalogue.bolts import RingBolts, Tightening, ring_bolts, tightening
from catalogue.finding import lookup, search
from catalogue.model import Model
from catalogue.tables import models

__all__ = ["Model", "RingBolts", "Tightening", "lookup", "models", "ring_bolts", "search", "tightening"]
