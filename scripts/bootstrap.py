"""Set up .venv if need be, then run the app or the tests: `python3 scripts/bootstrap.py app|test`.

`test --quick` leaves out the slow tests. Other options go to `mtool app` or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "app": (".", ["mtool_ui.cli", "app"]),
    "test": (".[dev]", ["pytest", "-n", "2", "--dist", "loadfile"]),
}


def main(task: str = "", *options: str) -> int:
    if task not in TASKS or sys.version_info[:2] < tuple(map(int, ["3", "11"])):
        sys.exit("With Python 3.11 or later, run: bootstrap.py app|test [options]")
    requirement, command = TASKS[task]
    stamp = FOLDER / f"{task}-{hashlib.sha256((ROOT / 'pyproject.toml').read_bytes()).hexdigest()[:12]}"
    if not stamp.exists():
        print("Installing into .venv; this takes a minute or two the first time.", flush=True)
        venv.create(FOLDER, with_pip=True)
        if failed := subprocess.call(
            [PYTHON, "-m", "pip", "install", "--quiet", "-e", requirement], cwd=ROOT
        ):
            return failed
        stamp.touch()
    if task == "test" and "--quick" in options:
        options = ("-m", "not slow", *(option for option in options if option != "--quick"))
    try:
        return subprocess.call([PYTHON, "-m", *command, *options], cwd=ROOT)
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
