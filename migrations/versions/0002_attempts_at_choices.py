"""A limit of its own for parts with few possible answers. Existing assignments get none, so their rules stay."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("assignments", sa.Column("choice_limit", sa.Integer(), nullable=True))
