"""Total mortality from the decline of catch with age."""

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

_Fitted = tuple[Rate, tuple[Array, Array]]


def read_catches(text: str) -> tuple[Array, Array, list[str]]:
    """Ages in order, the catch at each, and notes. A lone age column is the age of each fish."""
    return catches_of(read_stored(text, kinds.AGES))


def catches_of(sample: Sample) -> tuple[Array, Array, list[str]]:
    table = sample.numbers
    table.require("age", (table["age"] >= 0) & (table["age"] <= OLDEST), f"from 0 to {OLDEST}")
    table.require("catch", table["catch"] >= 0, "0 or more")
    if sample.single:
        counts, youngest = (
            np.bincount(table["age"].astype(int), table["catch"]).astype(float),
            int(table["age"].min()),
        )
        note = "The table lists single fish. Each was counted at its age in completed years."
        return np.arange(youngest, len(counts), dtype=float), counts[youngest:], [*table.notes, note]
    ages, places = np.unique(table["age"], return_inverse=True)
    steps = (table["age"] - ages[0]) / _step(ages)
    table.require("age", np.abs(steps - steps.round()) < 0.02, "a whole number of steps from the other ages")
    notes = table.notes
    if len(ages) < len(places) and not sample.groups:
        notes = [*notes, "The catches in rows of the same age were added."]
    return ages, np.bincount(places, table["catch"]).astype(float), notes


def _step(ages: Array) -> float:
    """The width of an age class: a year, or the half, third, quarter or twelfth of one on which all ages fall."""
    for parts in (1, 2, 3, 4, 6, 12):
        steps = (ages - ages[0]) * parts
        if (np.abs(steps - steps.round()) < (0.02 if parts > 1 else 1e-6)).all():
            return 1 / parts
    return 1


def catch_curve(ages: Array, catch: Array, first: float | None = None, last: float | None = None) -> Fit:
    """Z by each estimator that the data allow. `ages` increase, by whole years or by equal parts of one."""
    if first is not None and last is not None and first > last:
        raise InputError(f"The first age, {first:g}, is above the last age, {last:g}.")
    young = ages <= (OLDEST if last is None else last)
    peak = ages[np.argmax(catch * young)]
    step = _step(ages)
    counted = bool((catch == catch.round()).all())
    estimates, lines, failures, spans = [], {}, {}, []
    warnings: list[Notice] = []
    for key, name in CATCH_ESTIMATORS.items():
        usual_first = peak + 0.98 * step if key == "chapman_robson" else peak
        used = young & (ages >= (usual_first if first is None else first) - 1e-9)
        x, y = ages[used], catch[used]
        try:
            _require_decline(x, y, first is None and peak == ages[-1] and bool(catch.any()))
            if key == "chapman_robson":
                rate, lines[name] = _chapman_robson(x, y, step, counted, warnings)
            else:
                rate, lines[name] = _regression(key, x, y, counted, warnings)
        except InputError as error:
            failures[name] = error.text
            continue
        estimates.append(rate)
        spans.append({"estimator": name, "first_age": float(x[0]), "last_age": float(x[-1])})
        if rate.low == 0:
            message = f"{name}: the interval reaches 0, so these ages show no clear decline."
            warnings.append(Notice("fit", "catch_table", message))
    if not estimates:
        raise InputError(next(iter(failures.values())))
    warnings += [
        Notice(
            "fit",
            "catch_table",
            f"{name} gives no estimate. {reason}",
            level="warning" if name == CATCH_ESTIMATORS["chapman_robson"] else "note",
        )
        for name, reason in failures.items()
    ]
    if first is not None and (ages[ages >= first][0] < peak):
        message = f"The catch peaks at age {peak:g}. Younger fish are not fully selected, which lowers Z."
        warnings.append(
            Notice("fit", "first_age", message, Remedy(f"start at age {peak:g}", "first_age", float(peak)))
        )
    if not counted:
        message = (
            "The catches are not whole numbers, so they are taken as catch rates. Chapman–Robson then has no "
            "correction for small samples, and Z from the weighted regression depends on the unit of catch."
        )
        warnings.append(Notice.note("fit", "catch_table", message))
    return Fit(
        estimates, estimates[-1].id, (ages, catch), lines, list(dict.fromkeys(warnings)), {}, {"ages": spans}
    )


def _require_decline(ages: Array, catch: Array, peaks_last: bool) -> None:
    if peaks_last and len(ages) < 3:
        raise InputError(
            "The catch is rising up to the oldest age, so there are too few ages after the peak to give Z."
        )
    caught = catch > 0
    if caught.sum() < 3:
        raise InputError(
            "Too few ages: a catch curve needs at least 3 ages with a catch above 0. "
            f"The number of such ages is {caught.sum()}. Choose a wider range of ages."
        )
    (_, slope), _ = straight_line(ages[caught], np.log(catch[caught]))
    if slope > -1e-9:
        raise InputError(
            f"The catch is level or rising over ages {ages[0]:g} to {ages[-1]:g}, so it cannot give Z."
        )


