"""Cases and helpers for the tests of direct."""

import numpy as np

import mtool_core as mt


def at_age(catch, first=0):
    return "age,catch\n" + "\n".join(f"{age},{n}" for age, n in enumerate(catch, first))


def fit(method, **options):
    return mt.analyse(**options)[0].fit(method)


def pair(rate):
    return rate.value, rate.se


TROUT, BASS = at_age([39, 93, 112, 45, 58, 12, 8]), at_age([118, 73, 36, 14, 1, 1], 6)
TAGS = "year,released,2001,2002,2003\n2001,1048,72,44,8\n2002,844,,74,30\n2003,989,,,54"


def profile(centre, sd):
    return "m,nll\n" + "\n".join(
        f"{m},{((m - centre) / sd) ** 2 / 2}" for m in centre + sd * np.linspace(-4, 4.4, 9)
    )
