"""Errors, warnings, numbers, units, files, declared settings and the bibliography."""