def _regression(key: str, ages: Array, catch: Array, counted: bool, warnings: list[Notice]) -> _Fitted:
    """ln catch on age. The weights are the unweighted fit's predictions of ln catch, as in Smith et al. (2012)."""
    x, y = ages[catch > 0], np.log(catch[catch > 0])
    if len(x) < len(ages):
        message = "Ages with zero catch are left out of the regressions, which lowers their Z."
        warnings.append(Notice.note("fit", "catch_table", message))
    (intercept, slope), errors = straight_line(x, y)
    points = len(x)
    if key == "weighted_regression":
        weights = np.maximum(intercept + slope * x, 0)
        points = int(np.count_nonzero(weights))
        if points < (3 if counted else len(x)):
            raise InputError(
                "The weighted regression weights each age by the log of the fitted catch, and too few ages "
                "have a fitted catch above 1."
            )
        (intercept, slope), errors = straight_line(x, y, weights)
        if slope >= 0:
            raise InputError("The weighted line is rising.")
    if errors[1] < 1e-9:
        message = (
            "The catches lie exactly on a line, so the standard error says nothing about sampling error."
        )
        warnings.append(Notice("fit", "catch_table", message))
    return Rate.of(key, CATCH_ESTIMATORS[key], "z", -slope, errors[1], points - 2), (
        x,
        np.exp(intercept + slope * x),
    )


def _chapman_robson(ages: Array, catch: Array, step: float, counted: bool, warnings: list[Notice]) -> _Fitted:
    """With the bias correction and the overdispersion factor of Smith et al. (2012). The factor is at least 1."""
    if catch[0] == 0:
        raise InputError(f"Its first age, {ages[0]:g}, has no catch.")
    coded = ((ages - ages[0]) / step).round()
    n, total = catch.sum(), coded @ catch
    if counted:
        survival = total / (n + total - 1)
        z = -np.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    else:
        survival = total / (n + total)
        z = -np.log(survival)
    beyond = survival ** (coded[-1] + 1)
    if beyond > 0.01:
        cut = f"It needs all the old ages, but at this Z {beyond:.0%} of the fish would be older than the last age, {ages[-1]:g}"
        if beyond > 0.1:
            raise InputError(f"{cut}.")
        warnings.append(
            Notice(
                "fit",
                "last_age",
                f"Z from Chapman–Robson may be too high. {cut}.",
                level="warning" if beyond > 0.03 else "note",
            )
        )
    if len(gaps := np.setdiff1d(np.arange(coded[-1]), coded)):
        listed = first_few([f"{ages[0] + gap * step:g}" for gap in gaps])
        if (1 - survival) * (survival**gaps).sum() > 0.05:
            raise InputError(
                f"The method needs a row for every age, but there is no row for age {listed}. "
                "Enter a catch of 0 if no fish were caught."
            )
        message = f"There is no row for age {listed}; Chapman–Robson takes the catch there as 0."
        warnings.append(Notice.note("fit", "catch_table", message))
    expected = np.maximum(catch[0] * survival**coded, 1e-100)
    dispersion = ((catch - expected) ** 2 / expected).sum() / (len(ages) - 1)
    se = (1 - np.exp(-z)) / np.sqrt(n * np.exp(-z)) * np.sqrt(max(dispersion, 1) if counted else dispersion)
    rate = Rate.of(
        "chapman_robson",
        CATCH_ESTIMATORS["chapman_robson"],
        "z",
        z / step,
        se / step,
        None if counted else len(ages) - 1,
    )
    return rate, (ages, n * (1 - survival) * survival**coded)


def fit_sample(sample: Sample, choices: DirectChoices) -> Fit:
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
    """The check needs numbers of fish. Larger or raised catches are scaled to a sample of 2,000."""
    is_a_sample = (catch % 1 == 0).all() and catch.sum() <= 2000
    counts = catch if is_a_sample else (catch * 2000 / catch.sum()).round()
    if (plus_age := plus_group_age(np.repeat(ages, counts.astype(int)))) is None:
        return []
    text = (
        f"Age {plus_age:g} has many more fish than the ages before it, so it looks like a plus group. "
        "A plus group biases Z."
    )
    last = float(ages[ages < plus_age][-1])
    return [Notice("fit", "last_age", text, Remedy(f"end the fit at age {last:g}", "last_age", last))]
