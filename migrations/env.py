"""Alembic's entry point. `tutor.classroom.storage.database.migrate` hands it an open connection."""

from alembic import context

from tutor.classroom.storage.models import Base

context.configure(
    connection=context.config.attributes["connection"], target_metadata=Base.metadata, render_as_batch=True
)
with context.begin_transaction():
    context.run_migrations()
