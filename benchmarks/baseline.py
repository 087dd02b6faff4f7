"""The NMT's method in NumPy: a million draws from the components, then a binned kernel density."""

import statistics
import time
from collections.abc import Callable

import numpy as np

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES

GOPHER = EXAMPLES["gopher"].inputs


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def sampling_baseline_seconds() -> float:
    """For gopher rockfish. The estimates themselves are not timed."""
    parts = mt.prior(**GOPHER, preset="nmt").components
    generator = np.random.default_rng(1)

    def sample() -> object:
        draws = np.concatenate(
            [generator.lognormal(np.log(p.m), p.sd_log, round(1e6 * p.weight)) for p in parts]
        )
        low, first, median, third, high = np.quantile(draws, [0.025, 0.25, 0.5, 0.75, 0.975])
        bandwidth = 0.9 * min(draws.std(), (third - first) / 1.34) * len(draws) ** -0.2
        counts, edges = np.histogram(draws, 512)
        kernel = np.exp(-0.5 * (np.arange(-50, 51) * (edges[1] - edges[0]) / bandwidth) ** 2)
        logs = np.log(draws)
        return (
            np.convolve(counts, kernel / kernel.sum(), "same"),
            low,
            median,
            high,
            draws.mean(),
            logs.mean(),
            logs.std(),
        )

    return median_seconds(sample, 15)
