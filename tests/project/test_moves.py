"""What each release defined still imports from its old path. The lists of names were read from their source."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

from support import REFERENCE

RELEASED = [
    pytest.param(module, names, id=f"{release} {module}")
    for release in ("0.1.0", "0.2.0")
    for module, *names in map(str.split, (REFERENCE / f"names_{release}.txt").read_text().splitlines())
]


def problem_with(module, entry):
    """An entry is `name`, `function(a,b)`, `Class.attribute` or `Class.method(a,b)`."""
    path, _, arguments = entry.removesuffix(")").partition("(")
    owner, _, name = path.rpartition(".")
    holder = getattr(module, owner, None) if owner else module
    fields = [getattr(base, "__annotations__", {}) for base in getattr(holder, "__mro__", [])]
    if not hasattr(holder, name) and not any(name in annotated for annotated in fields):
        return f"{path} is missing"
    if not arguments:
        return None
    function = getattr(holder, name)
    is_adapter = getattr(function, "__globals__", {}).get("__name__") == "mtool_core.compat.old_arguments"
    parameters = inspect.signature(function, follow_wrapped=not is_adapter).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    old, new = arguments.split(","), [key for key in parameters if key not in ("self", "cls")]
    if not takes_any and [key for key in new if key in old] != old:
        return f"{path} took {old}, and now takes {new}"
    return None


@pytest.mark.parametrize(("module", "entries"), RELEASED)
def test_every_name_and_argument_is_still_at_its_old_path(module, entries):
    problems = [problem_with(import_module(module), entry) for entry in entries]
    assert not any(problems), "; ".join(filter(None, problems))


def test_every_way_of_importing_works_in_a_fresh_interpreter():
    code = """
import pickle
from importlib import import_module
import mtool_core as mt
assert mt.errors.InputError is mt.InputError
import mtool_core.evidence.datasets
assert mtool_core.evidence.datasets.install
from mtool_core import sensitivity
from mtool_core.analysis import from_fields
from mtool_core.results import Result
from mtool_core.stock import *
assert isinstance(mt.results(from_fields({"tmax": 9}))[0], Result) and Taxon
assert pickle.loads(b"cmtool_core.analysis\\nAnalysis\\n.") is mt.Analysis
from mtool_core.tables import headers, stocks
from mtool_core.tables.stocks import read_stocks, reading
from mtool_core.tables.ss3.model import Model
from mtool_core.schedules.models import CurveModel, Model as OldName
assert read_stocks is reading.read_stocks and OldName is CurveModel and mt.tables.grid.Grid
assert Model is import_module("mtool_core.ss3.model").Ss3Model
assert not hasattr(mt, "nothing") and not hasattr(mt.analysis, "nothing")
"""
    subprocess.run([sys.executable, "-c", code], check=True)
