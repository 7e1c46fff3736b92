import shutil
from contextlib import closing

import pytest
from sqlalchemy import inspect

from schemas.errors import Unavailable
from tests.support.states import on_both, rows_of
from tracker.core.config import Config
from tracker.services.admin.restore import restore
from tracker.services.admin.startup import open_context
from tracker.store import migrations

PRESENT = migrations.revisions()[-1]
REVISION = f"""
from alembic import op
revision, down_revision = "9000", "{PRESENT}"
def upgrade():
    op.execute("CREATE TABLE invented (id INTEGER)")
    op.execute("UPDATE record SET note = 'upgraded'")
"""


@pytest.fixture
def release(ctx, tmp_path, monkeypatch):
    """Makes this a later Slewtrack, with one more revision. Returns the way back."""

    def release(more=""):
        present, later = migrations.FOLDER, shutil.copytree(migrations.FOLDER, tmp_path / "migrations")
        (later / "versions" / "9000_invented.py").write_text(REVISION + more)
        monkeypatch.setattr(migrations, "FOLDER", later)
        return lambda: monkeypatch.setattr(migrations, "FOLDER", present)

    yield release
    with ctx.database.session(writes=True) as session:  # Later tests use the same PostgreSQL database.
        session.connection().exec_driver_sql("DROP TABLE IF EXISTS invented")


def is_upgraded(ctx):
    with ctx.read() as tx:
        return inspect(tx.session.connection()).has_table("invented")


@on_both
def test_an_upgrade_backs_up_first_and_the_earlier_release_refuses_its_data(ring, release, tmp_path, storage):
    config, before, go_back = ring.ctx.config, rows_of(ring.ctx.config), release()
    with closing(open_context(config)) as later:
        assert is_upgraded(later)
    go_back()
    with pytest.raises(Unavailable, match="newer Slewtrack"):
        open_context(config)
    ring.ctx.close()
    target = Config(data=tmp_path / "empty") if config.database_url else config
    restore(target, config.data / "backups" / f"before-upgrade-from-{PRESENT}.backup", overwrite=True)
    assert rows_of(target) == before


@on_both
def test_a_failed_upgrade_leaves_the_data_as_it_was(ring, release, storage):
    before, go_back = rows_of(ring.ctx.config), release('    op.execute("DROP TABLE absent")')
    with pytest.raises(Unavailable, match=r"(?s)could not be upgraded .*absent.* as it was"):
        open_context(ring.ctx.config)
    go_back()
    open_context(ring.ctx.config).close()
    assert (is_upgraded(ring.ctx), rows_of(ring.ctx.config)) == (False, before)


def test_there_is_no_upgrade_without_a_backup(ring, release):
    (ring.ctx.config.data / "backups").write_text("In the way.")
    release()
    with pytest.raises(Unavailable, match="must be backed up before"):
        open_context(ring.ctx.config)
    assert not is_upgraded(ring.ctx)


def test_a_later_release_upgrades_an_old_backup_as_it_restores_it(backup, release, tmp_path):
    release()
    restore(config := Config(data=tmp_path / "later"), backup)
    assert all("upgraded" in row for row in rows_of(config)["record"])
