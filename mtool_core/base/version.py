"""The version of mtool."""

__version__ = "0.2.0"
