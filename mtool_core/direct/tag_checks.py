"""Two checks of a tag model: would slow mixing, or a change in M, fit the returns clearly better?

Each check adds one part to the user's model. For the change in M, every allowed year is tried, and the best is kept.
A check gives a warning if it lowers the AIC by more than 10 · ĉ, where ĉ is that of the user's model and at least 1.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import join
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.direct.tag_model import Parameters, TagModel, at_a_limit

_CLEARLY_LOWER_AIC = 10


class _Fitted(NamedTuple):
    model: TagModel
    best: Array

    @property
    def aic(self) -> float:
        return self.model.aic(self.best)


def compare(
    model: TagModel, best: Array, c_hat: float, shedding: float
) -> tuple[list[dict[str, Any]], list[Notice]]:
    """Return a row for the user's model, the simple one and each check, and a warning for each check that is clearly better."""
    own = _Fitted(model, best)
    checks = []
    if not model.slow_mixing:
        checks += _best_of([replace(model, slow_mixing=True)], own)
    if not model.changes:
        checks += _best_of([replace(model, changes=(year,)) for year in range(1, len(model.data.years))], own)
    is_simple = not (model.changes or model.slow_mixing)
    simple = [] if is_simple else _best_of([replace(model, changes=(), slow_mixing=False)], own)

    rows = [
        {
            "model": _name(fitted.model) + (" (in use)" if fitted is own else ""),
            "m_by_period": _m_in_words(fitted, shedding),
            "aic": fitted.aic,
            "delta_aic": fitted.aic - own.aic,
        }
        for fitted in (own, *simple, *checks)
    ]
    better = [check for check in checks if own.aic - check.aic > _CLEARLY_LOWER_AIC * max(c_hat, 1)]
    return rows, [_warning(own, check, shedding) for check in sorted(better, key=lambda check: check.aic)]


def _best_of(models: list[TagModel], own: _Fitted) -> list[_Fitted]:
    """Return the fit with the lowest AIC, or nothing if the data allow none. Each search starts from the user's fit."""
    m, fishing, kappa = own.model.split(own.best)
    fits = []
    for model in models:
        if model.df >= 0 and not model.refusal():
            periods = 1 + len(model.changes)
            first_m = m if len(m) == periods else np.full(periods, m.mean())
            first_kappa = np.full(int(model.slow_mixing), kappa[0] if len(kappa) else 1)
            fits.append(_Fitted(model, model.minimum(Parameters(first_m, fishing, first_kappa).joined())))
    return sorted(fits, key=lambda fitted: fitted.aic)[:1]


def _name(model: TagModel) -> str:
    later_periods = [f"{first:g}" for first, _ in model.periods()[1:]]
    m = f"New M from {join(later_periods)}" if later_periods else "One M"
    return f"{m}, slow mixing" if model.slow_mixing else m


def _m_in_words(fitted: _Fitted, shedding: float) -> str:
    return ", then ".join(brief(max(float(m) - shedding, 0)) for m in fitted.model.split(fitted.best).m)


def _warning(own: _Fitted, check: _Fitted, shedding: float) -> Notice:
    if check.model.slow_mixing != own.model.slow_mixing:
        kappa = check.model.split(check.best).kappa[0]
        finding = (
            f"Tagged fish seem to mix slowly with the stock: in the year of their release, their F is {kappa:.2g} times "
            "the F of other fish."
        )
        addition = "slow mixing"
        remedy = Remedy("allow for slow mixing", "slow_mixing", True)
    else:
        year = check.model.periods()[1][0]
        finding = f"The returns suggest that M changed in {year:g}. (A change in the reporting rate would look the same.)"
        addition = "that change in M"
        remedy = Remedy(
            f"estimate one M before {year:g} and another from {year:g} onwards", "m_periods", float(year)
        )
    text = (
        f"{finding} A model with {addition} fits clearly better (its AIC is {own.aic - check.aic:.0f} lower). "
        f"That model gives M = {_m_in_words(check, shedding)}, whereas your current model gives "
        f"{_m_in_words(own, shedding)}."
    )
    if at_a_limit(check.best).any():
        return Notice(
            "fit",
            "tag_table",
            f"{text} mtool cannot use the better model, because one of its estimates is "
            "at the limit of the allowed range.",
        )
    return Notice("fit", remedy.option, text, remedy)
