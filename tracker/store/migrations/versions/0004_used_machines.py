"""Keep what owners know of used machines, and what running a large fleet needs."""

from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from alembic import op

from schemas.values import fold

revision = "0004"
down_revision = "0003"


def _describe_machines() -> None:
    for name in "maker", "serial":
        op.add_column("machine", sa.Column(name, sa.String(), nullable=False, server_default=""))
    op.add_column("machine", sa.Column("year", sa.Integer()))
    for name in "last_done_is_estimated", "hours_are_guessed":
        op.add_column("deadline", sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false()))


def _log_renaming(table: str, row: sa.RowMapping, column: str, name: str) -> None:
    change = sa.Table("change", sa.MetaData(), autoload_with=op.get_bind())
    subject = row.get("level", table)
    entry = {
        "at": datetime.now(UTC).replace(tzinfo=None),
        "user_name": "Slewtrack",
        "subject": {"model": "bearing_model"}.get(subject, subject),
        "subject_id": row.get("target_id", row["id"]),
        "site_id": row["id"] if table == "site" else row.get("site_id"),
        "what": f"{row[column]} renamed to {name}",
        "differences": [[column, row[column], name]],
        "reason": "Only an invisible mark or the kind of hyphen told it from another.",
    }
    op.get_bind().execute(change.insert().values(entry))


def _fold_again(table_name: str, column: str, *within: str) -> None:
    """Store each name's key as it is now folded. A name that has become another's gets a number."""
    table = sa.Table(table_name, sa.MetaData(), autoload_with=op.get_bind())
    rows = op.get_bind().execute(table.select().order_by(table.c.id)).mappings().all()

    def keys(row: sa.RowMapping, name: str) -> dict[str, object]:
        scope = {it: fold(row["maker"]) if it == "maker_key" else row[it] for it in within}
        return {"key": fold(name), **scope}

    taken = {tuple(row[it] for it in ("key", *within)) for row in rows}
    for row in rows:
        name, number = row[column], 1
        if keys(row, name).items() <= row.items():
            continue
        while tuple(keys(row, name).values()) in taken:
            number += 1
            name = f"{row[column]} ({number})"
        taken.add(tuple(keys(row, name).values()))
        op.get_bind().execute(table.update().filter_by(id=row["id"]).values({column: name} | keys(row, name)))
        if number > 1:
            _log_renaming(table_name, row, column, name)


def _fold_names_again() -> None:
    for table in "site", "machine_type", "bearing_model":
        _fold_again(table, "name")
    _fold_again("machine", "name", "site_id")
    _fold_again("bearing", "serial", "maker_key")
    _fold_again("setting", "name", "level", "target_id", "topic")


def _keep_imported_files() -> None:
    op.create_table(
        "imported_file",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("batch_id", sa.Integer(), sa.ForeignKey("import_batch.id"), nullable=False),
        sa.Column("name", sa.String(), nullable=False, index=True),
        sa.Column("contents", sa.LargeBinary(), nullable=False),
    )


def _name_assignees() -> None:
    for table in "site", "machine":
        op.add_column(table, sa.Column("assignee", sa.String(), nullable=False, server_default=""))
    op.create_index("ix_machine_assignee", "machine", ["assignee"])


def _allow_retiring() -> None:
    op.add_column("site", sa.Column("closed_on", sa.Date()))
    op.add_column("finding", sa.Column("retired", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.create_table(
        "retired_machine",
        sa.Column("machine_id", sa.Integer(), sa.ForeignKey("machine.id"), primary_key=True),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("record_id", sa.String(), nullable=False),
        sa.Column("with_site", sa.Boolean(), nullable=False),
        sa.Column("last_record_on", sa.Date()),
    )


def _keep_changes_to_many() -> None:
    op.create_table(
        "bulk_run",
        sa.Column("id", sa.String(), primary_key=True),
        sa.Column("user_id", sa.Integer(), sa.ForeignKey("account.id"), nullable=False),
        *(sa.Column(name, sa.DateTime(timezone=True), nullable=False) for name in ("at", "alive_at")),
        *(sa.Column(name, sa.JSON(), nullable=False) for name in ("change", "site_ids")),
        sa.Column("stage", sa.String(), nullable=False),
    )
    op.create_table(
        "bulk_item",
        sa.Column("run_id", sa.String(), sa.ForeignKey("bulk_run.id"), primary_key=True),
        sa.Column("number", sa.Integer(), primary_key=True),
        *(sa.Column(name, sa.Integer()) for name in ("machine_id", "bearing_id")),
        *(
            sa.Column(it, sa.String(), nullable=False)
            for it in ("name", "record_id", "state", "said", "mark")
        ),
        sa.Column("effects", sa.JSON(), nullable=False),
    )


def _order_lists() -> None:
    """The summaries are worked out again on opening, which fills these in."""
    op.add_column("machine_summary", sa.Column("words", sa.String(), nullable=False, server_default=""))
    for table, name in ("bearing_summary", "key"), ("bearing_summary", "model_key"), ("wear", "key"):
        op.add_column(table, sa.Column(name, sa.String(), nullable=False, server_default=""))
    op.add_column("bearing_summary", sa.Column("machine_key", sa.String()))
    op.execute("UPDATE wear SET key = serial")
    op.drop_column("wear", "serial")
    op.drop_table("bearing_standing")
    op.create_table(
        "bearing_standing",
        sa.Column("bearing_id", sa.Integer(), sa.ForeignKey("bearing.id"), primary_key=True),
        sa.Column("until", sa.Date(), primary_key=True),
        *(sa.Column(it, sa.Date(), nullable=False) for it in ("since", "day")),
        *(
            sa.Column(it, sa.Integer(), nullable=False)
            for it in ("site_id", "rank", "alarm", "pressure", "wear")
        ),
        sa.Column("machine_id", sa.Integer()),
        sa.Column("key", sa.String(), nullable=False),
        sqlite_with_rowid=False,
    )
    for name in "order", "due", "model_id":
        op.drop_index(f"ix_bearing_summary_{name}", "bearing_summary")
    for table, name, columns in (
        ("bearing_summary", "order", "gone key bearing_id site_id words machine_id"),
        ("bearing_summary", "budget", "model_id whereabouts site_id order_by"),
        ("bearing_standing", "work", "alarm pressure rank wear day key machine_id site_id since"),
        ("bearing_standing", "rank", "rank pressure since site_id machine_id key"),
        ("machine_standing", "rank", "rank"),
    ):
        op.create_index(f"ix_{table}_{name}", table, columns.split())
    measured: dict[str, Any] = dict.fromkeys(
        ("sqlite_where", "postgresql_where"), sa.text("used IS NOT NULL")
    )
    op.create_index(
        "ix_bearing_summary_used", "bearing_summary", ["used", "whereabouts", "site_id"], **measured
    )


def _orient_rings() -> None:
    for name in "outer_soft_zone", "inner_soft_zone", "sector_from", "sector_to":
        op.add_column("installation", sa.Column(name, sa.Integer()))


def _keep_lives() -> None:
    for table in "installation", "bearing_summary":
        op.add_column(table, sa.Column("removal_cause", sa.String()))
    op.add_column("bearing_summary", sa.Column("life", sa.String()))


def _keep_review_dates() -> None:
    op.add_column("finding", sa.Column("review_on", sa.Date()))


def upgrade() -> None:
    _fold_names_again()
    _describe_machines()
    _keep_imported_files()
    _name_assignees()
    _allow_retiring()
    _keep_changes_to_many()
    _order_lists()
    _orient_rings()
    _keep_lives()
    _keep_review_dates()
