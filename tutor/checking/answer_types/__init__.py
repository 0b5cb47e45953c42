"""One module for each type of answer, with its parsing, comparison, preview, follow-through and input field."""
