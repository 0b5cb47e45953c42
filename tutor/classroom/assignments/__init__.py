"""Setting graded work, issuing its variants and taking its answers."""
