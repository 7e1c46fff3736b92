"""This package holds wear limits and bolt rules from machine makers' manuals, and finds them by name.

A language model compiled the tables from public copies, and nobody has checked them against paper.
So a row is a suggestion, until someone confirms it against the manual for the machine's serial number.
"""

from catalogue.manuals.matching import Match, matches, search
from catalogue.manuals.tables import CAUTION, BoltRule, ManualLimit, bolt_rules, limits

__all__ = ["CAUTION", "BoltRule", "ManualLimit", "Match", "bolt_rules", "limits", "matches", "search"]
