"""Where the app's files are: in the checkout if there is one, else inside the installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE.parent if (_PACKAGE.parent / "pyproject.toml").is_file() else _PACKAGE / "_app"
SHELL = _PACKAGE / "app" / "shell.py"
PAGES = ROOT / "pages"
ASSETS = ROOT / "assets"
