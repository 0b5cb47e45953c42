"""The released name of `reading.given`."""

from tutor.solvers.reading.given import Given, Period, in_z, lower_case, reading, variable_of

__all__ = ["Given", "Period", "in_z", "lower_case", "reading", "variable_of"]
