"""The report."""

import numpy as np
import pytest

from mtool_core.analysis.fields import from_fields, read_fields
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.exports.targets import export
from mtool_ui.report import report

from support.exports import FIELDS, ONE
from support.pages import STATES


def test_the_report_describes_the_posterior():
    catch = "age,catch\n" + "\n".join(f"{age},{round(900 * np.exp(-0.3 * age))}" for age in range(1, 15))
    found = results(from_fields(FIELDS | {"catch_table": catch, "unfished": 1, "update_with": "catch_curve"}))
    text = report(found)
    assert f"The posterior has median {found[0].final.median:.3f}" in text
    assert f"The prior has median {5.4 / 32:.3f}" in text and "Weighted regression" in text
    for kind in ("ss3", "stan", "openmse"):
        assert (
            "A posterior" in export(kind, found, "prior")[0]
            and "posterior" not in export(kind, ONE, "prior")[0]
        )


@pytest.mark.parametrize("name", STATES)
def test_the_report_is_written_or_refused_in_every_state(name):
    found = results(read_fields(STATES[name])[0])
    if name in ("empty", "no estimate", "males unknown", "no weight", "no posterior", "points updated"):
        with pytest.raises(InputError):
            report(found)
    else:
        assert "The prior and its weights" in report(found)
