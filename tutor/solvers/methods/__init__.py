"""The methods that kinds of problem share, by topic. Each writes its steps into a derivation."""
