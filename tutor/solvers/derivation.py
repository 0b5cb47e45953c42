"""The released name of `steps.derivation`."""

from tutor.solvers.steps.derivation import Derivation

__all__ = ["Derivation"]
