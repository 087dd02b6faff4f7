"""A model's fitted M in the report. Expected: table 5 of ../shared/stock-synthesis-fits.md, and SciPy's lognormal."""

from pytest import approx
from scipy import stats

import mtool_core as mt
from mtool_ui.report import report
from mtool_ui.report.prior import fitted_m_section

from support.ss3 import EXAMPLE, fitted_files


def test_the_fitted_m_stands_against_the_prior(shared):
    results = mt.analyse(ss3=fitted_files(shared), tmax=40)
    ((title, (source, table, figure)),) = fitted_m_section(results)
    share = stats.lognorm(0.31, scale=5.4 / 40).cdf(0.103379)
    assert list(table.rows[0].values())[:3] == ["female", 0.103379, "0.00360"] and "Report.sso" in source
    assert table.rows[0]["Share of the prior below the fit"] == f"{share:.0%}"
    males = figure.chart.data[-1]
    assert (males.x[0], males.error_x.array[0]) == approx((0.105302, 1.96 * 0.00364024), rel=1e-4)
    assert title in report(results)


def test_a_fixed_or_starting_m_is_not_called_fitted(shared):
    for options in ({"ss3": EXAMPLE}, {"ss3": fitted_files(shared), "start_values": True}):
        assert not list(fitted_m_section(mt.analyse(tmax=40, **options)))


def test_the_source_stays_text():
    html = report(mt.analyse(tmax=40, fitted_m={"female": 0.1}, fitted_m_source="<i>mine</i>"))
    assert "&lt;i&gt;mine" in html and "<i>mine" not in html
