"""Install the lowest declared version of every dependency, and run the main commands: python3 scripts/lowest.py"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STOCK = "--tmax 28 --linf 30.6 --k 0.1 --t0 -2.89"
COMMANDS = (
    "--help",
    "prior --help",
    "direct catch-curve --help",
    f"estimate {STOCK}",
    f"prior {STOCK} --format ss3",
    "prior --species cod --family Gadidae",
    f"curve {STOCK} --format rds -o m.rds",
    f"report {STOCK} -o report.html",
    f"report {STOCK} --format analysis -o saved.json",
    "prior --analysis saved.json",
    "batch --template -o stocks.xlsx",
    "batch stocks.xlsx",
    "direct tags --example --tmax 28 --update",
    "fit {examples}/fish.csv --by-sex",
    "ss3 write {examples}/model --tmax 30 -o new.ss",
    "call curve {examples}/keywords.json",
    "validate",
    "data list",
)
APP = """
from streamlit.testing.v1 import AppTest
from mtool_ui.paths import PAGES, SHELL
app = AppTest.from_file(str(SHELL), default_timeout=60)
app.query_params.update(version="3", tmax="28", linf="30.6", k="0.1", t0="-2.89")
for page in sorted(PAGES.glob("*.py")):
    assert not app.run().switch_page(str(page)).run().exception, page
"""


def main() -> None:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    lowest = [requirement.partition(",")[0].replace(">=", "==") for requirement in declared]
    with tempfile.TemporaryDirectory() as folder:
        venv.create(Path(folder) / "env", with_pip=True)
        python = Path(folder) / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
        subprocess.run([python, "-m", "pip", "install", "--quiet", *lowest, ROOT], check=True)
        examples = ROOT / "examples"
        runs = [
            ["-m", "mtool_ui.cli", *(word.format(examples=examples) for word in line.split())]
            for line in COMMANDS
        ]
        for arguments in (*runs, ["-c", APP]):
            done = subprocess.run(
                [python, *arguments], cwd=folder, capture_output=True, text=True, check=False
            )
            if done.returncode:
                sys.exit(f"With the lowest versions, {' '.join(arguments)} fails:\n{done.stderr[-3000:]}")
    print(f"The main commands and every page run with {', '.join(lowest)}.")


if __name__ == "__main__":
    main()
