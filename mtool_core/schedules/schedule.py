"""Build a stock's schedule: calculate the chosen curves, scale them, and explain every gap.

Scaling
-------
A curve f is scaled to a target M (1/yr) by

    M(x) = target · f(x) / level of f

where x is age or length. The level of a curve is its plain mean at the anchor, which `scaling.py` chooses.
If the model has an added term s (1/yr), such as senescence, only the rest of the curve is scaled:

    M(x) = (target − level of s) · f(x) / level of f + s(x)

The target is the user's, or else the median of the prior. In that case, the 2.5% and 97.5% points of the prior
give the two edges of a band in the same way. If such a point is below the level of s, the edge is s(x) alone.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, join, titled
from mtool_core.base.notices import Level, Notice
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.block import Block
from mtool_core.priors.prior import Prior
from mtool_core.schedules import caveats
from mtool_core.schedules.choices import OWN, CurveChoices
from mtool_core.schedules.curves import Curve, Schedule, gap_warnings, mean_curve
from mtool_core.schedules.fish import Life, lives_of, typical_life
from mtool_core.schedules.models import FITTABLE, MODELS, CurveModel, Parameters, resolve
from mtool_core.schedules.rates import POINTS_IN_A_MEAN, CurveRate
from mtool_core.schedules.scaling import MAX_CLASSES, Anchor, anchors_given, classes, find_anchor

MAX_WORK = 20_000_000  # values of M that one schedule may compute
_FIT_COST = 300  # a fit computes its curve about as often as this many parameter sets would
_FEWEST_LENGTH_STEPS = 12


class _ScalableCurve(NamedTuple):
    """The parts of the equation in the module's docstring."""

    shape: Array  # f(x) / level of f
    added: Array | float = 0  # s(x)
    added_level: float = 0

    def scaled_to(self, target: float) -> Array:
        return self.shape * max(target - self.added_level, 0) + self.added


