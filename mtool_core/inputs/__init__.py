"""What is known of a stock, checked and completed."""
