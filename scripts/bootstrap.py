"""Set up .venv if need be, then run the app or the tests, or build the manual: `python3 scripts/bootstrap.py app|test|docs`.

`test --quick` leaves out the slow tests. Other options go to `mtool app`, to pytest or to Sphinx.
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
    "docs": (".[docs]", ["sphinx", "--fail-on-warning", "--fresh-env", "--quiet", "docs", "docs/_build"]),
}


def main(task: str = "", *options: str) -> int:
    if task not in TASKS or sys.version_info[:2] < tuple(map(int, ["3", "11"])):
        sys.exit("With Python 3.11 or later, run: bootstrap.py app|test|docs [options]")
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
        status = subprocess.call([PYTHON, "-m", *command, *options], cwd=ROOT)
    except KeyboardInterrupt:
        return 0
    if task == "docs" and status == 0:
        print(
            f"The manual is built. Open this file in your browser: {ROOT / 'docs' / '_build' / 'index.html'}"
        )
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
