"""How a stock's prior depends on its inputs. Each answer rebuilds the whole prior, derived inputs included."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from statistics import median

import numpy as np

from mtool_core.analysis.results import Result
from mtool_core.base.errors import InputError
from mtool_core.inputs.life_history import INPUTS, term_of
from mtool_core.inputs.stock import Stock, conflicts
from mtool_core.priors.caveats import family_centres
from mtool_core.priors.prior import Prior

# These inputs move by a fixed amount, in °C and yr. They have no natural zero, so a percentage would mean nothing.
SHIFTS = {"temperature": 2.0, "t0": 0.5}
TMAX_FACTORS = (0.5, 0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2)
OWN_FAMILY = {
    "tmax": "longevity",
    "k": "growth",
}  # the family of estimators that depends mainly on each input
WIDEST_FACTOR = (
    30  # `agreements` searches from the given value divided by this, to the value multiplied by it
)


@dataclass(frozen=True)
class Effect:
    """The prior's median when one input is lowered, and when it is raised.

    Attributes
    ----------
    name
        The input, or the id of one of the user's own estimates of M.
    change
        The size of the change, as in "±20%".
    lowered, raised
        The median M (1/yr) after each change. It is None if the changed stock has no prior.
    note
        The reason for a None. It is otherwise empty.
    """

    name: str
    change: str
    lowered: float | None
    raised: float | None
    note: str


@dataclass(frozen=True)
class Agreement:
    """The value of an input at which its own family of estimators gives the same M as another family.

    Attributes
    ----------
    name
        The input: tmax (yr) or k (1/yr).
    given
        Its present value. Of several values, this is the median.
    family
        The other family.
    needed
        The value at which the two families agree. It is None if none was found.
    m
        The M (1/yr) on which they then agree, or None.
    note
        Why there is no such value, or why it is impossible beside the other inputs. It is otherwise empty.
    """

    name: str
    given: float
    family: str
    needed: float | None
    m: float | None
    note: str


def _changed(stock: Stock, name: str, factor: float = 1, shift: float = 0) -> Stock:
    """Return the stock with every value of one input, or one of the user's estimates of M, changed."""
    if name in INPUTS:
        values = tuple(None if value is None else value * factor + shift for value in stock.values[name])
        return replace(stock, values=stock.values | {name: values})
    user_m = tuple(
        replace(estimate, m=estimate.m * factor) if estimate.id == name else estimate
        for estimate in stock.user_m
    )
    return replace(stock, user_m=user_m)


def _median_input(stock: Stock, name: str) -> float:
    return median(value for value in stock.values[name] if value is not None)


def _why_impossible(stock: Stock) -> str:
    """Return the reason why no stock can have these inputs. It is empty if they are possible."""
    for name, values in stock.values.items():
        for value in values:
            if value is not None and value not in INPUTS[name].bounds:
                return f"{term_of(name)} would be {value:.4g}, but must be {INPUTS[name].bounds}."
    return " ".join(conflicts(stock.values).values())


def _rebuilt_prior(result: Result, stock: Stock) -> Prior:
    reason = _why_impossible(stock)
    if reason:
        raise InputError(reason)
    return Result(result.analysis, stock, result.sex).prior


def effects(result: Result, share: float = 0.2) -> list[Effect]:
    """Return the effect of moving each given input down and up by `share`, one input at a time.

    The inputs in `SHIFTS` move by a fixed amount instead. The input that changes ln M most comes first.

    Examples
    --------
    The prior's median is 5.4/tmax, so a lower tmax raises it.

    >>> import mtool_core as mt
    >>> (result,) = mt.analyse(tmax=27)
    >>> (effect,) = effects(result, share=0.2)
    >>> effect.name, round(effect.lowered, 3), round(effect.raised, 3)
    ('tmax', 0.25, 0.167)
    """
    if not 0 < share < 1:
        raise InputError("The change must be above 0% and below 100%.")
    base_median = result.prior.median

    def change_in_log_m(effect: Effect) -> float:
        return sum(abs(math.log(m / base_median)) for m in (effect.lowered, effect.raised) if m)

    names = [*result.stock.values, *(estimate.id for estimate in result.stock.user_m)]
    return sorted((_effect(result, name, share) for name in names), key=change_in_log_m, reverse=True)


