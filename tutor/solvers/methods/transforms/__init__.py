"""Steps from a sequence to its transform."""
