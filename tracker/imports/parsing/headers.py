"""What one header says: what its column holds, and in which unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from schemas.layouts import DateOrder
from schemas.limits import Method
from schemas.units import LengthUnit
from tracker.imports.parsing.cells.choices import known_task
from tracker.imports.parsing.cells.dates import is_day
from tracker.imports.parsing.cells.numbers import without_unit
from tracker.imports.parsing.cells.positions import position_in
from tracker.imports.parsing.cells.results import is_result_header
from tracker.imports.parsing.fleet.words import fleet_meaning
from tracker.imports.parsing.header_words import HEADER_WORDS
from tracker.imports.parsing.lexicon import plain
from tracker.imports.parsing.record_files import OWN_COLUMNS

_DATE_PICTURE = re.compile(
    r"\b(?:(dd?|tt|jj)\W(mm?m?)|(mm?m?)\Wdd?)\W(?:y+|j+|a+)\b|\b[yja]{4}\Wmm\W[dtj]{2}\b"
)
_ASIDE = re.compile(r"\((optional|required|utc|local|(ball|normal|tilt)\W[^)]*)\)")
# "Load side" and "under counterweight" say where a reading was taken, and are no weights.
_PLACE = re.compile(r"\b(side|under|over|below|beneath|near|opposite)\b|counterweight\W*$")
# The day on which a work order was really finished. A plain "End" may be a meter's, or a lease's.
_FINISHED = re.compile(r"^(act(ual)?\.? ?(finish|end)( date)?|finish date|date finished|ist-? ?ende)$")
# The first that fits: what the column holds, the ideas it must have, and those it may have besides.
_RULES = [
    (holds, frozenset(needed.split()), frozenset(f"{needed} {allowed}".split()))
    for holds, needed, allowed in (
        ("serial", "serial", "number bearing"),
        ("serial?", "bearing", "number"),
        ("machine", "machine", "number unit plant"),
        ("machine", "plant number", ""),
        ("machine", "unit number", ""),
        ("machine?", "machine serial", "number"),
        ("plant", "plant", ""),
        ("unit", "unit", "reading clearance limit wear"),
        ("model", "model", "number bearing type part"),
        ("model?", "part", "number bearing"),
        ("type", "type", "bearing"),
        ("kind", "kind", "bearing type"),
        ("maker", "maker", "bearing number"),
        ("site", "site", "number task machine"),
        ("position", "position", "bearing reading number"),
        ("direction", "direction", "jib bearing position machine"),
        ("direction", "jib", "bearing position reading"),
        ("installed", "fit", "date time bearing"),
        ("removed", "remove", "date time bearing"),
        ("machine", "fit machine", ""),
        ("meter_at_install", "fit hours", "reading running machine"),
        ("meter_at_install", "fit reading", ""),
        ("meter_at_removal", "remove hours", "reading running machine"),
        ("meter_at_removal", "remove reading", ""),
        ("removal_cause", "remove cause", "bearing"),
        ("prior_hours", "prior hours", "running bearing"),
        ("old_meter", "old hours", "reading"),
        ("date", "date", "time reading task test done"),
        ("meter", "hours", "reading running machine task test"),
        ("meter?", "hours end", "reading running machine"),
        ("meter?", "running time", "task"),
        ("date?", "time", "reading task test done"),
        ("date?", "done", ""),
        ("reading", "reading", ""),
        ("environment", "environment", "running task"),
        ("wear_limit", "wear limit", "max clearance bearing tilt reading"),
        ("wear_limit", "wear max", "clearance bearing tilt reading"),
        ("clearance_limit", "clearance limit", "max absolute bearing tilt reading"),
        ("clearance_limit", "clearance max", "absolute bearing tilt reading"),
        ("clearance_limit", "absolute limit", ""),
        ("limit", "limit", "max tilt reading"),
        ("clearance", "clearance", "reading bearing test tilt settling radial"),
        *(("clearance", method, "reading bearing test") for method in Method),
        ("method", "method", "reading test"),
        ("method", "test type", ""),
        ("by", "by", "done number reading test task"),
        ("task", "task", "done description"),
        ("task?", "task", "done type kind description"),
        ("description", "description", ""),
        ("note", "note", "task test"),
    )
]


class Heading(NamedTuple):
    holds: str = ""
    """A meaning, or a hint at one that the cells settle. With `?`, a better column goes first."""
    detail: str = ""
    unit: LengthUnit | None = None
    method: Method | None = None
    date_order: DateOrder | None = None
    of_bearing: bool = False
    """The header names the bearing. Beside "Bearing model", a plain "Model" is the machine's."""
    may_be_result: bool = False
    of_jib: bool = False


def method_among(ideas: frozenset[str]) -> Method | None:
    named = [method for method in Method if method in ideas]
    return named[0] if len(named) == 1 else None


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """
    >>> heading("Max wear (in)")[:3]
    ('wear_limit', '', <LengthUnit.INCH: 'in'>)
    """
    if not header or len(header) > 100:
        return Heading()
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", header)).replace("_", " ")
    for dated in header, re.sub(r"^\D+?[\s:(]+(?=\d)|\s*\((h|hrs|hours)\)$|\)$", "", text):
        if is_day(dated) and (
            dated is header or heading(text.replace(dated, "")).holds in ("meter", "reading")
        ):
            return Heading("meter_on", dated)
    order: DateOrder | None = None
    if picture := _DATE_PICTURE.search(text):
        order = "dmy" if picture[1] else "mdy" if picture[3] else None
        text = text.replace(picture[0], " date ")
    text = re.sub(r"\b([sp])\s?[/.]\s?no?\b", r"\1n", _ASIDE.sub("", text))
    text = re.sub(r"\b(in service (date|since)|date in service|mise en service)\b", "fitted", text)
    text = _FINISHED.sub("date done", text)
    text, unit = without_unit(text)
    ideas = HEADER_WORDS.ideas(text)
    mentioned = HEADER_WORDS.mentions(text)
    said = Heading(
        "", "", unit, method_among(mentioned), order, "bearing" in mentioned, is_result_header(text)
    )
    for meaning, column in OWN_COLUMNS.items():
        if re.fullmatch(column.header, text.strip()):
            return said._replace(holds=meaning)
    # In "Point A", the letter is no article.
    is_lettered = ideas == frozenset({"position"}) and text.rstrip().endswith(" a")
    for holds, needed, allowed in _RULES if ideas and not is_lettered else ():
        if ideas and needed <= ideas <= allowed:
            return said._replace(holds=holds)
    if position := position_in(text):
        return said._replace(holds="point", detail=position, of_jib="jib" in mentioned)
    if task := known_task(text):
        return said._replace(holds="tick", detail=task)
    if (of_fleet := fleet_meaning(header)).startswith(("last_", "machine_", "read_on")):
        return said._replace(holds="date?" if of_fleet == "read_on" else of_fleet)
    # Worked out from the readings, or about the test: no reading is lost with such a column.
    mentioned -= {"aside"} if _PLACE.search(text) else set()
    aside = mentioned & {"aside", "wear", "limit", "max"} or (ideas or set()) - {"task"} == {"number"}
    return said._replace(holds="aside" if aside else "")
