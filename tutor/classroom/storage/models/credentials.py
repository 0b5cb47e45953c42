"""The codes and tokens that open accounts."""

from datetime import datetime

from sqlalchemy import String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tutor.classroom.storage.models.base import Base, belongs_to, now
from tutor.classroom.storage.models.courses import User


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
