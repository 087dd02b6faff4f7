"""Each lesson's controls, in `results` its chart, and its take-away. The words are in assets/lessons.toml."""

import tomllib
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

import mtool_core as mt
from mtool_core.analysis.examples import EXAMPLES
from mtool_core.base.errors import InputError
from mtool_core.base.parsing import brief
from mtool_core.consequences import teaching
from mtool_core.direct.catch_at_age import catch_at_age
from mtool_core.direct.fit import Fit
from mtool_core.direct.profile import CUTOFF
from mtool_core.direct.records import RECORDS
from mtool_core.direct.simulation import fishery
from mtool_ui.app import widgets
from mtool_ui.app.views.consequences import delta, per_recruit
from mtool_ui.app.widgets import slider
from mtool_ui.figures.base import M_AXIS
from mtool_ui.figures.curves import curves_figure
from mtool_ui.figures.direct import fit_figure
from mtool_ui.figures.estimates import estimates_figure
from mtool_ui.figures.learn import histogram_figure, lines_figure, steps_figure
from mtool_ui.paths import ASSETS

TEXTS = tomllib.loads((ASSETS / "lessons.toml").read_text(encoding="utf-8"))
_AGES = np.linspace(0, 10, 81)
_HIDE = "view.hide_take_away"
# The session's key for the lesson whose take-away was revealed. It is not in the link, which a teacher hands out.
_REVEALED = "revealed lesson"


def take_away_switch() -> None:
    """The switch with which a teacher hides the take-away of every lesson."""
    widgets.toggle(_HIDE, "Hide take-aways")


def take_away(lesson: str) -> None:
    """The lesson's take-away or, while take-aways are hidden, a button that reveals this one."""
    are_hidden = widgets.is_on(_HIDE)
    if not are_hidden or st.session_state.get(_REVEALED) != lesson:
        st.session_state.pop(_REVEALED, None)  # a change of lesson, or of the switch, hides it again
    with st.container(key="take-away"):
        if are_hidden and _REVEALED not in st.session_state:
            st.button("Show the take-away", on_click=_reveal, args=[lesson])
        else:
            st.success(f"**Take-away.** {TEXTS[lesson]['take_away']}")


def _reveal(lesson: str) -> None:
    st.session_state[_REVEALED] = lesson


def _chart(figure: go.Figure, name: str, height: int = 420) -> None:
    widgets.chart(figure.update_layout(height=height), name)


def cohort(results: Any) -> None:
    """How a cohort shrinks at a constant M."""
    m = slider("m", "M (1/yr)", 0.05, 2.0, 0.5, 0.05)
    st.metric("Dying each year", f"{1 - teaching.alive(m, np.ones(1))[0]:.0%}")
    with results:
        lines = {"Alive": 1000 * teaching.alive(m, _AGES)}
        _chart(
            lines_figure(_AGES, lines, "Age (yr)", "Fish alive, of 1,000", yaxis={"range": [0, 1020]}),
            "cohort",
        )


def disagree(results: Any) -> None:
    """How far the estimates from maximum age and from growth can differ."""
    inputs = EXAMPLES["yelloweye"].inputs
    tmax = slider("tmax", "Maximum age (yr)", 20, 150, inputs["tmax"], 1)
    k = slider("k", "Growth rate, k (1/yr)", 0.02, 0.2, inputs["k"], 0.005)
    edited: dict[str, Any] = {**inputs, "tmax": tmax, "k": k}
    (result,) = mt.analyse(**edited)
    st.metric("M from maximum age (1/yr)", brief(result.estimates["hamel_cope_tmax"].m))
    st.metric("M from growth rate (1/yr)", brief(result.estimates["hamel_cope_k"].m))
    with results:
        _chart(
            estimates_figure([result], {part.id for part in result.named_prior("composite").components}),
            "yelloweye",
        )
    st.caption("Each estimate has its 95% interval. The curve, line and band are the recommended prior's.")


def combine(results: Any) -> None:
    """How averaging and multiplying estimates differ when several share one input."""
    of_tmax = ["hamel_cope_tmax", "then_tmax", "then_lm", "then_nls", "hamel_2015_tmax"]
    count = int(slider("count", "Estimators that share tmax (28 yr)", 1, len(of_tmax), 3, 1))
    k = slider("growth", "Growth rate, k (1/yr), for one more estimator", 0.05, 0.5, 0.25, 0.01)
    shared: dict[str, Any] = {"tmax": 28, "k": k, "sd": 0.31, "only": [*of_tmax[:count], "hamel_cope_k"]}
    priors = {
        "Averaged": mt.prior(**shared),
        "Multiplied, counting tmax once": mt.prior(**shared, method="inverse-variance"),
        "Multiplied, counting every estimator": mt.prior(**shared, method="inverse-variance", preset="nmt"),
    }
    widgets.table(
        [{"Prior": name, "Median": prior.median, "Log SD": prior.sd_log} for name, prior in priors.items()]
    )
    m = np.linspace(0, 1.2 * priors["Averaged"].q975, 300)
    with results:
        _chart(
            lines_figure(m, {name: prior.pdf(m) for name, prior in priors.items()}, M_AXIS, "Density"),
            "combine",
        )


