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


def test_ages_at_which_the_source_is_undefined_are_not_fitted():
    late = {"t0": 1.2, "target_m": 0.3, "params": {}, "fit_to": "lorenzen"}
    assert curve("caddy", **late).main.parameters == pytest.approx(
        curve("caddy", **late, ages="1-20").main.parameters
    )
