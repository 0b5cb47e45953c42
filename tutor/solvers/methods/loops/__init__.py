"""Steps about stability and feedback loops."""
