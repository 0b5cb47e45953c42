"""The tables. Every change here needs a migration; a test compares the two."""

from tutor.classroom.storage.models.base import Base, Counter, Setting, new_token, now
from tutor.classroom.storage.models.courses import (
    Assignment,
    AuditEntry,
    Course,
    Extension,
    Item,
    Override,
    Role,
    Seat,
    Standing,
)
from tutor.classroom.storage.models.paper import Printout, SavedWorksheet, Sheet, Stage
from tutor.classroom.storage.models.people import AccessCode, ApiToken, PlatformUser, User
from tutor.classroom.storage.models.platforms import CourseLink, GradeColumn, Launch, Platform, Retried, SentScore
from tutor.classroom.storage.models.work import Attempt, IssuedVariant, OwnExercise

__all__ = [
    "AccessCode",
    "ApiToken",
    "Assignment",
    "Attempt",
    "AuditEntry",
    "Base",
    "Counter",
    "Course",
    "CourseLink",
    "Extension",
    "GradeColumn",
    "IssuedVariant",
    "Item",
    "Launch",
    "Override",
    "OwnExercise",
    "Platform",
    "PlatformUser",
    "Printout",
    "Retried",
    "Role",
    "SavedWorksheet",
    "Seat",
    "SentScore",
    "Setting",
    "Sheet",
    "Stage",
    "Standing",
    "User",
    "new_token",
    "now",
]