class Scheduler:
    """The builder of one stock's curves.

    Attributes
    ----------
    choices
        The user's choices.
    prior
        A function that returns the prior or posterior for M. It is called only if a curve is scaled to it.
    lives
        The stock's parameter sets.
    typical
        The median of each input over those sets.
    warnings
        The warnings and notes so far.
    step
        The width of an age class (yr).
    """

    def __init__(self, block: Block, choices: CurveChoices, prior: Callable[[], Prior]) -> None:
        self.choices = choices
        self.prior = prior
        self.lives = lives_of(block)
        self.typical = typical_life(block)
        self.warnings: list[Notice] = []
        self.step = choices.step or self._default_step()

    def schedule(self, x: Array | None = None) -> Schedule:
        """Return the schedule at the ages or lengths `x`, or by default at those of the choices.

        `x` only selects points. It changes neither the width of a class nor the scaling.
        """
        if not self.choices.model:
            raise InputError("Choose at least one model of M at age.")
        self._check_parameter_names()
        if x is None:
            x = self.lengths() if self.choices.axis == "length" else self.ages()
        self._check_work(len(x))

        curves, reasons, remedies = self._chosen_curves(x)
        skipped = {model_id: _grouped_by_reason({model_id: reason}) for model_id, reason in reasons.items()}
        main = curves[0]
        if self.choices.mean and len(curves) > 1:
            main = mean_curve(curves)
            if np.isnan(main.m).all():
                raise InputError(
                    f"There is no {self.choices.axis} at which all the chosen curves give an M, so mtool cannot calculate "
                    "their mean. Choose other curves."
                )
            curves.append(main)
        if skipped:
            text = " ".join(
                [
                    f"mtool could not calculate {len(skipped)} of the {len(self.choices.model)} curves that you chose. "
                    f"The curve that it exports is “{main.name}”.",
                    _grouped_by_reason(reasons),
                ]
            )
            self.warnings.append(Notice("unused", "model", text, *remedies))
        self._warn_about_curves(curves, main, x)
        warnings = list(dict.fromkeys(self.warnings))
        return Schedule(self.choices.axis, x, self.step, curves, main, skipped, warnings, self.typical)

    def ages(self) -> Array:
        """Return the age (yr) at which each class begins. By default they run from 0 to tmax."""
        if self.choices.ages:
            first, last = self.choices.ages
        elif "tmax" in self.typical:
            first, last = 0, self.typical["tmax"]
        else:
            raise InputError(
                "M at age needs tmax, or a range of ages such as 1-28.",
                Remedy("give the range of ages", "ages"),
            )
        return classes(first, last, self.step, origin=first)

    def lengths(self) -> Array:
        """Return the lengths (cm), in steps of a power of ten. By default they run from 10% to 98% of linf."""
        if self.choices.lengths:
            first, last = self.choices.lengths
            origin = first
        elif "linf" in self.typical:
            first, last = 0.1 * self.typical["linf"], 0.98 * self.typical["linf"]
            origin = 0
        else:
            raise InputError("M at length needs linf, or a range of lengths such as 10-60.")
        length_range = max(last - first, 1e-3)  # a range of 0 has no logarithm
        step = 10.0 ** math.floor(math.log10(length_range / _FEWEST_LENGTH_STEPS))
        lengths = classes(first, last, step, origin)
        if not len(lengths):
            raise InputError(f"linf ({self.typical['linf']:g} cm) is too small for M at length. Is it in cm?")
        return lengths

    def curve(self, model: CurveModel, x: Array, axis: str) -> Curve:
        """Return one model's curve at the ages or lengths `x`, scaled if the model or the choices require it."""
        rate = self._rate(model)
        m = rate.along(axis, x)
        reasons = [
            caveats.why_undefined(rate, point, axis) if math.isnan(value) else ""
            for point, value in zip(x, m, strict=True)
        ]
        if np.isnan(m).all():
            raise InputError(f"gives no M at any {axis} that you chose: {reasons[0]}")
        self.warnings += caveats.outside_fit(rate, x, axis)
        _, parameters = rate.sets[0]
        curve = Curve(model.id, model.name, m, reasons, parameters=parameters, min_length=rate.min_length)
        if axis == "age":
            curve = replace(curve, explodes_at=caveats.exploding_class(rate, x, m))
        if self._is_scaled(model):
            return self._scaled(curve, rate, x, axis)
        self._note_ignored_target(model)
        return curve

    def _chosen_curves(self, x: Array) -> tuple[list[Curve], dict[str, str], list[Remedy]]:
        """Return the curves that can be calculated, the reason for each that cannot, and the remedies for those.

        A reason follows the curve's name in a sentence, as in "needs lm or tm".
        """
        curves, reasons = [], {}
        remedies: list[Remedy] = []
        for model_id in self.choices.model:
            model = MODELS[model_id]
            try:
                curves.append(self.curve(model, x, self.choices.axis))
            except InputError as error:
                reasons[model_id] = error.text.rstrip(".")
                remedies += error.remedies
        remedies = list(dict.fromkeys(remedies))
        if not curves:
            raise InputError(_grouped_by_reason(reasons), *remedies)
        return curves, reasons, remedies

    def _models_involved(self) -> list[CurveModel]:
        """Return the chosen models, and the model to which Caddy and Siler are to be fitted."""
        model_ids = (*self.choices.model, self.choices.fit_to)
        return [MODELS[model_id] for model_id in model_ids if model_id in MODELS]

    def _default_step(self) -> float:
        tmax = self.typical.get("tmax", 1)
        if tmax >= 1:
            return 1
        step, name = (1 / 12, "month") if tmax >= 0.25 else (1 / 52, "week")
        message = f"tmax is below one year, so ages go in steps of a {name}. M is still per year."
        self.warnings.append(Notice.note("curve", "step", message))
        return step

    # A model's parameters

    def _rate(self, model: CurveModel) -> CurveRate:
        """Return the model with its typed, fitted or default parameters."""
        typed = self._typed_parameters(model)
        can_be_fitted = model.id in FITTABLE and self.choices.fit_to not in ("", model.id)
        if can_be_fitted and len(typed) < len(model.parameters):
            typed = self._fitted_parameters(model, typed)
        timing, step = self._timing_and_step(model)
        min_length = self.choices.min_length if model.follows_growth else None
        rate = CurveRate(model, [], timing, step, min_length)
        sets, errors = self._usable_sets(rate, typed)

        first_life, first_parameters = sets[0]
        self.warnings += caveats.assumptions(model, first_life, first_parameters, typed)
        if len(self.lives) > 1:
            if len(sets) == 1:
                message = (
                    f"You gave {len(self.lives)} sets of input values, but the curve “{model.name}” could be "
                    "calculated for only one of them."
                )
            else:
                message = f"The curve “{model.name}” is the mean of {len(sets)} curves, one for each set of input values."
            if errors:
                number = min(errors)
                message += f" Set {number} was left out, because the curve {errors[number].text.rstrip('.')}."
            self.warnings.append(Notice.note("curve", "model", message))
        return replace(rate, sets=sets)

    def _typed_parameters(self, model: CurveModel) -> Parameters:
        """Return the values that the user gave for this model, as in `siler.a3`, or with a bare name, as in `a3`.

        A bare name does not switch on a model's added term if another of the models requires that parameter.
        """
        user_values = self.choices.params
        required_names: set[str] = set()
        for involved in self._models_involved():
            required_names.update(
                name for name, parameter in involved.parameters.items() if not parameter.optional
            )
        typed = {}
        for name, parameter in model.parameters.items():
            full_name = f"{model.id}.{name}"
            is_for_another_model = parameter.optional and name in required_names
            if full_name in user_values:
                typed[name] = user_values[full_name]
            elif name in user_values and not is_for_another_model:
                typed[name] = user_values[name]
        return typed

    def _fitted_parameters(self, model: CurveModel, typed: Parameters) -> Parameters:
        from mtool_core.schedules import fitting  # the table reader is slow to import

        if self.choices.fit_to == OWN:
            source = "your own values"
            ages, m = fitting.read_own_curve(self.choices.own_curve)
        else:
            source_model = MODELS[self.choices.fit_to]
            source, ages = titled(source_model.name), self.ages()
            try:
                m = self.curve(source_model, ages, "age").m
            except InputError as error:
                raise InputError(f"cannot be fitted, because the curve {source} {error.text}") from None
        values, log_rmse = fitting.fit(model, ages, m, typed, self.choices.timing, self.step)
        listed = ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
        message = (
            f"mtool fitted the curve “{model.name}” to {source}, which gave the parameters {listed}. "
            f"M from the fitted curve typically differs from the original M by {math.expm1(log_rmse):.1%}."
        )
        self.warnings.append(Notice.note("curve", "fit_to", message))
        return values

    def _timing_and_step(self, model: CurveModel) -> tuple[str, float]:
        if model.id != "lorenzen_ss3":
            return self.choices.timing, self.step
        if self.choices.timing != "mid" or self.step != 1:
            message = (
                f"The curve “{model.name}” always gives the mean M over one whole year of age. "
                "So two of your choices do not affect this curve: the age step, and the timing (the point in each age "
                "class at which M is calculated)."
            )
            self.warnings.append(Notice.note("unused", "timing", message))
        return "mid", 1

    def _usable_sets(
        self, rate: CurveRate, typed: Parameters
    ) -> tuple[list[tuple[Life, Parameters]], dict[int, InputError]]:
        """Return the parameter sets that have what the model needs, and the error of each other set by its number.

        If no set is usable, raise the first set's error.
        """
        sets, errors = [], {}
        for number, life in enumerate(self.lives, start=1):
            try:
                candidate = (life, resolve(rate.model, life, typed))
                # A trial at one point raises an error if an input is missing.
                replace(rate, sets=[candidate]).along(self.choices.axis, np.ones(1))
            except InputError as error:
                errors[number] = error
            else:
                sets.append(candidate)
        if not sets:
            raise errors[1]
        return sets, errors

    # Scaling

    def _user_asked_for_scaling(self) -> bool:
        return self.choices.target_m is not None or bool(anchors_given(self.choices))

    def _is_scaled(self, model: CurveModel) -> bool:
        """Check whether to scale a model's curve.

        A model that predicts its own level of M keeps it, unless the user chose to scale every curve,
        or gave a target or an anchor that no other model needs.
        """
        if model.relative or self.choices.scale_all:
            return True
        if not self._user_asked_for_scaling():
            return False
        model_ids = list(self.choices.model)
        if self.choices.fit_to in MODELS and any(model_id in FITTABLE for model_id in model_ids):
            model_ids.append(self.choices.fit_to)
        return not any(MODELS[model_id].relative for model_id in model_ids)

    def _note_ignored_target(self, model: CurveModel) -> None:
        """Tell the user that a curve was not scaled as asked, unless it is fitted to another model's curve."""
        follows_another_curve = model.id in FITTABLE and self.choices.fit_to in MODELS
        if self._user_asked_for_scaling() and not follows_another_curve:
            message = (
                f"The curve “{model.name}” predicts its own level of M, so it was not scaled to the target M."
            )
            remedy = Remedy("scale every curve", "scale_all", True)
            self.warnings.append(Notice.note("curve", "scale_all", message, remedy))

    def _anchor(self, model: CurveModel) -> Anchor | None:
        """Return where the curve must equal the target, or None if it is already a multiple of the target."""
        user_chose_anchor = bool(anchors_given(self.choices))
        if model.id == "constant" or (model.id == "brodziak" and not user_chose_anchor):
            return None
        anchor = find_anchor(self.choices, self.typical, self.step)
        if user_chose_anchor:
            self.warnings += caveats.beyond_tmax(anchor, self.lives)
        return anchor

    def _scaled(self, curve: Curve, rate: CurveRate, x: Array, axis: str) -> Curve:
        anchor = self._anchor(rate.model)
        scalable = _scalable(curve.m, rate, x, axis, anchor)
        target = self.choices.target_m
        if target is None:
            try:
                prior = self.prior()
            except InputError as error:
                raise error.within("needs the prior to set its level, unless you give a target M. ") from None
            target = prior.median
            low, high = scalable.scaled_to(prior.q025), scalable.scaled_to(prior.q975)
            curve = replace(curve, low=low, high=high, target_of=prior.kind)
        if target <= scalable.added_level:
            raise InputError(
                f"has a senescent M of {scalable.added_level:.3g} {anchor}, but that must be below the target M "
                f"({target:.3g}). Lower the senescent M, or raise the target"
            )
        return replace(curve, m=scalable.scaled_to(target), target=target, anchor=anchor)

    # Checks and messages

    def _check_parameter_names(self) -> None:
        models = self._models_involved()
        for name in self.choices.params:
            if "." not in name and not any(name in model.parameters for model in models):
                names = join((f"the curve “{model.name}”" for model in models), "or")
                raise InputError(f"There is no parameter {name} in {names}. Check its name, or remove it.")

    def _check_work(self, n_points: int) -> None:
        """Refuse a schedule that would take too long, before any of it is calculated."""
        choices = self.choices
        first, last = choices.scale_ages or (0, self.typical.get("tmax", 0))
        n_scaling_classes = min(round((last - first) / self.step), MAX_CLASSES)
        n_classes = max(n_points, n_scaling_classes)
        n_fits = sum(model_id in FITTABLE for model_id in choices.model) if choices.fit_to else 0
        n_curves = len(self.lives) * (len(choices.model) + n_fits) + n_fits * _FIT_COST
        points_in_a_class = POINTS_IN_A_MEAN if choices.timing == "mean" else 1
        work = n_curves * n_classes * points_in_a_class
        if work > MAX_WORK:
            raise InputError(
                f"This calculation is too large. It needs {work / 1e6:,.0f} million values of M, and the limit is "
                f"{MAX_WORK / 1e6:.0f} million. You asked for {counted(len(choices.model), 'curve')}, "
                f"{counted(len(self.lives), 'set')} of inputs and {n_classes:,} age or length classes. Reduce one of these. "
                "It also helps to calculate M at the middle of each class, instead of its mean over the class."
            )

    def _warn_about_curves(self, curves: list[Curve], main: Curve, x: Array) -> None:
        for curve in curves:
            if curve.id != "mean":
                self.warnings += self._gaps(curve, x, is_in_use=curve is main or main.id == "mean")
        self.warnings += caveats.explosion(curves, x, self.typical)
        if self.choices.min_length and not any(model.follows_growth for model in self._models_involved()):
            message = (
                "You chose a smallest length, below which M is constant. "
                "This has no effect, because the chosen curves do not depend on length."
            )
            self.warnings.append(Notice.note("unused", "min_length", message))

    def _gaps(self, curve: Curve, x: Array, is_in_use: bool) -> list[Notice]:
        """Return messages on where a curve has no value. They are only notes if the curve is not in use."""
        remedies = []
        if self.choices.axis == "age" and np.isnan(curve.m[0]) and x[0] <= self.typical.get("t0", -math.inf):
            remedies = caveats.young_remedies(self.typical, float(x[-1]))
        level: Level = "warning" if is_in_use else "note"
        return [
            Notice(gap.kind, gap.field, gap, *remedies, level=level)
            for gap in gap_warnings(curve, x, self.choices.axis)
        ]


