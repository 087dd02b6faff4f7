"""Building a stock's schedule: the chosen curves, scaled, with a band and a reason for every gap."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted, join
from mtool_core.base.notices import Level, Notice
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.block import Block
from mtool_core.priors.prior import Prior
from mtool_core.schedules import caveats
from mtool_core.schedules.choices import OWN, CurveChoices
from mtool_core.schedules.curves import Curve, Schedule, gap_warnings, mean_curve
from mtool_core.schedules.fish import lives_of, typical_life
from mtool_core.schedules.models import FITTABLE, MODELS, CurveModel, Parameters, resolve
from mtool_core.schedules.rates import POINTS_IN_A_MEAN, CurveRate
from mtool_core.schedules.scaling import MAX_CLASSES, Anchor, anchors_given, classes, find_anchor

MAX_WORK = 20_000_000  # values of M that one schedule may compute
_FIT_COST = 300  # a fit computes its curve about as often as this many parameter sets would


class Scheduler:
    """Builds the curves of one stock. `prior` is called only if a curve is scaled to it."""

    def __init__(self, block: Block, choices: CurveChoices, prior: Callable[[], Prior]) -> None:
        self.choices, self.prior = choices, prior
        self.lives = lives_of(block)
        self.typical = typical_life(block)
        self.warnings: list[Notice] = []
        self.step = choices.step or self._default_step()

    def schedule(self, x: Array | None = None) -> Schedule:
        """`x` picks the ages or lengths. M at each is what it is among all of them."""
        if not self.choices.model:
            raise InputError("Choose at least one model of M at age.")
        self._check_parameters()
        if x is None:
            x = self.lengths() if self.choices.axis == "length" else self.ages()
        self._check_work(len(x))
        curves, skipped = [], {}
        remedies: list[Remedy] = []
        for key in self.choices.model:
            try:
                curves.append(self.curve(MODELS[key], x, self.choices.axis))
            except InputError as error:
                skipped[key] = f"{MODELS[key].name} {error.text.rstrip('.')}."
                remedies += error.remedies
        if not curves:
            raise InputError(" ".join(skipped.values()), *dict.fromkeys(remedies))
        main = curves[0]
        if self.choices.mean and len(curves) > 1:
            curves.append(main := mean_curve(curves))
            if np.isnan(main.m).all():
                raise InputError(
                    f"The chosen curves have no {self.choices.axis} at which all are defined, so they have no mean."
                )
        if skipped:
            text = " ".join([*skipped.values(), f"The curve “{main.name}” is used instead."])
            self.warnings.append(Notice("unused", "model", text, *dict.fromkeys(remedies)))
        for curve in curves:
            if curve.id != "mean":
                self.warnings += self._gaps(curve, x, is_in_use=curve is main or main.id == "mean")
        self.warnings += caveats.explosion(curves, x, self.typical)
        if self.choices.min_length and not any(MODELS[key].follows_growth for key in self._models()):
            message = "The smallest length has no effect on a curve that ignores length."
            self.warnings.append(Notice.note("unused", "min_length", message))
        warnings = list(dict.fromkeys(self.warnings))
        return Schedule(self.choices.axis, x, self.step, curves, main, skipped, warnings, self.typical)

    def ages(self) -> Array:
        if not self.choices.ages and "tmax" not in self.typical:
            raise InputError("M at age needs tmax, or a range of ages such as 1-28.")
        first, last = self.choices.ages or (0, self.typical["tmax"])
        return classes(first, last, self.step, first)

    def lengths(self) -> Array:
        if not self.choices.lengths and "linf" not in self.typical:
            raise InputError("M at length needs linf, or a range of lengths such as 10-60.")
        first, last = self.choices.lengths or (0.1 * self.typical["linf"], 0.98 * self.typical["linf"])
        step = 10.0 ** math.floor(math.log10(max(last - first, 1e-3) / 12))
        if not len(lengths := classes(first, last, step, first if self.choices.lengths else 0)):
            raise InputError(f"linf ({self.typical['linf']:g} cm) is too small for M at length. Is it in cm?")
        return lengths

    def curve(self, model: CurveModel, x: Array, axis: str) -> Curve:
        rate = self._rate(model)
        m = rate.at_lengths(x) if axis == "length" else rate.at_ages(x)
        reasons = [
            caveats.why_undefined(rate, at, axis) if math.isnan(value) else ""
            for at, value in zip(x, m, strict=True)
        ]
        if np.isnan(m).all():
            raise InputError(f"is undefined at every {axis} asked for: {reasons[0]}")
        self.warnings += caveats.outside_fit(rate, x, axis)
        curve = Curve(
            model.id, model.name, m, reasons, parameters=rate.sets[0][1], min_length=rate.min_length
        )
        if axis == "age":
            curve = replace(curve, explodes_at=caveats.exploding_class(rate, x, m))
        if not self._is_scaled(model):
            return curve
        # These two are already multiples of the target, unless the user says where to scale them.
        anchored = model.id != "constant" and (model.id != "brodziak" or anchors_given(self.choices))
        anchor = find_anchor(self.choices, self.typical, self.step) if anchored else None
        self.warnings += caveats.beyond_tmax(anchor, self.lives) if anchors_given(self.choices) else []
        shape = m / anchor.level(rate) if anchor else m
        added, level = self._added(rate, x, axis, anchor)

        def scaled(target: float, is_end: bool = False) -> Array:
            if target <= level and not is_end:
                raise InputError(
                    f"has a senescent M of {level:.3g} {anchor}, which is not below the target, {target:.3g}"
                )
            return shape * max(target - level, 0) + added

        if (target := self.choices.target_m) is not None:
            return replace(curve, m=scaled(target), target=target, anchor=anchor)
        try:
            prior = self.prior()
        except InputError as error:
            raise InputError(f"needs a target M or a prior to be scaled to. {error.text}") from None
        low, high = scaled(prior.q025, is_end=True), scaled(prior.q975, is_end=True)
        return replace(
            curve,
            m=scaled(prior.median),
            target=prior.median,
            anchor=anchor,
            low=low,
            high=high,
            target_of=prior.kind,
        )

    def _added(
        self, rate: CurveRate, x: Array, axis: str, anchor: Anchor | None
    ) -> tuple[Array | float, float]:
        """A model's added term, if its parameters are given, and that term's level where the curve is scaled."""
        model = rate.model
        if not (model.added and anchor and model.parameters.keys() <= rate.sets[0][1].keys()):
            return 0, 0
        term = replace(rate, model=replace(model, rate=model.added), min_length=None)
        return term.at_lengths(x) if axis == "length" else term.at_ages(x), anchor.level(term)

    def _is_scaled(self, model: CurveModel) -> bool:
        """A curve with a level of its own keeps it, unless the user's target or range can be meant for no other."""
        choices = self.choices
        if model.relative or choices.scale_all:
            return True
        if choices.target_m is None and not anchors_given(choices):
            return False
        source = [choices.fit_to] if any(key in FITTABLE for key in choices.model) else []
        if not any(MODELS[key].relative for key in (*choices.model, *source) if key in MODELS):
            return True
        if not (model.id in FITTABLE and choices.fit_to in MODELS):
            message = f"{model.name} gives absolute values of M, so it was not scaled to the target M."
            self.warnings.append(
                Notice.note("curve", "scale_all", message, Remedy("scale every curve", "scale_all", True))
            )
        return False

    def _gaps(self, curve: Curve, x: Array, is_in_use: bool) -> list[Notice]:
        """Where a curve has no value. That is a warning only for the curve that is exported."""
        remedies = []
        if self.choices.axis == "age" and np.isnan(curve.m[0]) and x[0] <= self.typical.get("t0", -math.inf):
            remedies = caveats.young_remedies(self.typical, float(x[-1]))
        level: Level = "warning" if is_in_use else "note"
        return [
            Notice(gap.kind, gap.field, gap, *remedies, level=level)
            for gap in gap_warnings(curve, x, self.choices.axis)
        ]

    def _default_step(self) -> float:
        tmax = self.typical.get("tmax", 1)
        if tmax >= 1:
            return 1
        step, name = (1 / 12, "month") if tmax >= 0.25 else (1 / 52, "week")
        message = f"tmax is below one year, so ages go in steps of a {name}. M is still per year."
        self.warnings.append(Notice.note("curve", "step", message))
        return step

    def _models(self) -> list[str]:
        return [key for key in (*self.choices.model, self.choices.fit_to) if key in MODELS]

    def _check_work(self, classes: int) -> None:
        choices = self.choices
        first, last = choices.scale_ages or (0, self.typical.get("tmax", 0))
        ages = max(classes, min(round((last - first) / self.step), MAX_CLASSES))  # scaling has its own
        fits = sum(key in FITTABLE for key in choices.model) if choices.fit_to else 0
        points = POINTS_IN_A_MEAN if choices.timing == "mean" else 1
        work = (len(self.lives) * (len(choices.model) + fits) + fits * _FIT_COST) * ages * points
        if work > MAX_WORK:
            raise InputError(
                f"This asks for {work / 1e6:,.0f} million values of M, and the limit is {MAX_WORK / 1e6:.0f} million: "
                f"{counted(len(self.lives), 'parameter set')} by {counted(len(choices.model), 'model')} by "
                f"{ages:,} classes by {counted(points, 'point')} in each. Use fewer sets or models, a longer step, "
                "or the middle of each age."
            )

    def _check_parameters(self) -> None:
        models = [MODELS[key] for key in self._models()]
        for key in self.choices.params:
            if "." not in key and not any(key in model.parameters for model in models):
                raise InputError(f"{join(model.name for model in models)} has no parameter {key}.")

    def _typed(self, model: CurveModel) -> Parameters:
        params = self.choices.params
        # A bare name is not for an added term if another of the models needs it.
        needed = {
            name
            for key in self._models()
            for name, item in MODELS[key].parameters.items()
            if not item.optional
        }
        typed = {
            name: params.get(
                f"{model.id}.{name}", None if item.optional and name in needed else params.get(name)
            )
            for name, item in model.parameters.items()
        }
        return {name: value for name, value in typed.items() if value is not None}

    def _rate(self, model: CurveModel) -> CurveRate:
        typed = self._typed(model)
        timing, step = self.choices.timing, self.step
        if (
            model.id in FITTABLE
            and self.choices.fit_to not in ("", model.id)
            and len(typed) < len(model.parameters)
        ):
            typed = self._fit(model, typed)
        if model.id == "lorenzen_ss3":
            if timing != "mid" or step != 1:
                message = (
                    f"{model.name} always gives the mean over a whole year. "
                    "The choices of timing and age step do not affect this curve."
                )
                self.warnings.append(Notice.note("unused", "timing", message))
            timing, step = "mid", 1
        min_length = self.choices.min_length if model.follows_growth else None
        sets, problem = [], None
        for life in self.lives:
            try:
                candidate = CurveRate(model, [(life, resolve(model, life, typed))], timing, step, min_length)
                (candidate.at_lengths if self.choices.axis == "length" else candidate.at_ages)(np.ones(1))
                sets += candidate.sets
            except InputError as error:
                problem = problem or error
        if problem and not sets:
            raise problem
        self.warnings += caveats.assumptions(model, *sets[0], typed)
        if len(self.lives) > 1:
            message = f"{model.name} is the mean of the curves of {len(sets)} parameter sets."
            if len(sets) == 1:
                message = f"{model.name} gives a curve for only 1 of the {len(self.lives)} parameter sets."
            self.warnings.append(Notice.note("curve", "model", message))
        return CurveRate(model, sets, timing, step, min_length)

    def _fit(self, model: CurveModel, typed: Parameters) -> Parameters:
        from mtool_core.schedules import fitting  # the table reader is slow to import

        if self.choices.fit_to == OWN:
            source, (ages, m) = "your own values", fitting.read_own_curve(self.choices.own_curve)
        else:
            other, ages = MODELS[self.choices.fit_to], self.ages()
            try:
                source, m = other.name, self.curve(other, ages, "age").m
            except InputError as error:
                raise InputError(f"cannot be fitted: {other.name} {error.text}") from None
        values, error_log = fitting.fit(model, ages, m, typed, self.choices.timing, self.step)
        fitted = ", ".join(f"{name} {value:.4g}" for name, value in values.items())
        message = f"{model.name} fitted to {source}: {fitted}. The typical error of the fit is {math.expm1(error_log):.1%}."
        self.warnings.append(Notice.note("curve", "fit_to", message))
        return values


def by_first_age(
    block: Block, choices: CurveChoices, prior: Callable[[], Prior], base: Schedule
) -> dict[float, Curve]:
    """The main curve when the range that it is scaled over starts at other ages."""
    if base.main.anchor is None or (ages := base.main.anchor.ages) is None or len(ages) < 2:
        return {}
    grid = classes(0, ages[-1], base.step, ages[0])
    place = int(np.searchsorted(grid, ages[0] - 1e-9))
    curves = {}
    for at in sorted({0, 1, place // 2, place, min(place + max(place // 2, 2), len(grid) - 1)}):
        changed = replace(choices, scale_ages=(grid[at], ages[-1]))
        try:
            main = Scheduler(block, changed, prior).schedule().main
        except InputError:
            continue  # it is undefined at that first age, so there is nothing to compare
        if main.name == base.main.name:
            curves[float(grid[at])] = main
    return curves
