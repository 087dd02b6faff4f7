"""Total mortality from the decline of catch with age.

If recruitment and Z are constant, the catch C of fully selected fish falls with age a (yr) as

    C(a) = C(0) · exp(−Z·a)

`catch_curve` estimates Z (1/yr) in three ways. `_regression` and `_chapman_robson` give their equations.
"""

from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, first_few
from mtool_core.base.notices import Notice
from mtool_core.base.regression import straight_line
from mtool_core.base.remedies import Remedy
from mtool_core.direct.choices import CATCH_ESTIMATORS, DirectChoices
from mtool_core.direct.fit import Fit, Rate
from mtool_core.inputs.life_history import OLDEST
from mtool_core.specimens.oldest_ages import plus_group_age
from mtool_core.tables.samples import kinds
from mtool_core.tables.samples.sample import Sample
from mtool_core.tables.samples.stored import read_stored

_Fitted = tuple[Rate, tuple[Array, Array]]  # Z, and the fitted line as ages and catches

_CLASSES_PER_YEAR = (1, 2, 3, 4, 6, 12)
_CLASS_TOLERANCE = 0.02  # as a share of a class, so that a rounded age such as 1.33 is accepted
_FEWEST_AGES = 3

# Chapman–Robson needs every age. These are the shares of the fish that it may expect at ages with no data.
_TOO_OLD_NOTE, _TOO_OLD_WARNING, _TOO_OLD_ERROR = 0.01, 0.03, 0.1
_IN_GAPS_ERROR = 0.05

_PLUS_GROUP_SAMPLE = 2000  # the most fish with which to test for a plus group


def read_catches(text: str) -> tuple[Array, Array, list[str]]:
    """Return the result of `catches_of` for the text of a table. A lone age column is the age of each fish."""
    return catches_of(read_stored(text, kinds.AGES))


def catches_of(sample: Sample) -> tuple[Array, Array, list[str]]:
    """Return the ages (yr) in order, the catch at each, and notes on the table."""
    table = sample.numbers
    table.require("age", (table["age"] >= 0) & (table["age"] <= OLDEST), f"from 0 to {OLDEST}")
    table.require("catch", table["catch"] >= 0, "0 or more")
    if sample.single:
        counts = np.bincount(table["age"].astype(int), table["catch"]).astype(float)
        youngest = int(table["age"].min())
        note = "The table has one row for each fish. Each fish was counted at its age in completed years."
        return np.arange(youngest, len(counts), dtype=float), counts[youngest:], [*table.notes, note]

    ages, age_of_row = np.unique(table["age"], return_inverse=True)
    steps = (table["age"] - ages[0]) / _class_width(ages)
    table.require(
        "age", np.abs(steps - steps.round()) < _CLASS_TOLERANCE, "a whole number of steps from the other ages"
    )
    notes = table.notes
    if len(ages) < len(age_of_row) and not sample.groups:
        notes = [*notes, "The catches in rows of the same age were added."]
    return ages, np.bincount(age_of_row, table["catch"]).astype(float), notes


def _class_width(ages: Array) -> float:
    """Return the width of an age class: a year, or the largest usual part of one on which all the ages fall."""
    for per_year in _CLASSES_PER_YEAR:
        steps = (ages - ages[0]) * per_year
        tolerance = _CLASS_TOLERANCE if per_year > 1 else 1e-6
        if (np.abs(steps - steps.round()) < tolerance).all():
            return 1 / per_year
    return 1


