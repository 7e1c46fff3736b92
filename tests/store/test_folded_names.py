import pytest
from sqlalchemy import create_engine, text

from schemas.errors import Refused
from schemas.values import fold
from tracker.imports.pipeline import import_files
from tracker.imports.workbook.exporting import export_workbook
from tracker.queries.fleet import answers
from tracker.queries.register import list_types
from tracker.services.register import machine_types
from tracker.store.migrations import upgrade
from tracker.store.tables import Bearing, Machine


@pytest.mark.parametrize(
    "serial", ["B\u200b-1", "B\u20111", "\ufeffb\u20131\u200e", "B-\u00ad1", "B\u22121 \u2060"]
)
def test_invisible_marks_and_odd_hyphens_make_no_other_name(serial):
    assert fold(serial) == "b-1"


def test_an_upgrade_folds_stored_keys_again_and_keeps_twins():
    with create_engine("sqlite://").begin() as connection:
        upgrade(connection, "0003")
        add = text("INSERT INTO machine_type (revision, name, key) VALUES (1, :name, lower(:name))")
        connection.execute(add, [{"name": it} for it in ("A\u20131", "A-1", "B\u200b2")])
        upgrade(connection)
        keys = connection.scalars(text("SELECT key FROM machine_type ORDER BY id")).all()
        assert keys == ["a-1 (2)", "a-1", "b2"]
        assert connection.scalar(text("SELECT what FROM change")) == "A\u20131 renamed to A\u20131 (2)"


def test_an_older_workbook_with_twins_opens_whole(ring, open_another, tmp_path):
    ring.add_machine("CR-2")
    with pytest.raises(Refused, match="already registered"):
        ring.fit("SB\u20111")
    ring.fit("SB-2", meter=0)
    ring.measure(0.7)
    with ring.ctx.write("manager") as tx:
        tx.get(Bearing, ring.bearing).serial = "SB\u200b-1"
        tx.get(Machine, ring.machine).name = "CR\u20111"
        machine_types.create(tx, "Deck-crane")
    with (path := tmp_path / "old.xlsx").open("wb") as file:
        export_workbook(ring.ctx, file)
    import_files(other := open_another(), [(path.name, path.read_bytes())])
    measured = {(it["serial"], it["machine"]): bool(it["measured_on"]) for it in answers.wear(other)}
    assert measured == {("SB-1", "CR-1"): False, ("SB\u200b-1 (2)", "CR\u20111 (2)"): True}
    assert len(list_types(other)) == 2
