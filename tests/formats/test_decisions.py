"""Format 0001 named what was found by a digest of its sentences. Its decisions must hold for ever."""

import json
import lzma
from contextlib import closing

import pytest

from schemas.alarms import Fault, LifeEnd
from tests.formats.make import FOLDER, NOW
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.imports.pipeline import import_files
from tracker.queries.findings import list_findings
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.store.backups import seals

STORED = FOLDER / "decisions"


@pytest.mark.parametrize("way", ["backup", "workbook"])
def test_every_decision_holds_however_its_finding_is_worded_now(way, tmp_path, monkeypatch):
    monkeypatch.setattr(Fault, "title", property(lambda _: "Reworded"))
    monkeypatch.setattr(Fault, "note", property(lambda _: "Reworded"))
    monkeypatch.setattr(LifeEnd, "__str__", lambda _: "Reworded")
    if way == "backup":
        (tmp_path / "slewtrack.db").write_bytes(lzma.decompress((STORED / "0001.backup.xz").read_bytes()))
        seals.remove_seal(tmp_path / "slewtrack.db")
    with closing(open_context(Config(data=tmp_path), lambda: NOW).acting_as(OPERATOR)) as ctx:
        if way == "workbook":
            import_files(ctx, [("0001.xlsx", (STORED / "0001.xlsx").read_bytes())])
        found = [f"{it['serial']} | {it['key']} | {it['state']}" for it in list_findings(ctx, closed=True)]
        assert sorted(found) == json.loads((STORED / "0001.json").read_text())["findings"]
        assert audit.check(ctx).problems == []
