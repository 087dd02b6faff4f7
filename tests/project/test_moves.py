"""What mtool 0.1.0 defined still imports from its old path. The list of names was read from its source."""

import subprocess
import sys
from importlib import import_module

import pytest

from mtool_core.moves import MOVES as CORE
from mtool_ui.moves import MOVES as UI

from support import REFERENCE

RELEASED = {
    module: names
    for module, *names in map(str.split, (REFERENCE / "names_0.1.0.txt").read_text().splitlines())
}


@pytest.mark.parametrize("module", RELEASED)
def test_every_name_is_the_same_object_at_its_old_path(module):
    package, _, path = module.partition(".")
    moved_to = (CORE if package == "mtool_core" else UI).get(path)
    homes = [import_module(f"{package}.{new}") for new in moved_to] if moved_to else [import_module(module)]
    for name in RELEASED[module]:
        value = getattr(import_module(module), name)
        assert any(vars(home).get(name, ...) is value for home in homes), name


def test_every_way_of_importing_works_in_a_fresh_interpreter():
    code = """
import pickle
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
assert not hasattr(mt, "nothing") and not hasattr(mt.analysis, "nothing")
"""
    subprocess.run([sys.executable, "-c", code], check=True)
