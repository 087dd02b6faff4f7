"""What M implies, and what moves it."""
