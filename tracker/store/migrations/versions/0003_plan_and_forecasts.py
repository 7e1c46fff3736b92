"""Keep more of the replacement plan in the summaries."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _extend_plan() -> None:
    op.add_column("bearing_summary", sa.Column("replace_likely", sa.Date()))
    op.add_column(
        "bearing_summary",
        sa.Column("may_be_more_used", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    op.create_table(
        "vacancy",
        sa.Column("machine_id", sa.Integer(), sa.ForeignKey("machine.id"), primary_key=True),
        sa.Column("installation_id", sa.Integer(), primary_key=True),
        *(sa.Column(it, sa.Integer(), nullable=False) for it in ("site_id", "bearing_id", "model_id")),
        *(sa.Column(it, sa.String(), nullable=False) for it in ("machine", "serial", "model")),
        *(sa.Column(it, sa.Date(), nullable=False) for it in ("needed_on", "order_by")),
    )


def upgrade() -> None:
    _extend_plan()
