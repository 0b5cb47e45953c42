"""What an attempt's page shows of it. Existing attempts get theirs when they are next shown."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("attempts", sa.Column("view", sa.JSON(none_as_null=True), nullable=True))
