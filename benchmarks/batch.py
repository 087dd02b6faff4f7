"""Many stocks from CSV to CSV, start-up included: `python -m benchmarks.batch`."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.baseline import sampling_baseline_seconds
from mtool_core.tables.io.writing import to_csv


def seconds(count: int, folder: Path) -> float:
    """For stocks with five inputs, of which a tenth are missing."""
    random = np.random.default_rng(1)
    tmax = random.lognormal(2.6, 0.7, count).clip(1, 200)
    inputs = {
        "tmax": tmax,
        "k": 3 / tmax * random.lognormal(0, 0.4, count),
        "linf": random.lognormal(3.8, 0.6, count),
        "t0": -random.random(count),
        "tm": tmax * random.uniform(0.1, 0.4, count),
    }
    holed = {name: np.where(random.random(count) < 0.1, np.nan, v.round(3)) for name, v in inputs.items()}
    (source := folder / "in.csv").write_text(to_csv({"stock": [f"Stock {n}" for n in range(count)], **holed}))
    command = [sys.executable, "-m", "mtool_ui.cli", "batch", str(source), "-o", str(folder / "out.csv")]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        # In turns, so that a busy moment costs both sides of the ratio alike.
        runs = [
            (seconds(3500, Path(name)), seconds(35_000, Path(name)), sampling_baseline_seconds())
            for _ in range(5)
        ]
    small, large, baseline = map(statistics.median, zip(*runs, strict=True))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    print(f"35,000 stocks {large:.2f} s, {peak:.0f} MB; {large / small:.1f} times the time of 3,500")
    print(f"sampling {baseline * 1e3:.1f} ms a stock; {baseline * 35_000 / large:.0f} times faster")
