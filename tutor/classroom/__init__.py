"""What an instructor runs: accounts, courses, assignments, grading, practice, paper and LTI. No Flask."""
