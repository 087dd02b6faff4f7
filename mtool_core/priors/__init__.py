"""Priors for M: pooled, mixture, inverse-variance and calibrated."""
