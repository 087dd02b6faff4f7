"""Growth, maturity, weight and maximum age from a table of single fish."""
