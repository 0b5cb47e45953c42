"""Steps from a transform back to its sequence."""
