"""Results as files: JSON, CSV and those of assessment programs."""
