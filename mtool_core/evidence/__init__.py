"""Scoring and refitting on direct estimates of M."""
