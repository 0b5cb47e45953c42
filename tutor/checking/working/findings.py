"""What is found about one claim of a working."""

from dataclasses import dataclass

from tutor.checking.verdict import Status
from tutor.solvers.mistakes.catalogue import Misconception


@dataclass(frozen=True)
class Finding:
    status: Status
    reason: str = ""
    """It never holds a value that was worked out from the line."""
    position: int | None = None
    mistake: Misconception | None = None
    is_rounded: bool = False
    awaits_name: bool = False
    """It has a name that no line has defined yet."""
    culprit: tuple[str, str] | None = None
    """The name whose definition, in an earlier line, is what is wrong."""

    @property
    def holds(self) -> bool:
        return self.status is Status.CORRECT

    @property
    def is_wrong(self) -> bool:
        return self.status is Status.INCORRECT


HOLDS = Finding(Status.CORRECT)
TOO_COARSE = Finding(Status.UNDECIDED, "It is near to the truth, but has too few digits to tell. Carry four.")


def wrong(reason: str) -> Finding:
    return Finding(Status.INCORRECT, reason)


def unchecked(reason: str, position: int | None = None) -> Finding:
    return Finding(Status.UNDECIDED, reason, position)


def unknown_name(name: str, position: int | None = None) -> Finding:
    return Finding(Status.UNDECIDED, f"It does not say what {name} stands for.", position, awaits_name=True)


def worst(findings: list[Finding]) -> Finding:
    """The first that is wrong, or else the first that is open, or else the first that is rounded."""
    return min(findings, key=lambda found: (not found.is_wrong, found.holds, not found.is_rounded), default=HOLDS)
