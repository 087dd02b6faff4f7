"""The record of inputs and choices, its saved form, its results, batches and examples."""
