"""No function has more than 20 branches. Unlike ruff's limit, radon also counts `and`, `or` and comprehensions."""

from radon.complexity import cc_visit
from radon.visitors import Function

from support import ROOT

MOST_BRANCHES = 20


def test_no_function_has_too_many_branches():
    paths = [path for folder in ("mtool_core", "mtool_ui", "pages") for path in (ROOT / folder).rglob("*.py")]
    branches = {
        f"{path.relative_to(ROOT)}: {block.fullname}": block.complexity
        for path in paths
        for block in cc_visit(path.read_text(encoding="utf-8"))
        if isinstance(block, Function)
    }
    assert branches
    assert {name: count for name, count in branches.items() if count > MOST_BRANCHES} == {}
