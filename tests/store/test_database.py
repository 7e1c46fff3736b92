import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlmodel import SQLModel, func, select

from schemas.accounts import NewToken
from schemas.errors import Unavailable
from tracker.core.config import Config
from tracker.services.accounts import tokens
from tracker.services.admin import audit
from tracker.services.admin.startup import open_context
from tracker.services.gate import derive
from tracker.store.tables import Machine, MachineType


def run(ctx, statement):
    with ctx.database.session(writes=True) as session:
        result = session.connection().exec_driver_sql(statement)
        return result.scalar() if result.returns_rows else None


def test_the_migrations_give_the_tables_that_the_code_expects(ctx):
    with ctx.database.session(writes=False) as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), SQLModel.metadata) == []


@pytest.mark.sqlite
def test_sqlite_is_set_to_lose_nothing(ctx):
    found = [run(ctx, f"PRAGMA {name}") for name in ("journal_mode", "synchronous", "foreign_keys")]
    assert found == ["wal", 2, 1]


def test_data_from_a_newer_version_is_refused(ctx):
    run(ctx, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(Unavailable, match="newer Slewtrack"):
        open_context(ctx.config)


def test_a_file_that_is_no_database_is_refused_and_left_as_it_is(tmp_path):
    path = tmp_path / "slewtrack.db"
    path.write_text("Not a database. " * 100)
    with pytest.raises(Unavailable):
        open_context(Config(data=tmp_path))
    assert path.read_text() == "Not a database. " * 100


def test_summaries_made_by_other_rules_are_rebuilt_on_opening(ring):
    run(ring.ctx, "DELETE FROM deadline")
    run(ring.ctx, "UPDATE meta SET value = '0' WHERE name = 'rules'")
    open_context(ring.ctx.config, ring.clock).close()
    assert audit.check(ring.ctx).problems == []


def test_a_record_is_not_stored_without_its_summaries(ring, monkeypatch):
    def fail(tx):
        raise MemoryError

    monkeypatch.setattr(derive, "update_summaries", fail)
    with pytest.raises(MemoryError):
        ring.log("inspection")
    assert ring.deadline("inspection").last_done is None


def test_a_reader_sees_one_snapshot(yard):
    with yard.ctx.read() as tx:
        count = select(func.count()).select_from(Machine)
        before = tx.session.exec(count).one()
        yard.add_machine("CR-2")
        assert tx.session.exec(count).one() == before


def test_a_token_is_admitted_at_once_while_another_holds_the_lock(yard):
    ctx = yard.as_a("viewer").ctx
    token = tokens.create(ctx, NewToken())
    with ctx.database.session(writes=True) as session:
        session.connection()
        assert tokens.actor_for(ctx, token)
    assert tokens.list_tokens(ctx)[0].used_at is None
    tokens.actor_for(ctx, token)
    assert tokens.list_tokens(ctx)[0].used_at == yard.clock()


def test_text_is_ordered_by_code_point_and_numbers_pass_32_bits(ctx):
    names = ["x-b", "xB", "xa", "xé"]
    with ctx.database.session(writes=True) as session:
        session.add_all(MachineType(id=2**40 - at, name=it, key=it) for at, it in enumerate(names))
        assert session.exec(select(MachineType.key).order_by(MachineType.key)).all() == names
