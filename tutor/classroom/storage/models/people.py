"""Accounts, and the secrets that open them."""

from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import ForeignKey, String, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tutor.classroom.storage.models.base import Base, belongs_to, new_token, now

if TYPE_CHECKING:
    from tutor.classroom.storage.models.courses import Seat


class User(Base):
    __tablename__ = "users"

    id: Mapped[int] = mapped_column(primary_key=True)
    token: Mapped[str] = mapped_column(String(32), unique=True, default=new_token)
    """Owns the user's practice, exercises and worksheets."""
    login: Mapped[str] = mapped_column(String(200), unique=True)
    name: Mapped[str] = mapped_column(String(200))
    password_hash: Mapped[str | None] = mapped_column(Text)
    session_key: Mapped[str] = mapped_column(String(32), unique=True, default=new_token)
    """What a session cookie holds. A new one signs the user out everywhere."""
    is_admin: Mapped[bool] = mapped_column(default=False)
    can_teach: Mapped[bool] = mapped_column(default=False)
    seats: Mapped[list["Seat"]] = relationship(viewonly=True, lazy="raise")
    """Loaded with a user who signs in. Elsewhere, `courses.seats_of` gives them as they are now."""


class PlatformUser(Base):
    """A person as a learning platform knows them. They have no account until their first launch."""

    __tablename__ = "platform_users"
    __table_args__ = (UniqueConstraint("issuer", "subject"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    issuer: Mapped[str] = mapped_column(String(255))
    subject: Mapped[str] = mapped_column(String(255))
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    user: Mapped[User | None] = relationship()


class AccessCode(Base):
    """For a seat, for an account whose password is lost, or with neither, for a new instructor."""

    __tablename__ = "access_codes"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    seat_id: Mapped[int | None] = belongs_to("seats")
    user_id: Mapped[int | None] = belongs_to("users")
    expires_at: Mapped[datetime]


class ApiToken(Base):
    __tablename__ = "api_tokens"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    user_id: Mapped[int] = belongs_to("users")
    name: Mapped[str] = mapped_column(String(200))
    created_at: Mapped[datetime] = mapped_column(default=now)
    user: Mapped[User] = relationship()
