"""Every fit to 100,000 fish by sex, from CSV to JSON, start-up included: `python -m benchmarks.specimens`."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mtool_core.specimens.examples import simulated
from mtool_core.tables.io.writing import to_csv

if __name__ == "__main__":
    times = []
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder) / "fish.csv").write_text(to_csv(simulated(100_000)))
        for _ in range(5):
            start = time.perf_counter()
            command = [
                sys.executable,
                "-m",
                "mtool_ui.cli",
                "fit",
                str(source),
                "--by-sex",
                "--format",
                "json",
            ]
            subprocess.run(command, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    print(f"100,000 fish: median {statistics.median(times):.2f} s, from {min(times):.2f} to {max(times):.2f}")
