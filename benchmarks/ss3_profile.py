"""A profile of 20 large Stock Synthesis reports, start-up included: `python -m benchmarks.ss3_profile`.

The reports are invented. Each has 2,000 parameters, and then 40 MB of other tables.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

RUNS, PARAMETERS, MEGABYTES = 20, 2000, 40


def report(m: float) -> bytes:
    total = 1000 + ((m - 0.2) / 0.02) ** 2 / 2
    lines = [
        "Convergence_Level: 1e-05",
        "Component logL*Lambda Lambda",
        f"TOTAL {total:.6g}",
        f"Age_comp {total:.6g}",
        "",
        "Num Label Value Active_Cnt Phase Min Max Init Used Status Parm_StDev Gradient Pr_type",
        f"1 NatM_uniform_Fem_GP_1 {m:.6g} _ -3 0.01 1 {m:.6g} {m:.6g} NA _ _ No_prior",
        *(f"{row} Main_RecrDev_{row} 0.1 {row} 2 -5 5 0 0 act 0.3 1e-07 dev" for row in range(2, PARAMETERS)),
        "",
    ]
    other_line = " ".join(f"{column / 7:.6g}" for column in range(100))
    return "\n".join(lines + [other_line] * (MEGABYTES * 2**20 // len(other_line))).encode()


def seconds(source: Path) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "mtool_ui.cli", "direct", "profile", str(source)],
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as top:
        folder, packed = Path(top) / "profile", Path(top) / "profile.zip"
        folder.mkdir()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for number in range(1, RUNS + 1):
                path = folder / f"Report{number}.sso"
                path.write_bytes(report(0.1 + number / 100))
                archive.write(path, path.name)
        for name, source in (("folder", folder), ("zip", packed)):
            print(
                f"{RUNS} reports of {MEGABYTES} MB in a {name}: {statistics.median(seconds(source) for _ in range(5)):.2f} s"
            )