def catch_curve(ages: Array, catch: Array, first: float | None = None, last: float | None = None) -> Fit:
    """Return Z (1/yr) by regression, weighted regression and Chapman–Robson, as far as the data allow.

    Parameters
    ----------
    ages
        The ages (yr). They increase by whole years, or by equal parts of one.
    catch
        The catch at each age. Whole numbers are taken as counts of fish, and other numbers as catch rates.
    first, last
        The ages to fit. By default the regressions start at the peak of the catch, Chapman–Robson starts one
        class later, and all end at the oldest age.

    Examples
    --------
    The catch halves each year, so Z is close to ln 2 = 0.693:

    >>> fit = catch_curve(np.arange(1.0, 11), np.array([512.0, 256, 128, 64, 32, 16, 8, 4, 2, 1]))
    >>> round(fit["regression"].value, 3), round(fit["chapman_robson"].value, 2)
    (0.693, 0.7)
    """
    if first is not None and last is not None and first > last:
        raise InputError(f"The first age, {first:g}, is above the last age, {last:g}.")
    up_to_last = ages <= (OLDEST if last is None else last)
    peak = ages[np.argmax(catch * up_to_last)]
    peaks_at_oldest = first is None and peak == ages[-1] and bool(catch.any())
    width = _class_width(ages)
    counted = bool((catch == catch.round()).all())

    estimates, age_ranges = [], []
    lines, failures = {}, {}
    warnings: list[Notice] = []
    for estimator, name in CATCH_ESTIMATORS.items():
        start = _default_first_age(estimator, peak, width) if first is None else first
        used = up_to_last & (ages >= start - 1e-9)
        try:
            _require_decline(ages[used], catch[used], peaks_at_oldest)
            if estimator == "chapman_robson":
                rate, line = _chapman_robson(ages[used], catch[used], width, counted, warnings)
            else:
                rate, line = _regression(estimator, ages[used], catch[used], counted, warnings)
        except InputError as error:
            failures[estimator] = error.text
            continue
        estimates.append(rate)
        lines[name] = line
        age_ranges.append(
            {"estimator": name, "first_age": float(ages[used][0]), "last_age": float(ages[used][-1])}
        )
        if rate.low == 0:
            message = (
                f"The 95% interval of Z from “{name}” includes 0, so the catch does not clearly decline with age. "
                "Check the range of ages."
            )
            warnings.append(Notice("fit", "catch_table", message))
    if not estimates:
        raise InputError(next(iter(failures.values())))

    warnings += [_no_estimate(estimator, reason) for estimator, reason in failures.items()]
    warnings += _data_warnings(ages, first, peak, counted)
    return Fit(
        estimates=estimates,
        main=estimates[-1].id,
        points=(ages, catch),
        lines=lines,
        warnings=list(dict.fromkeys(warnings)),  # the two regressions may give the same message
        tables={"ages": age_ranges},
    )


def _default_first_age(estimator: str, peak: float, width: float) -> float:
    if estimator == "chapman_robson":
        return peak + (1 - _CLASS_TOLERANCE) * width
    return peak


def _no_estimate(estimator: str, reason: str) -> Notice:
    """Chapman–Robson is the default estimate, so its failure is a warning. That of a regression is a note."""
    text = f"The method “{CATCH_ESTIMATORS[estimator]}” gives no estimate. {reason}"
    return Notice("fit", "catch_table", text, level="warning" if estimator == "chapman_robson" else "note")


def _data_warnings(ages: Array, first: float | None, peak: float, counted: bool) -> list[Notice]:
    warnings = []
    if first is not None and ages[ages >= first][0] < peak:
        message = f"The catch peaks at age {peak:g}. Younger fish are not fully selected, which lowers Z."
        remedy = Remedy(f"start at age {peak:g}", "first_age", float(peak))
        warnings.append(Notice("fit", "first_age", message, remedy))
    if not counted:
        message = (
            "The catches are not whole numbers, so mtool treats them as catch rates instead of numbers of fish. "
            "This has two effects. The Chapman–Robson estimate has no correction for small samples. "
            "Z from the weighted regression changes if you use another unit for the catch rates."
        )
        warnings.append(Notice.note("fit", "catch_table", message))
    return warnings


def _only(count: int) -> str:
    return f"only {count}" if count else "none"


