"""Courses, their members and their class lists."""
