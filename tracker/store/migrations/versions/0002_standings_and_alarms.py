"""Query the summaries directly, and store standings and alarms."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _drop_counts() -> None:
    for table in "tally", "wear_span", "work_span":
        op.drop_table(table)
    for table in "bearing_summary", "machine_summary":
        op.drop_index(f"ix_{table}_site_id", table)
        op.drop_column(table, "counted")
    for index in "ix_finding_moved", "ix_finding_repair_by", "ix_finding_state_day":
        op.drop_index(index, "finding")
    op.drop_index("ix_record_not_bare", "record")
    op.drop_index("ix_machine_summary_held", "machine_summary")


def _add_alarms() -> None:
    op.create_table(
        "alarm",
        sa.Column("bearing_id", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.String(), nullable=False) for name in ("name", "finding", "alarm")),
        sa.Column("open_from", sa.Date()),
        sa.Column("origin", sa.String(), nullable=False),
        sa.Column("raised_by", sa.String()),
        sa.Column("ruled_on", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["bearing_id"], ["bearing.id"], name=op.f("fk_alarm_bearing_id")),
        sa.PrimaryKeyConstraint("bearing_id", "name", name=op.f("pk_alarm")),
    )
    op.create_index("ix_alarm_raised_by", "alarm", ["raised_by"])
    op.drop_column("bearing_summary", "reached")
    op.add_column("stale_summary", sa.Column("origin", sa.String(), nullable=False, server_default=""))
    op.create_index("ix_stale_summary_bearing_id", "stale_summary", ["bearing_id"])


def _add_standings() -> None:
    for subject, flag in ("bearing", "no_limit"), ("machine", "has_empty_position"):
        summary, table, id_ = f"{subject}_summary", f"{subject}_standing", f"{subject}_id"
        op.add_column(summary, sa.Column(flag, sa.Boolean(), nullable=False, server_default=sa.false()))
        op.add_column(summary, sa.Column("reasons", sa.JSON(), nullable=False, server_default="[]"))
        op.create_table(
            table,
            sa.Column(id_, sa.Integer(), nullable=False),
            sa.Column("until", sa.Date(), nullable=False),
            sa.Column("rank", sa.Integer(), nullable=False),
            sa.ForeignKeyConstraint([id_], [f"{subject}.id"], name=op.f(f"fk_{table}_{id_}")),
            sa.PrimaryKeyConstraint(id_, "until", name=op.f(f"pk_{table}")),
            sqlite_with_rowid=False,
        )
    for table in "bearing_summary", "wear":
        op.add_column(table, sa.Column("warning_from", sa.Date()))
    counted = ["replace_quarter", "whereabouts", "site_id", "state", "end_of_life_from", "watch_from"]
    counted += ["due_from", "overdue_from", "paused", "no_limit", "warning_from"]
    op.create_index("ix_bearing_summary_counts", "bearing_summary", counted)
    empty, listed = sa.text("has_empty_position"), ["key", "machine_id", "site_id"]
    op.create_index(
        "ix_machine_summary_empty", "machine_summary", listed, sqlite_where=empty, postgresql_where=empty
    )


def _add_causes() -> None:
    """Format 0001 told these from a version's reason. It kept no role, so the present one counts."""
    op.add_column("record", sa.Column("cause", sa.String(), nullable=False, server_default=""))
    managers = "SELECT id FROM account WHERE role IN ('manager', 'admin')"
    carried = "Imported without its earlier versions, if it had any, from the workbook"
    for cause, condition in {
        "carried": f"batch_id IS NOT NULL AND reason LIKE '{carried}%'",
        "later_that_day": "reason = 'The feed gave a later reading of the same day.'",
        "manager": f"version > 1 AND (entered_by_id IS NULL OR entered_by_id IN ({managers}))",
    }.items():
        op.execute(f"UPDATE record SET cause = '{cause}' WHERE cause = '' AND {condition}")


def _add_unfit_rings() -> None:
    op.add_column(
        "bearing_summary", sa.Column("scrapped", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.add_column("bearing", sa.Column("resembles", sa.String(), nullable=False, server_default=""))


def _prepare_held_entries() -> None:
    op.add_column("account", sa.Column("former_site_ids", sa.JSON(), nullable=False, server_default="[]"))
    codes = {
        "tags the machine out": "tag_out",
        "reports a fault": "fault",
        "records a deficiency": "deficiency",
        "records loose or broken bolts": "bolts",
    }
    held = sa.table("held_entry", sa.column("alarm", sa.String()))
    for words, code in codes.items():
        op.execute(held.update().where(held.c.alarm == words).values(alarm=code))


def upgrade() -> None:
    _drop_counts()
    _add_alarms()
    _add_standings()
    _add_causes()
    _add_unfit_rings()
    _prepare_held_entries()
