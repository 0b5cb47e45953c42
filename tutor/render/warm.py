"""Imported by a process that is about to fork, so that no student waits for the grammar and the kinds to be loaded."""

from tutor import api
from tutor.render import html  # noqa: F401
from tutor.teaching import marking  # noqa: F401

api.check("inverse", "z/(z^2 - z + 0.5)", "0.5^k")
