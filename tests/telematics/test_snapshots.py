import csv
import json
from datetime import datetime
from pathlib import Path

import pytest

from schemas.errors import Refused
from tests.support.feeds import machine, page
from tracker.telematics.snapshots import is_snapshot, read_snapshot

SAMPLES = Path(__file__).parent.parent / "samples" / "telematics"
XML = """<?xml version="1.0" encoding="{}"?><a:FLEET xmlns:a="urn:x"><a:equipment>
<a:EquipmentHeader><a:EquipmentID>Süd</a:EquipmentID></a:EquipmentHeader>
<a:CumulativeOperatingHours a:DateTime="2025-11-30T08:00:00.1234567Z"><a:HOUR> 2010 </a:HOUR>
</a:CumulativeOperatingHours></a:equipment></a:FLEET>"""


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("0*")), ids=lambda path: path.name)
def test_each_sample_gives_its_expected_readings(path):
    expected = [
        (row["serial"], datetime.fromisoformat(row["timestamp_utc"]), float(row["hours"]))
        for row in csv.DictReader((SAMPLES / "expected.csv").read_text().splitlines())
        if row["file"] == path.name
    ]
    units = read_snapshot(path.read_bytes()).units
    assert [(it.number, it.read_at, it.hours) for it in units if it.hours is not None] == expected
    assert is_snapshot("download", path.read_bytes())


@pytest.mark.parametrize(
    "content",
    [
        *(XML.format(name).encode(name) for name in ("utf-8", "utf-16", "iso-8859-1")),
        *(
            json.dumps(shape).encode("utf-8-sig")
            for one in [machine("Süd")]
            for shape in ([one], one, {"fleet": [{"equipment": one}]}, {"Equipment": {"Equipment": [one]}})
        ),
    ],
)
def test_other_shapes_read_alike(content):
    (unit,) = read_snapshot(content).units
    assert (unit.equipment_id, unit.hours, str(unit.read_at)) == ("Süd", 2010, "2025-11-30 08:00:00+00:00")


@pytest.mark.parametrize(
    "bad",
    [
        *({"hours": it} for it in ("N/A", -1, True, float("nan"), "1e999", "P1M", "PT", "1,200")),
        *({"at": it} for it in (None, "yesterday", "0001-01-01T00:00:00+01:00", "1970-01-01T00:00:00Z")),
    ],
)
def test_a_bad_machine_has_no_reading_and_does_not_fail_its_page(bad):
    first, second = read_snapshot(page(machine("A", **bad), None, machine("B"))).units
    assert (first.hours, bool(first.fault), second.hours) == (None, True, 2010)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<!DOCTYPE Fleet><Fleet/>", "DOCTYPE"),
        ("<!DOCTYPE Fleet><Fleet/>".encode("utf-16"), "DOCTYPE"),
        (b"<Fleet><Equipment>", "well-formed"),
        (b"[" * 100_000, "well-formed"),
        (b'{"error": "no"}', "no Fleet"),
        (b"<html/>", "no Fleet"),
    ],
    ids=range(6),
)
def test_what_is_no_snapshot_is_refused(content, words):
    with pytest.raises(Refused, match=words):
        read_snapshot(content)
