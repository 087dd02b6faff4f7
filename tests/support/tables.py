"""Invented files that were once misread, and the numbers in them."""

import numpy as np

import mtool_core as mt

from support import REFERENCE

LENGTHS, COUNTS = np.arange(21, 45, 2), np.array([300, 240, 180, 130, 90, 60, 40, 25, 15, 8, 4, 2])
GROWTH = {"linf": 60, "k": 0.2, "lc": 20}


def case(number):
    (path,) = (REFERENCE / "failing").glob(f"{number:02}_*")
    return path


def given(source, **options):
    """Each stock's inputs, by its name."""
    stocks = mt.batch_priors(source, **options).stocks
    found = map(stocks.given, range(len(stocks)))
    return {
        name: {key: v[0] if len(v) == 1 else v for key, v in own.items()}
        for name, own in zip(stocks.names, found, strict=True)
    }


def ages(source, **options):
    return mt.analyse(catch_table=source, **options)[0].fit("catch_curve")


def lengths(source, **options):
    return mt.analyse(length_table=source, **GROWTH | options)[0].fit("mean_length")


def beverton_holt(sizes, counts=None, lc=20):
    mean = np.average(sizes, weights=counts)
    return 0.2 * (60 - mean) / (mean - lc)
