"""Formula trees to plain text and LaTeX."""