def _require_decline(ages: Array, catch: Array, peaks_at_oldest: bool) -> None:
    if peaks_at_oldest and len(ages) < _FEWEST_AGES:
        raise InputError(
            "The catch rises up to the oldest ages, so there are too few ages after the peak to estimate Z. "
            "A catch curve needs a sample with older fish."
        )
    caught = catch > 0
    if caught.sum() < _FEWEST_AGES:
        raise InputError(
            f"Too few ages: a catch curve needs at least {_FEWEST_AGES} ages with a catch above 0, "
            f"but this one has {_only(int(caught.sum()))}. Choose a wider range of ages, or give a sample with more ages."
        )
    (_, slope), _ = straight_line(ages[caught], np.log(catch[caught]))
    if slope > -1e-9:
        raise InputError(
            f"The catch does not decline from age {ages[0]:g} to age {ages[-1]:g}, so Z cannot be estimated. "
            "Fit only the ages after the peak of the catch.",
            Remedy("choose the first age to fit", "first_age"),
        )


def _regression(estimator: str, ages: Array, catch: Array, counted: bool, warnings: list[Notice]) -> _Fitted:
    """Return Z from a least-squares line through the ages with a catch above 0. Add to `warnings`.

        ln C(a) = intercept − Z·a

    The weighted regression (Smith et al. 2012) fits the line again. Each weight is the first line's
    prediction of ln C, or 0 if that is negative. With n ages of weight above 0, Z has a t interval on
    n − 2 degrees of freedom.
    """
    caught = catch > 0
    if not caught.all():
        message = (
            "Ages with zero catch are left out of the regressions. This lowers the Z from the regressions."
        )
        warnings.append(Notice.note("fit", "catch_table", message))
    ages, log_catch = ages[caught], np.log(catch[caught])
    (intercept, slope), (_, slope_se) = straight_line(ages, log_catch)
    ages_used = len(ages)

    if estimator == "weighted_regression":
        weights = np.maximum(intercept + slope * ages, 0)
        ages_used = int(np.count_nonzero(weights))
        ages_needed = _FEWEST_AGES if counted else len(ages)
        if ages_used < ages_needed:
            raise InputError(
                "The catches are too small for the weighted regression. "
                f"It needs at least {ages_needed} ages at which the fitted catch is above 1, but it has {_only(ages_used)}. "
                "Use the method “Regression” instead."
            )
        (intercept, slope), (_, slope_se) = straight_line(ages, log_catch, weights)
        if slope >= 0:
            raise InputError("The line of the weighted regression rises with age, so Z cannot be estimated.")

    if slope_se < 1e-9:
        message = (
            "The catches lie exactly on a line, so the standard error says nothing about sampling error. "
            "Check that they are observed catches, and not fitted values."
        )
        warnings.append(Notice("fit", "catch_table", message))
    rate = Rate.of(estimator, CATCH_ESTIMATORS[estimator], "z", -slope, slope_se, ages_used - 2)
    return rate, (ages, np.exp(intercept + slope * ages))


def _chapman_robson(
    ages: Array, catch: Array, width: float, counted: bool, warnings: list[Notice]
) -> _Fitted:
    """Return Z by the estimator of Chapman & Robson (1960). Add to `warnings`.

    The age classes are coded x = 0, 1, 2 and so on. With n = Σ C and T = Σ x·C, the survival S over one
    class, and Z per class, are

        S = T / (n + T − 1)
        Z = −ln S − (n − 1)(n − 2) / (n·(T + 1)·(n + T − 1))
        SE = (1 − exp(−Z)) / √(n·exp(−Z)) · √c
        c = Σ (C − E)² / E / (number of ages − 1), where E = C(0)·S^x

    The second term of Z corrects its bias, and c allows for overdispersion (Smith et al. 2012).
    mtool takes c to be at least 1. Z and its SE are divided by the `width` of a class (yr) to give 1/yr.

    Catch rates have no sample size, so mtool then uses the large-sample form: S = T / (n + T) and Z = −ln S.
    In that case c may be below 1, and the interval is t and not normal.
    """
    if catch[0] == 0:
        raise InputError(
            f"The catch is 0 at the first age of the fit, {ages[0]:g}. Choose a first age that has a catch."
        )
    coded_ages = ((ages - ages[0]) / width).round()
    n = catch.sum()
    total_age = coded_ages @ catch  # T
    if counted:
        survival = total_age / (n + total_age - 1)
        bias = (n - 1) * (n - 2) / (n * (total_age + 1) * (n + total_age - 1))
        z = -np.log(survival) - bias
    else:
        survival = total_age / (n + total_age)
        z = -np.log(survival)
    warnings += _check_old_ages(survival ** (coded_ages[-1] + 1), ages[-1])
    warnings += _check_gaps(coded_ages, survival, ages[0], width)

    expected = np.maximum(catch[0] * survival**coded_ages, 1e-100)
    dispersion = ((catch - expected) ** 2 / expected).sum() / (len(ages) - 1)
    if counted:
        dispersion = max(dispersion, 1)
    se = (1 - np.exp(-z)) / np.sqrt(n * np.exp(-z)) * np.sqrt(dispersion)
    df = None if counted else len(ages) - 1
    rate = Rate.of("chapman_robson", CATCH_ESTIMATORS["chapman_robson"], "z", z / width, se / width, df)
    return rate, (ages, n * (1 - survival) * survival**coded_ages)


