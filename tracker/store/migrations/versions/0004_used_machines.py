"""Keep what owners know of used machines."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _describe_machines() -> None:
    for name in "maker", "serial":
        op.add_column("machine", sa.Column(name, sa.String(), nullable=False, server_default=""))
    op.add_column("machine", sa.Column("year", sa.Integer()))


def upgrade() -> None:
    _describe_machines()
