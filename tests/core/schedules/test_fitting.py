"""Fitting Caddy's and Siler's models."""

import pytest

from support.curves import FORMULAS, PARAMETERS, curve


@pytest.mark.parametrize("model", ["caddy", "siler"])
def test_fits_recover_known_parameters_and_follow_another_curve(model):
    own = "age,m\n" + "\n".join(f"{a},{FORMULAS[model](a + 0.5)}" for a in range(21))
    assert curve(model, params={}, fit_to="own", own_curve=own).main.parameters == pytest.approx(
        PARAMETERS[model], rel=1e-4
    )
    options = {"ages": "1-20", "target_m": 0.3}
    assert curve(model, params={}, fit_to="lorenzen", **options).m == pytest.approx(
        curve("lorenzen", **options).m, rel=0.1
    )
