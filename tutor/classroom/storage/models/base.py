"""What all tables share."""

import hashlib
import secrets
from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import JSON, DateTime, Dialect, Double, ForeignKey, MetaData, String, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

OWNED: dict[str, Any] = {"cascade": "all, delete-orphan", "passive_deletes": True}


def now() -> datetime:
    """Return the present moment, in UTC."""
    return datetime.now(UTC)


def new_token() -> str:
    """Make a random token. It cannot be guessed, since it is all that a link needs."""
    return secrets.token_hex(12)


def digest(secret: str) -> str:
    """Hash a long random secret for storage. Passwords get scrypt instead."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Moment(TypeDecorator[datetime]):
    """A column type for times that are always in UTC, also on SQLite, which drops the time zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        """Convert a time to UTC on its way into the database."""
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        """Convert a stored time to UTC. One without a zone is in UTC already."""
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    """The base class of all tables."""

    # SQLite can only alter a constraint that has a name.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        dict[str, Any]: JSON(none_as_null=True),
        list[str]: JSON,
        datetime: Moment,
        float: Double,  # SQLAlchemy 2.0 would take Float.
    }


class Setting(Base):
    """A named value that the installation keeps for itself, such as a key that it has generated."""

    __tablename__ = "settings"

    name: Mapped[str] = mapped_column(String(40), primary_key=True)
    value: Mapped[str] = mapped_column(Text)


def belongs_to(table: str) -> Any:
    """Make an indexed foreign key to `table`. The row is deleted when its owner is."""
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), index=True)


class Counter(Base):
    """A count that expires, for a rate limit or a worker's heartbeat."""

    __tablename__ = "counters"

    key: Mapped[str] = mapped_column(String(64), primary_key=True)
    count: Mapped[int]
    expires: Mapped[float]
