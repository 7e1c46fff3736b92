"""Reading one page of a fleet snapshot."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from schemas.errors import Refused
from schemas.telematics import Snapshot, Unit
from schemas.values import MOST_HOURS
from tracker.telematics.document_tree import Node, first_mark, roots_of

LARGEST_PAGE_BYTES = 20 * 2**20
_LONGEST_NAME = 120
_EARLIEST = datetime(1990, 1, 1, tzinfo=UTC)
"""Earlier times are refused: a device whose clock was never set says 1970, 1980 or the year 1."""
_NO_NAME = re.compile(r"[-0?. ]*|n/?a|none|null|unknown", re.IGNORECASE)
_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
# Years and months have no fixed length in hours, so only zero of them will do.
_DURATION = re.compile(
    r"P(?=.*\d)(?:0+Y)?(?:0+M)?(?:{0}W)?(?:{0}D)?(?:T(?:{0}H)?(?:{0}M)?(?:{0}S)?)?".format(
        r"(\d+(?:\.\d+)?)"
    ),
    re.ASCII | re.IGNORECASE,
)
_HOURS_IN = 168, 24, 1, 1 / 60, 1 / 3600


def _hours(text: str) -> float:
    if duration := _DURATION.fullmatch(text):
        hours = sum(float(part or 0) * size for part, size in zip(duration.groups(), _HOURS_IN, strict=True))
    elif _NUMBER.fullmatch(text):
        hours = float(text)
    else:
        raise Refused("Its hours are not a number of hours.")
    if hours > MOST_HOURS:
        raise Refused("Its hours are more than any meter shows.")
    return round(hours, 4)


def _time(text: str) -> datetime:
    try:
        at = datetime.fromisoformat(text.upper())
        at = at.replace(tzinfo=at.tzinfo or UTC, microsecond=0).astimezone(UTC)
    except (ValueError, OverflowError):
        raise Refused("Its hours have no readable time.") from None
    if at < _EARLIEST:
        raise Refused("Its hours have a time that cannot be right.")
    return at


def _unit(equipment: Node) -> Unit:
    header = next(iter(equipment.all("equipmentheader")), equipment)
    names = ("oemname", "make"), ("model",), ("equipmentid",), ("pin", "vin"), ("serialnumber",)
    texts = (header.first_text(*each)[:_LONGEST_NAME] for each in names)
    make, model, equipment_id, pin, serial = ("" if _NO_NAME.fullmatch(text) else text for text in texts)
    unit = Unit(make, model, equipment_id, pin, serial)
    readings = []
    for meter in equipment.all("cumulativeoperatinghours"):
        if hours := meter.first_text("hour"):
            try:
                readings.append((_time(meter.first_text("datetime")), _hours(hours)))
            except Refused as error:
                unit = unit._replace(fault=str(error))
    if not readings:
        return unit
    read_at, latest = max(readings)
    return unit._replace(hours=latest, read_at=read_at, fault="")


def _equipment(node: Node) -> Iterator[Node]:
    if node.all("equipmentheader", "cumulativeoperatinghours", "equipmentid", "pin", "serialnumber"):
        yield node
    else:
        for inner in node.all("equipment"):
            yield from _equipment(inner)


def _links(node: Node) -> Iterator[tuple[str, str]]:
    for link in node.all("links", "link"):
        yield link.first_text("rel").lower(), link.first_text("href")
        yield from _links(link)
        for rel in "self", "first", "prev", "previous", "next", "last":
            yield from ((rel, each.text or each.first_text("href")) for each in link.all(rel))


def read_snapshot(content: bytes) -> Snapshot:
    """Parse one page. A machine with bad data gets its own `fault`, and does not fail the page."""
    if len(content) > LARGEST_PAGE_BYTES:
        raise Refused(f"It is larger than {LARGEST_PAGE_BYTES // 2**20} MB.")
    roots = roots_of(content)
    fleets = [fleet for root in roots for fleet in root.all("fleet") or [root]]
    units = [_unit(each) for fleet in fleets for each in _equipment(fleet)]
    if roots and not units and not any({"fleet", "equipment", "links"} & set(it.children) for it in roots):
        raise Refused("It is not an ISO 15143-3 fleet snapshot: it has no Fleet or Equipment.")
    named = [unit for unit in units if unit.number or unit.equipment_id]
    links = {rel: href for fleet in fleets for rel, href in _links(fleet) if href}
    return Snapshot(named, links, len(units) - len(named))


def is_snapshot(name: str, content: bytes) -> bool:
    """Tell a snapshot from a spreadsheet. This does not check that the snapshot is valid."""
    if b"urn:schemas-microsoft-com:office" in content[:4096]:
        return False
    has_header = first_mark(content) in (b"<", b"{", b"[") and b"equipmentheader" in content[:65536].lower()
    return has_header or name.lower().endswith((".xml", ".json"))
