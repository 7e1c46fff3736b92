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
    counted = ["replace_quarter", "whereabouts", "site_id", "state", "end_of_life_from", "watch_from"]
    counted += ["due_from", "overdue_from", "paused"]
    op.create_index("ix_bearing_summary_counts", "bearing_summary", counted)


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


def upgrade() -> None:
    _drop_counts()
    _add_alarms()
