"""Each example's interval contains the truth that it states."""

import re

import numpy as np
import pytest
from pytest import approx

from mtool_core.direct.examples import EXAMPLES

from support.direct import fit


@pytest.mark.parametrize("method", EXAMPLES)
def test_the_interval_contains_the_stated_truth(method):
    example = EXAMPLES[method]
    rate = fit(method, **example.fields).lead
    stated = re.search(rf"{rate.quantity.upper()} (?:=|of|near) (?:[\d.]+, then )?([\d.]*\d)", example.truth)
    assert rate.low < float(stated[1]) < rate.high


def test_the_cohorts_stated_z_is_what_catches_without_noise_give():
    """Expected: Baranov's equation, with the example's M of 0.2 and F of 0.001 · effort."""
    rows = [line.split(",") for line in EXAMPLES["cohorts"].fields["cohort_table"].splitlines()[1:]]
    years, effort = (np.array([float(row[column]) for row in rows]) for column in (0, 1))
    z = 0.2 + 0.001 * np.concatenate([np.full(8, 100), effort])
    catches = {
        str(age): [
            1e6 * np.exp(-z[year - age + 1 : year].sum()) * (1 - 0.2 / z[year]) * -np.expm1(-z[year])
            for year in range(8, 28)
        ]
        for age in range(1, 9)
    }
    assert fit("cohorts", cohort_table={"year": years, "effort": effort} | catches).lead.value == approx(
        0.52, abs=0.005
    )
