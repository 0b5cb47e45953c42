"""The codes and tokens that open accounts."""

from datetime import datetime

from sqlalchemy import String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tutor.classroom.storage.models.base import Base, belongs_to, now
from tutor.classroom.storage.models.courses import User


class AccessCode(Base):
    """A code that opens a seat, or an account whose password is lost. With neither, it invites an instructor."""

    __tablename__ = "access_codes"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    seat_id: Mapped[int | None] = belongs_to("seats")
    user_id: Mapped[int | None] = belongs_to("users")
    expires_at: Mapped[datetime]


class ApiToken(Base):
    """A user's bearer token for the API. Only its digest is stored."""

    __tablename__ = "api_tokens"

    id: Mapped[int] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    user_id: Mapped[int] = belongs_to("users")
    name: Mapped[str] = mapped_column(String(200))
    created_at: Mapped[datetime] = mapped_column(default=now)
    user: Mapped[User] = relationship()
