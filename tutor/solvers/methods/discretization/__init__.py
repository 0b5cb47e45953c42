"""Steps from continuous time to discrete time."""
