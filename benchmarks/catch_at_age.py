"""A catch-at-age fit of 30 years and 15 ages, with three starts and its profile: `python -m benchmarks.catch_at_age`."""

import statistics
import time

import numpy as np

from mtool_core.direct.age_model_data import MOST_CLASSES, MOST_YEARS
from mtool_core.direct.catch_at_age import catch_at_age
from mtool_core.direct.simulation import fishery


def seconds(seed: int, years: int = 30, classes: int = 15) -> float:
    model = fishery(np.random.RandomState(seed), years=years, classes=classes)
    start = time.perf_counter()
    catch_at_age(model, np.arange(float(years)))
    return time.perf_counter() - start


if __name__ == "__main__":
    times = [seconds(seed) for seed in range(9)]
    print(
        f"30 years, 15 ages: median {statistics.median(times):.2f} s, from {min(times):.2f} to {max(times):.2f}"
    )
    print(f"{MOST_YEARS} years, {MOST_CLASSES} ages: {seconds(1, MOST_YEARS, MOST_CLASSES):.1f} s")
