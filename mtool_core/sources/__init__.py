"""Outside data and fitted figures, and the names by which they are looked up."""
