import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Forbidden, Refused
from schemas.mail import Letter, MailKind
from tests.support.pictures import attach_photo
from tests.support.states import files_held_to, on_both, rows_of
from tests.support.yard import PASSWORD
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.services.accounts import logins
from tracker.services.admin import audit, backups
from tracker.services.admin.restore import restore
from tracker.services.admin.startup import open_context
from tracker.store.backups import seals, table_copy
from tracker.store.outbox import queue_mail
from tracker.store.tables import Mail, Meta


@pytest.fixture
def time_zone(monkeypatch):
    def move_to(name):
        monkeypatch.setenv("TZ", name)
        time.tzset()

    yield move_to
    monkeypatch.undo()
    time.tzset()


def opened(config, clock):
    return closing(open_context(config, clock).acting_as(OPERATOR))


def test_a_fleet_moves_to_postgres_and_back_across_time_zones(ring, tmp_path, postgres_url, time_zone):
    time_zone("America/Los_Angeles")
    ring.add_user("manager")
    ring.correct(ring.measure([0.1 + 0.2, 0.4], meter=2000.1), note="Æ 起重机")
    attach_photo(ring.ctx, ring.bearing)
    before, due, file = rows_of(ring.ctx.config), ring.due(), tmp_path / "move.backup"
    backups.back_up(ring.ctx, file)
    for zone, url in ("Pacific/Kiritimati", postgres_url), ("Asia/Kathmandu", ""):
        time_zone(zone)
        restore(config := Config(data=tmp_path / zone, database_url=url), file)
        assert rows_of(config) == before
        with opened(config, ring.clock) as ring.ctx:
            backups.back_up(ring.ctx, file)
            assert (audit.check(ring.ctx).problems, ring.due()) == ([], due)
            assert logins.sign_in(ring.ctx, "manager@example.com", PASSWORD, "")
            assert ring.add_machine() == 2
            ring.log("inspection")


def test_the_commands_back_up_in_private_and_restore_over_an_unused_slewtrack(
    ring, slewtrack, tmp_path, monkeypatch
):
    file, fresh = tmp_path / "all.backup", Config(data=tmp_path / "fresh")
    assert "verified" in slewtrack("backup", file).output
    assert file.stat().st_mode & 0o777 == 0o600
    monkeypatch.setenv("SLEWTRACK_DATA", str(fresh.data))
    assert slewtrack("remind").exit_code == 0
    assert slewtrack("restore", file).exit_code == 0
    assert rows_of(fresh) == rows_of(ring.ctx.config)
    assert "Add --overwrite" in slewtrack("restore", file).output
    assert "is kept in" in slewtrack("restore", file, "--force").output


@on_both
def test_a_backup_neither_waits_for_a_writer_nor_holds_half_of_its_work(ring, tmp_path, storage):
    before = rows_of(ring.ctx.config)
    with ring.ctx.write(Role.ADMIN) as tx, ThreadPoolExecutor() as pool:
        tx.session.add(Meta(name="half", value="done"))
        tx.session.flush()
        pool.submit(ring.ctx.database.back_up, tmp_path / "busy.backup", ring.clock()).result()
    restore(copy := Config(data=tmp_path / "copy"), tmp_path / "busy.backup")
    assert rows_of(copy) == before


@on_both
def test_data_is_replaced_only_when_told_and_unused_and_is_kept(ring, backup, tmp_path, storage):
    config, then = ring.ctx.config, rows_of(ring.ctx.config)
    ring.log("inspection")
    now = rows_of(config)
    with pytest.raises(Refused, match="is using the data"):
        restore(config, backup, overwrite=True)
    ring.ctx.close()
    with pytest.raises(Refused, match="--overwrite"):
        restore(config, backup)
    assert rows_of(config) == now
    kept = restore(config, backup, overwrite=True).replaced
    restore(copy := Config(data=tmp_path / "copy"), kept)
    assert (rows_of(config), rows_of(copy)) == (then, now)


