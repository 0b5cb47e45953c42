"""From saved answers to verdicts, points and the gradebook."""
