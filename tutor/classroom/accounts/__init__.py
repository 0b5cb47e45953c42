"""Accounts: signing in, joining a course, and handing over or erasing a person's data."""
