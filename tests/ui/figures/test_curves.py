"""The charts of M at age."""

import mtool_core as mt
from mtool_ui.figures.curves import curves_figure

from support.curves import STOCK


def test_the_figure_has_a_panel_and_a_range_for_each_sex():
    figure = curves_figure({r.sex: r.schedule for r in mt.analyse(**STOCK, male={"tmax": 12})})
    assert [(s.xref, s.x0, s.x1) for s in figure.layout.shapes] == [("x", 4, 20), ("x2", 4, 12)]
