"""Steps between difference equations and transfer functions."""
