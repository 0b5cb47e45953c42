"""Typed text to formula trees."""