def _effect(result: Result, name: str, share: float) -> Effect:
    if name in SHIFTS:
        change = f"±{SHIFTS[name]:g} {INPUTS[name].unit}"
        stocks = [_changed(result.stock, name, shift=shift) for shift in (-SHIFTS[name], SHIFTS[name])]
    else:
        change = f"±{100 * share:g}%"
        stocks = [_changed(result.stock, name, factor) for factor in (1 - share, 1 + share)]
    medians: list[float | None] = []
    note = ""
    for stock in stocks:
        try:
            medians.append(_rebuilt_prior(result, stock).median)
        except InputError as error:
            medians.append(None)
            note = error.text
    lowered, raised = medians
    return Effect(name, change, lowered, raised, note)


def over_tmax(result: Result, factors: tuple[float, ...] = TMAX_FACTORS) -> dict[float, Prior]:
    """Return the prior at multiples of the maximum age, by that age (yr).

    Impossible ages, such as those before maturity, are left out.

    Examples
    --------
    >>> import mtool_core as mt
    >>> (result,) = mt.analyse(tmax=27)
    >>> {tmax: round(prior.median, 3) for tmax, prior in over_tmax(result, (1, 2)).items()}
    {27.0: 0.2, 54.0: 0.1}
    """
    if "tmax" not in result.stock.values:
        raise InputError("The table over maximum ages needs tmax.")
    priors = {}
    for factor in factors:
        stock = _changed(result.stock, "tmax", factor)
        with suppress(InputError):
            priors[_median_input(stock, "tmax")] = _rebuilt_prior(result, stock)
    return priors


def _log_m_by_family(result: Result, stock: Stock) -> dict[str, float]:
    """Return each family's weighted mean of ln M in the composite prior."""
    try:
        parts = Result(result.analysis, stock, result.sex).prior_by("mixture").components
    except InputError:
        return {}
    centres = family_centres((part.family, part.m, part.sd_log, part.weight) for part in parts)
    return {family: log_m for family, (log_m, _, _) in centres.items()}


def _nearest_root(difference: Callable[[float], float]) -> float | None:
    """Return a root within ± ln WIDEST_FACTOR, by a search in six steps outwards from 0, or else None."""
    from scipy.optimize import brentq

    steps = np.linspace(0, math.log(WIDEST_FACTOR), 7).tolist()
    for near, far in pairwise(steps):
        for sign in (1, -1):
            changes_sign = difference(sign * near) * difference(sign * far) <= 0
            if not changes_sign:
                continue
            try:
                root = float(brentq(difference, sign * near, sign * far, xtol=1e-9))
            except ValueError:  # a family has no value somewhere in between
                continue
            if abs(difference(root)) < 1e-6:  # otherwise it is a jump, where an estimator drops out
                return root
    return None


def agreements(result: Result, name: str) -> list[Agreement]:
    """Return what tmax or k would have to be for its family of estimators to agree with each other family.

    Families are compared by their weighted geometric mean M in the composite prior, whichever prior is in use.
    The list is empty if the stock lacks the input `name`, or if its family gives no estimate.

    Examples
    --------
    >>> import mtool_core as mt
    >>> (result,) = mt.analyse(tmax=28, linf=30.6, k=0.1, tm=9)
    >>> [(agreement.family, round(agreement.needed, 1)) for agreement in agreements(result, "tmax")]
    [('growth', 27.2), ('maturity', 29.5)]
    """
    if name not in result.stock.values:
        return []
    own_family, given = OWN_FAMILY[name], _median_input(result.stock, name)

    @cache
    def log_m_after_change(log_factor: float) -> dict[str, float]:
        return _log_m_by_family(result, _changed(result.stock, name, math.exp(log_factor)))

    def agreement_with(family: str) -> Agreement:
        def difference(log_factor: float) -> float:
            log_m = log_m_after_change(log_factor)
            return log_m.get(own_family, math.nan) - log_m.get(family, math.nan)

        log_factor = _nearest_root(difference)
        if log_factor is None:
            note = f"No value of {name} within a factor of {WIDEST_FACTOR} of your value makes the estimates agree."
            return Agreement(name, given, family, needed=None, m=None, note=note)
        factor = math.exp(log_factor)
        m = math.exp(log_m_after_change(log_factor)[own_family])
        reason = _why_impossible(_changed(result.stock, name, factor))
        note = f"Impossible: {reason}" if reason else ""
        return Agreement(name, given, family, needed=given * factor, m=m, note=note)

    families = log_m_after_change(0.0)
    if own_family not in families:
        return []
    return [agreement_with(family) for family in families if family != own_family]