def _scalable(m: Array, rate: CurveRate, x: Array, axis: str, anchor: Anchor | None) -> _ScalableCurve:
    """Divide a curve by its level, and calculate the model's added term if the user gave its parameters."""
    if anchor is None:
        return _ScalableCurve(m)
    shape = m / anchor.level(rate)
    model = rate.model
    _, parameters = rate.sets[0]
    if model.added is None or not all(name in parameters for name in model.parameters):
        return _ScalableCurve(shape)
    added_rate = replace(rate, model=replace(model, rate=model.added), min_length=None)
    return _ScalableCurve(shape, added_rate.along(axis, x), anchor.level(added_rate))


def by_first_age(
    block: Block, choices: CurveChoices, prior: Callable[[], Prior], base: Schedule
) -> dict[float, Curve]:
    """Return the main curve of `base` for up to five choices of the first age of scaling, by that age (yr).

    This shows how much that choice matters. The result is empty unless the curve is scaled over a range of ages.
    """
    anchor = base.main.anchor
    if anchor is None or anchor.ages is None or len(anchor.ages) < 2:
        return {}
    first_age, last_age = anchor.ages[0], anchor.ages[-1]
    ages = classes(0, last_age, base.step, origin=first_age)
    current = int(np.searchsorted(ages, first_age - 1e-9))
    earlier = current // 2
    later = min(current + max(current // 2, 2), len(ages) - 1)
    curves = {}
    for index in sorted({0, 1, earlier, current, later}):
        changed_choices = replace(choices, scale_ages=(ages[index], last_age))
        try:
            main = Scheduler(block, changed_choices, prior).schedule().main
        except InputError:
            continue  # the curve is undefined at that first age, so there is nothing to compare
        if main.name == base.main.name:
            curves[float(ages[index])] = main
    return curves


def _grouped_by_reason(reasons: dict[str, str]) -> str:
    """Return why the curves were skipped. Curves with the same reason share one sentence."""
    names_by_reason: dict[str, list[str]] = {}
    for model_id, reason in reasons.items():
        names_by_reason.setdefault(reason, []).append(titled(MODELS[model_id].name))
    sentences = []
    for reason, names in names_by_reason.items():
        subject = "The curve" if len(names) == 1 else "Each of the curves"
        sentences.append(f"{subject} {join(names)} {reason}.")
    return " ".join(sentences)
