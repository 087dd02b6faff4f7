"""The version of mtool."""

__version__ = "0.3.0"
CURRENT_DEFAULTS = "0.3"  # the last release that changed a default
