"""What every figure shares."""

import subprocess
import sys


def test_pandas_is_whole_before_any_figure_can_be_drawn():
    """Imported later, by another session, it would be half loaded when plotly looked at it."""
    code = "import sys, mtool_ui.figures.base; print(hasattr(sys.modules.get('pandas'), 'Series'))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True"
