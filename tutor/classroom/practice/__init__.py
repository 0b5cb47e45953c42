"""Ungraded practice, and the progress that it shows."""
