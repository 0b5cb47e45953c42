"""Steps about sampling, and about frequencies."""
