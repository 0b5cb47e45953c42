"""Worksheets: printing them, and marking what was written on them."""
