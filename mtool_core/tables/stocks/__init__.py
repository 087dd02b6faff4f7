"""Tables of life history, with one or many stocks: their layouts and their checks."""