def _check_old_ages(share_older: float, last_age: float) -> list[Notice]:
    """Warn or refuse if many fish should be older than the last age."""
    reason = (
        f"The Chapman–Robson method assumes that the data include the oldest fish. Your fit ends at age {last_age:g}, "
        f"but the estimated Z predicts that {share_older:.0%} of the fish are older. Include older ages if you have them."
    )
    if share_older > _TOO_OLD_ERROR:
        raise InputError(reason)
    if share_older > _TOO_OLD_NOTE:
        text = f"Z from Chapman–Robson may be too high. {reason}"
        return [
            Notice("fit", "last_age", text, level="warning" if share_older > _TOO_OLD_WARNING else "note")
        ]
    return []


def _check_gaps(coded_ages: Array, survival: float, first_age: float, width: float) -> list[Notice]:
    """Note the ages that have no row, or refuse if many fish should have those ages."""
    gaps = np.setdiff1d(np.arange(coded_ages[-1]), coded_ages)
    if not len(gaps):
        return []
    listed = first_few([f"{first_age + gap * width:g}" for gap in gaps])
    share_in_gaps = (1 - survival) * (survival**gaps).sum()
    if share_in_gaps > _IN_GAPS_ERROR:
        raise InputError(
            f"The method needs a row for every age, but there is no row for age {listed}. "
            "Enter a catch of 0 if no fish were caught."
        )
    message = f"There is no row for age {listed}. The Chapman–Robson method takes the catch there as 0."
    return [Notice.note("fit", "catch_table", message)]


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
    """Return the catch curves of a table of ages, with the estimator that the user chose first."""
    ages, catch, notes = catches_of(sample)
    fit = catch_curve(ages, catch, choices.first_age, choices.last_age)
    # The plain regression is biased low, so it comes last.
    order = [choices.catch_estimator, *reversed(CATCH_ESTIMATORS)]
    estimates = sorted(fit.estimates, key=lambda rate: order.index(rate.id))
    lines = {rate.name: fit.lines[rate.name] for rate in estimates}
    fit = replace(
        fit, estimates=estimates, lines=lines, main=choices.catch_estimator, oldest=float(ages[catch > 0][-1])
    )
    if choices.last_age is None or choices.last_age >= fit.oldest:
        fit = replace(fit, warnings=_hidden_plus_group(ages, catch) + fit.warnings)
    return fit.with_notes("catch_table", notes)


def _hidden_plus_group(ages: Array, catch: Array) -> list[Notice]:
    """Warn if the oldest age looks like a plus group. The test needs fish, so other catches are scaled to a sample."""
    is_a_sample = (catch % 1 == 0).all() and catch.sum() <= _PLUS_GROUP_SAMPLE
    counts = catch if is_a_sample else (catch * _PLUS_GROUP_SAMPLE / catch.sum()).round()
    plus_age = plus_group_age(np.repeat(ages, counts.astype(int)))
    if plus_age is None:
        return []
    text = (
        f"Age {plus_age:g} has many more fish than the ages before it, so it looks like a plus group. "
        "A plus group biases Z."
    )
    last = float(ages[ages < plus_age][-1])
    return [Notice("fit", "last_age", text, Remedy(f"end the fit at age {last:g}", "last_age", last))]
