"""Drop the counts and orders that were worked out ahead. The lists now query the summaries directly."""

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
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
