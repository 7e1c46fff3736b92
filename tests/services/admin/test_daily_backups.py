from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tracker.services.admin import backups
from tracker.store.backups import backup_file, seals


def set_up(ctx, **settings):
    return replace(ctx, config=ctx.config.model_copy(update=settings))


def days_in(folder):
    return sorted(seals.verify(path).made_at.day for path in folder.glob("slewtrack-*.backup"))


def test_the_last_few_days_are_kept_and_nothing_else_is_removed(ring, open_another, tmp_path):
    folder = tmp_path / "shared"
    backups.daily(set_up(open_another(), backups=folder))
    backups.back_up(ring.ctx, folder / "slewtrack-2020-01-01.backup")
    for _ in range(4):
        backups.daily(set_up(ring.later(1).ctx, backups=folder, backups_kept=2))
    assert days_in(folder) == [3, 4, 30, 30]


def test_one_of_several_that_tick_at_once_makes_the_days_backup(ring, monkeypatch):
    made, write = [], backup_file.of_database
    monkeypatch.setattr(backup_file, "of_database", lambda *given: made.append(write(*given)))
    with ThreadPoolExecutor() as pool:
        list(pool.map(backups.daily, [ring.ctx] * 4))
    ring.clock.advance(hours=2)
    backups.daily(ring.ctx)
    assert (len(made), days_in(ring.ctx.config.data / "backups")) == (1, [30])


@pytest.mark.parametrize(("storage", "kept"), [("sqlite", 0), ("postgres", 7)], indirect=["storage"])
def test_there_is_none_when_it_is_off_or_on_postgres(ctx, storage, kept):
    backups.daily(set_up(ctx, backups_kept=kept))
    assert not (ctx.config.data / "backups").exists()


def test_a_failure_spares_the_last_good_one_and_is_shown_until_it_is_mended(ring, sign_in, monkeypatch):
    ctx, admin = set_up(ring.ctx, backups_kept=1), sign_in("admin")
    assert "Never" in admin.get("/settings").text_of("#backups")
    backups.daily(ctx)
    with monkeypatch.context() as patch:
        patch.setattr(backup_file.sqlite, "is_sound", lambda _: False)
        backups.daily(set_up(ring.later(1).ctx, backups_kept=1))
    assert days_in(ctx.config.data / "backups") == [30]
    assert "30 Nov 2025" in admin.get("/settings").text_of("#backups")
    assert "The daily backup failed" in admin.get("/").text_of(".notice.bad")
    assert "backup" not in sign_in("manager").get("/settings").text.lower()
    ring.clock.advance(hours=1)
    backups.daily(ctx)
    assert (days_in(ctx.config.data / "backups"), backups.status(ctx).trouble) == ([1], "")
    assert backups.status(ring.later(3).ctx).trouble == "There has been no backup for 3 days."