def test_a_restore_into_postgres_that_breaks_off_changes_nothing(backup, tmp_path, postgres_url, monkeypatch):
    restore(config := Config(data=tmp_path / "node", database_url=postgres_url), backup)
    before, copy_table = rows_of(config), table_copy._copy_table

    def break_off(source, target, table):
        if table.name == "record" and target.dialect.name == "postgresql":
            raise KeyboardInterrupt
        copy_table(source, target, table)

    monkeypatch.setattr(table_copy, "_copy_table", break_off)
    with pytest.raises(KeyboardInterrupt):
        restore(config, backup, overwrite=True)
    assert rows_of(config) == before


@pytest.mark.parametrize("start", [0, 8192])
def test_a_damaged_database_can_be_restored_over_and_is_kept_as_it_was(ring, backup, start):
    before, path = rows_of(ring.ctx.config), ring.ctx.database.path
    ring.ctx.close()
    path.write_bytes(damaged := path.read_bytes()[:start] + b"x" * (path.stat().st_size - start))
    with pytest.raises(Refused, match="--overwrite"):
        restore(ring.ctx.config, backup)
    assert restore(ring.ctx.config, backup, overwrite=True).replaced.read_bytes() == damaged
    assert rows_of(ring.ctx.config) == before


def test_a_file_that_is_not_a_whole_backup_is_refused_and_nothing_is_touched(ring, backup, tmp_path):
    whole, bad, config = backup.read_bytes(), tmp_path / "bad", Config(data=tmp_path / "untouched")
    seals.remove_seal(backup)
    seals.add_seal(backup, "9999", ring.clock())
    for content, words in (
        (whole[:-1], "cut short"),
        (whole[: len(whole) // 2], "cut short"),
        (whole.replace(b"SB-1", b"SB-7"), "altered"),
        (whole.replace(b"made 2025", b"made 2024"), "altered"),
        (b"serial,model\n", "not a Slewtrack backup"),
        (b"", "not a Slewtrack backup"),
        (backup.read_bytes(), "newer Slewtrack"),
    ):
        bad.write_bytes(content)
        with pytest.raises(Refused, match=words):
            restore(config, bad, overwrite=True)
    assert not config.data.exists()


def test_a_backup_never_replaces_a_database_and_a_failed_one_spares_the_last(ring, backup, tmp_path):
    live, last = ring.ctx.database.path, backup.read_bytes()
    (link := tmp_path / "link").symlink_to(live)
    (other := tmp_path / "other.db").write_bytes(last[:8192])
    for path in live, link, live.with_name("slewtrack.db-wal"), other, tmp_path / "nowhere" / "file":
        with pytest.raises(Refused, match=r"database itself|No backup was written"):
            backups.back_up(ring.ctx, path)
    with files_held_to(len(last) // 2), pytest.raises(Refused, match="No backup was written"):
        backups.back_up(ring.ctx, backup)
    with pytest.raises(Forbidden):
        backups.back_up(ring.as_a("manager").ctx, backup)
    assert (backup.read_bytes(), list(tmp_path.glob(".*")), audit.check(ring.ctx).problems) == (
        last,
        [],
        [],
    )


def test_mail_that_waited_is_not_sent_by_a_restored_copy(ring, tmp_path):
    user_id = ring.add_user("manager")
    with ring.ctx.write(Role.ADMIN) as tx:
        queue_mail(
            tx.session, tx.now, user_id, MailKind.ALERT, Letter(subject="Old news", intro="It was true then.")
        )
    backups.back_up(ring.ctx, tmp_path / "mail.backup")
    copy = Config(data=tmp_path / "copy")
    assert restore(copy, tmp_path / "mail.backup").mails_dropped == 1
    with opened(copy, ring.clock) as ctx, ctx.read() as tx:
        assert tx.session.exec(select(Mail.state)).all() == ["dropped"]
