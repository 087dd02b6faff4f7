"""What exists only so that work made with older releases keeps its numbers, and older programs keep running."""