def size(results: Any) -> None:
    """How M falls as fish grow."""
    exponent = slider("c", "Exponent of length in Lorenzen's curve", -2.0, 0.0, -1.0, 0.1)
    schedule = mt.curve(
        **EXAMPLES["amberjack"].inputs,
        model="lorenzen,charnov,constant",
        params={"c": exponent},
        preset="longevity",
    )
    # The model's own name says "length-inverse", which is true only for an exponent of −1.
    lorenzen = replace(schedule.main, name=f"Lorenzen, exponent {exponent:g}".replace("-", "−"))
    schedule = replace(schedule, main=lorenzen, curves=[lorenzen, *schedule.curves[1:]])
    for curve in schedule.curves[:2]:
        st.metric(f"M at age 0: {curve.name}", brief(curve.m[0]))
    with results:
        _chart(curves_figure({"": schedule}), "amberjack")


def oldest(results: Any) -> None:
    """How the size of the sample, and fishing, change the oldest age that is seen."""
    true_m = 0.2
    count = int(slider("aged", "Fish aged", 20, 5000, 200, 20))
    f = slider("f", "Fishing mortality, F (1/yr)", 0.0, 0.6, 0.0, 0.05)
    ages = teaching.oldest_in_samples(true_m + f, count)
    typical = float(np.median(ages))
    st.metric("Typical oldest fish (yr)", f"{typical:.0f}")
    st.metric(f"M estimated from it (truly {true_m})", f"{mt.prior(tmax=typical).median:.2f}")
    with results:
        _chart(histogram_figure(ages, "Oldest fish in the sample (yr)", xaxis={"range": [0, 80]}), "oldest")


def catch_curve(results: Any) -> None:
    """How a catch curve gives only Z, which many pairs of M and F match."""
    true_z = 0.5
    m = slider("natural", "M (1/yr)", 0.05, 0.5, 0.2, 0.05)
    f = slider("fishing", "F (1/yr)", 0.0, 0.6, 0.1, 0.05)
    verdict = ", a match" if np.isclose(m + f, true_z) else ""
    st.metric("Your Z = M + F (1/yr)", f"{m + f:.2f}{verdict}")
    rates = {f"The catch curve (Z {true_z})": true_z, "Your M and F": m + f, "Your M without fishing": m}
    lines = {name: 1000 * teaching.alive(z, _AGES) for name, z in rates.items()}
    with results:
        scale = {"type": "log", "dtick": 1}
        _chart(lines_figure(_AGES, lines, "Age (yr)", "Fish caught (log scale)", yaxis=scale), "slopes")


@lru_cache(maxsize=64)
def _estimated(contrast: float, dome: float) -> Fit:
    stock, years = fishery(np.random.RandomState(6), 0.2, contrast, dome), np.arange(30.0)
    try:
        return catch_at_age(stock, years)
    except InputError:  # with little contrast, the search may converge only from another first guess
        return catch_at_age(stock, years, guess=0.25)


def _range_that_fits(fit: Fit) -> tuple[float, float]:
    """The lowest and the highest M (1/yr) at which the profile, as it is drawn, lies under the 95% limit."""
    m, rise = fit.points
    fine_m = np.linspace(m[0], m[-1], 500)
    fitting_m = fine_m[np.interp(fine_m, m, rise) <= CUTOFF]
    return float(fitting_m[0]), float(fitting_m[-1])


def estimable(results: Any) -> None:
    """How contrast in F and the shape of selectivity affect M as a catch-at-age model estimates it."""
    contrast = slider("contrast", "Contrast in F", 0, 1, 1, 0.25)
    dome = slider("dome", "Fall in selectivity by the oldest age", 0, 0.75, 0, 0.25)
    with widgets.progress():
        # A link may hold any value. Rounding to the sliders' steps keeps the number of fits small.
        fit = _estimated(round(contrast * 4) / 4, round(dome * 4) / 4)
    if fit.estimates:
        rate = fit.estimates[0]
        st.metric("Estimated M (the truth is 0.2)", brief(rate.value))
        st.metric("95% interval", f"{brief(rate.low or 0)}–{brief(rate.high or 0)}")
    else:
        low, high = _range_that_fits(fit)
        st.metric("M that fits the data (the truth is 0.2)", f"Anything from {low:.2f} to {high:.2f}")
        st.markdown(
            "The model cannot choose among these values. A low M with a high F fits about as well as "
            "a high M with a low F."
        )
    with results:
        lines = {
            "Profile": fit.points,
            "True M": (np.array([0.2, 0.2]), np.array([0.0, 8])),
            "95% limit: M fits where the profile is lower": (
                np.array([0.0, 0.5]),
                np.array([CUTOFF, CUTOFF]),
            ),
        }
        axes = RECORDS["catch_at_age"].axes
        _chart(fit_figure(None, lines, axes, xaxis={"range": [0, 0.5]}, yaxis={"range": [0, 8]}), "estimable")


def tiers(results: Any) -> None:
    """What to do with each level of data."""
    steps = dict(enumerate(TEXTS["tiers"]["tiers"], 1))
    have = {1: True}  # the first tier is always open
    for tier, (_, data, _) in steps.items():
        if tier > 1:
            have[tier] = widgets.toggle(f"view.tier{tier}", data)
    best = max(tier for tier in have if have[tier])
    st.metric("Your highest tier", best)
    st.write(steps[best][2])
    with results:
        _chart(steps_figure({name: have[tier] for tier, (name, _, _) in steps.items()}), "tiers", 230)
        widgets.table(
            [
                {"Tier": f"Tier\u00a0{tier}", "Data": data, "What to do": step}
                for tier, (_, data, step) in steps.items()
            ]
        )


LESSONS = {
    lesson.__name__: lesson
    for lesson in (cohort, disagree, combine, size, oldest, catch_curve, estimable, tiers, per_recruit, delta)
}
