import json
import lzma
import sqlite3
from contextlib import closing

from tests.formats.make import FOLDER, NOW
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.queries.bearing import view_bearing
from tracker.queries.held import open_entries
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.store.backups import seals


def test_a_tag_out_that_format_0001_held_stops_its_machine_on_upgrade(tmp_path):
    file = tmp_path / "slewtrack.db"
    file.write_bytes(lzma.decompress((FOLDER / "0001.backup.xz").read_bytes()))
    seals.remove_seal(file)
    with closing(sqlite3.connect(file)) as old, old:
        bearing, machine, site = old.execute(
            "SELECT bearing_id, machine_id, site_id FROM bearing_summary WHERE whereabouts = 'installed' "
            "AND machine_id IN (SELECT machine_id FROM machine_summary WHERE out_since IS NULL)"
        ).fetchone()
        old.execute(
            "INSERT INTO held_entry (digest, kind, subject_id, machine_id, site_id, about, fields, alarm, "
            "problems, author_id, author_name, received_at, state, resolved_by, reason) VALUES "
            "(?, 'report', ?, ?, ?, 'Report', ?, 'tags the machine out', '[]', 1, 'The author', "
            "'2025-01-01 12:00:00.000000', 'waiting', '', '')",
            ("a" * 32, bearing, machine, site, json.dumps([["what", "Knocks"], ["tag_out", "True"]])),
        )
    with closing(open_context(Config(data=tmp_path), lambda: NOW).acting_as(OPERATOR)) as ctx:
        assert [it.alarm for it in open_entries(ctx)] == ["tag_out"]
        assert view_bearing(ctx, bearing).history.out_of_service
        assert audit.check(ctx).problems == []
