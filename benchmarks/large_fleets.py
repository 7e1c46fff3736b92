"""Data folders with large invented fleets. 1,000 bearings are imported, and the others are copies of them."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from benchmarks import fleets, visitors
from schemas.accounts import Role
from schemas.names import name_order
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.imports.pipeline import import_files
from tracker.notify import reminders
from tracker.services.admin import forecast_updates
from tracker.services.admin.startup import open_context
from tracker.services.gate.transaction import writing
from tracker.store import histories
from tracker.store.backups import table_copy
from tracker.store.db import sqlite
from tracker.store.db.database import Database
from tracker.store.db.sqlite import FILE_NAME
from tracker.store.summaries import summary_rows

IMPORTED = 1000
EMAIL = "admin0@example.com"
_TABLES = (
    *("machine", "bearing", "installation", "setting", "record", "track"),
    *("machine_summary", "bearing_summary", "deadline", "finding", "wear"),
    *("machine_standing", "bearing_standing"),
)
_IDS = {"id", "bearing_id", "machine_id", "installation_id", "fitted_in", "target_id"}
_NAMES = {"name", "key", "serial", "machine", "words"}
_RECORD_ID = re.compile(r"\w{8}(-\w{4}){3}-\w{12}")
_SORTED = {(table, "key") for table in ("machine_summary", "bearing_summary", "bearing_standing", "wear")}
_SAMPLE = 50


def import_fleet(folder: Path, size: int = IMPORTED, role: Role = Role.ADMIN) -> str:
    """Returns the email of the one person who can sign in to it."""
    with closing(open_context(Config(data=folder)).acting_as(OPERATOR)) as ctx:
        import_files(ctx, fleets.files(range(size), ctx.clock().date()))
        forecast_updates.catch_up(ctx)
        return visitors.add_person(ctx, role)


def remind(folder: Path) -> None:
    """The job's first pass over a new fleet, or on a new day, would otherwise run among the timings."""
    with closing(open_context(Config(data=folder))) as ctx:
        reminders.remind(ctx)


def copy_to_postgres(folder: Path, url: str) -> None:
    with (
        closing(Database(folder, url)) as database,
        database.session(writes=True) as session,
        sqlite.transaction(folder / FILE_NAME) as source,
    ):
        table_copy.replace_rows(source, session.connection())
        session.connection().exec_driver_sql("ANALYZE")


def first_id(folder: Path) -> int:
    """The bearings' ids run on from this one."""
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        return int(database.execute("SELECT min(id) FROM bearing").fetchone()[0])


def _with_new_ids(text: str | None, copy: int) -> str | None:
    return text and _RECORD_ID.sub(rf"\g<0>-{copy}", text)


def _key_of_copy(key: str | None, copy: int) -> str | None:
    """A sort key ends with the name that it was made from."""
    return key and name_order(key.partition("  ")[2].replace("-000", f"-{copy:03}"))


def _copied(table: str, column: str) -> str:
    """The column's value in copy `n`, in which SB-000123 is SB-00n123."""
    value = f'"{column}"'
    if (table, column) == ("record", "number"):
        return "NULL"
    if (table, column) == ("record", "id"):
        return "id || '-' || n"
    if column in ("record_id", "visit_id", "reasons") or (table, column) == ("finding", "key"):
        return f"with_new_ids({value}, n)"
    if column in _IDS:
        return f"{value} + n * {IMPORTED}"
    if (table, column) in _SORTED or column == "machine_key":
        return f"key_of_copy({value}, n)"
    if column in _NAMES:
        for prefix in "SB-", "sb-", "sb", "CR-", "cr-", "cr":
            value = f"replace({value}, '{prefix}000', printf('{prefix}%03d', n))"
    return value


def _prove_sample(folder: Path, size: int) -> int:
    first = first_id(folder)
    with (
        closing(open_context(Config(data=folder)).acting_as(OPERATOR)) as ctx,
        writing(ctx, Role.ADMIN) as tx,
    ):
        ids = range(first, first + IMPORTED, IMPORTED // _SAMPLE)
        shift = size - IMPORTED
        both = histories.load(tx.session, [*ids, *(id_ + shift for id_ in ids)]).bearings
        # A copy would learn from its original, where that is one of the bearings that teach.
        alike = [
            i + shift for i in ids if both[i].assessment.facts.peers == both[i + shift].assessment.facts.peers
        ]
        # A number under 100 is a search word of its own, which the copy has kept.
        alike = [i for i in alike if not both[i - shift].bearing.serial.startswith("SB-0000")]
        found = histories.load(tx.session, alike)
        if not alike or summary_rows.disagreements(tx.session, found, found.machines):
            raise SystemExit("The copied summaries are not what the rules give.")
        return len(alike)


def multiply(source: Path, folder: Path, size: int) -> int:
    """Returns how many of the copies were worked out again by the rules, with the same result."""
    folder.mkdir(parents=True)
    with closing(sqlite3.connect(folder / FILE_NAME)) as database:
        with closing(sqlite3.connect(source / FILE_NAME)) as original:
            original.backup(database)
        database.executescript(
            "PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF; PRAGMA cache_size=-500000;"
            "CREATE TEMP TABLE copies (n INTEGER)"
        )
        database.create_function("with_new_ids", 2, _with_new_ids)
        database.create_function("key_of_copy", 2, _key_of_copy)
        with database:
            database.executemany("INSERT INTO copies VALUES (?)", zip(range(1, size // IMPORTED)))
            for table in _TABLES:
                values = ", ".join(
                    _copied(table, row[1]) for row in database.execute(f"PRAGMA table_info({table})")
                )
                database.execute(f"INSERT INTO {table} SELECT {values} FROM copies CROSS JOIN {table}")
    return _prove_sample(folder, size)
