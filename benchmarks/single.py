"""One stock against the sampling baseline, a cold start and FishLife: `python -m benchmarks.single`."""

import subprocess
import sys

import mtool_core as mt
from benchmarks.baseline import GOPHER, median_seconds, sampling_baseline_seconds
from mtool_core.sources import fishlife
from mtool_core.sources.taxon import Taxon


def one_stock() -> object:
    (result,) = mt.analyse(**GOPHER)
    return result.estimates.estimates, result.prior.to_dict()


if __name__ == "__main__":
    baseline, ours = sampling_baseline_seconds(), median_seconds(one_stock, 500)
    print(
        f"sampling {baseline * 1e3:.1f} ms; all estimates and the prior {ours * 1e3:.2f} ms; {baseline / ours:.0f} times faster"
    )
    command = [sys.executable, "-m", "mtool_ui.cli", "prior", "--tmax", "28", "--k", "0.12"]
    print(
        f"mtool prior from a cold start {median_seconds(lambda: subprocess.check_output(command), 9):.2f} s"
    )
    if not fishlife.problem():
        look_up = median_seconds(lambda: fishlife.match_all([Taxon("Gadus morhua")]), 500)
        print(f"FishLife look-up once loaded {look_up * 1e3:.2f} ms")
