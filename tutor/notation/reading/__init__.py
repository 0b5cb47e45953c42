"""Formula trees to values in normal form, one module for each type of value."""
