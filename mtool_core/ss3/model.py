"""A model's life history and M, in mtool's terms."""

import math
from dataclasses import dataclass, field
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice, message_lists, noticed, ranked
from mtool_core.base.printing import printed
from mtool_core.inputs.life_history import INPUTS
from mtool_core.ss3 import control as c
from mtool_core.ss3.control import Biology, Control, Row, read_control
from mtool_core.ss3.data import Data, read_data
from mtool_core.ss3.files import Source, find_files

READ = ("linf", "k", "t0", "lm", "tm", "lw_a", "lw_b")
PRIOR_TYPES = ("none", "symmetric beta", "beta", "lognormal", "lognormal, bias-corrected", "gamma", "normal")
_AS_LINF = 999
TYPE_6 = (
    "Stock Synthesis 3.30.25 computes natM_type 6 wrongly (the sign of K), so its curve will differ from mtool's. "
    "Types 2 and 3 are right in every version."
)


@by_value
@dataclass(frozen=True)
class Sex:
    inputs: dict[str, float]  # t0 is in years since settlement, as the program reports it
    m: float | list[float] | None  # constant, at the reference age, at each break or at each age
    m_at_age: Array | None
    prior: dict[str, Any] | None  # of the first M row

    def to_dict(self) -> dict[str, Any]:
        at_age = None if self.m_at_age is None else self.m_at_age.tolist()
        return {name: self.inputs.get(name) for name in READ} | {
            "m": self.m,
            "m_at_age": at_age,
            "prior": self.prior,
        }


@by_value
@dataclass(frozen=True)
class Ss3Model:
    name: str  # of the control file
    data: Data
    control: Control = field(repr=False)
    sexes: dict[str, Sex]  # female, and male if there are two
    reads_par: bool
    warnings: list[Notice]

    def __repr__(self) -> str:
        table: dict[str, list[Any]] = {"sex": list(self.sexes)}
        table |= {name: [one.inputs.get(name) for one in self.sexes.values()] for name in READ}
        table["m"] = [one.m if not isinstance(one.m, list) else "by age" for one in self.sexes.values()]
        return printed(f"Stock Synthesis model {self.name}, in yr, cm and g", table, self.warnings)

    @property
    def m_type(self) -> int:
        return int(self.control.m_type.number)

    @property
    def ages(self) -> Array:
        """In years."""
        return np.arange(self.data.nages + 1.0) * self.data.step

    def inputs(self, sex: str) -> dict[str, float]:
        """With t0 on the model's own scale of age, which starts on 1 January."""
        inputs = dict(self.sexes[sex].inputs)
        if "t0" in inputs:
            inputs["t0"] += _settled(self.control, self.data)
        return inputs

    def to_dict(self) -> dict[str, Any]:
        return {
            "female": self.sexes["female"].to_dict(),
            "male": self.sexes["male"].to_dict() if "male" in self.sexes else None,
            "natm_type": self.m_type,
            "natm_ages": [value.number for value in _m_ages(self.control)],
            "nages": self.data.nages,
            "step": self.data.step,
            "years": list(self.data.years),
            "offset_approach": self.control.offsets,
            **message_lists(self.warnings),
        }


def read_model(source: Source | Ss3Model) -> Ss3Model:
    if isinstance(source, Ss3Model):
        return source
    files = find_files(source)
    data = read_data(files.data)
    control = read_control(files.control, data)
    said: list[str] = []
    sexes = sexes_of(control, data, said)
    if error := files.data.cut_short():
        said.append(error.text)
    if files.reads_par:
        said.append(
            "The starter file tells Stock Synthesis to read ss3.par, so the model ignores the values that mtool read "
            "from the control file. The fitted values are in control.ss_new."
        )
    elif not files.control.name.endswith("_new") and any(
        row.phase > 0 for one in control.groups for row in (*one.m, *one.growth)
    ):
        said.append(
            "The model estimates M or growth, so these may be starting values. The fitted values are in control.ss_new."
        )
    warnings = ranked([*noticed("reading", "", said, "warning"), *_cautions(control, data)])
    return Ss3Model(files.control.name, data, control, sexes, bool(files.reads_par), warnings)


def sexes_of(control: Control, data: Data, said: list[str]) -> dict[str, Sex]:
    """Those of the first growth pattern. What cannot be converted is added to `said`."""
    sexes = {}
    for group in (group for group in control.groups if group.pattern == 1):
        inputs, m = _inputs(control, data, group, said), _m(control, data, group)
        at_age = _m_at_age(control, data, group, m, inputs)
        sexes["male" if group.male else "female"] = Sex(inputs, m, at_age, _prior(control, group))
    return sexes


def _settled(control: Control, data: Data) -> float:
    """The age, on the model's scale, at which the first recruits settle."""
    month, age = control.settlements[0]
    return max(month - 1, 0) / 12 + age * data.step


def _m_ages(control: Control) -> list[c.Value]:
    m_type = control.m_type.number
    return (
        control.m_values[1:]
        if m_type == c.BREAKS
        else control.m_values
        if m_type in (c.LORENZEN, c.LORENZEN_MEAN)
        else []
    )


def _exp(value: float) -> float:
    return math.exp(min(value, 200))


def _resolved(control: Control, male: bool, rows: list[Row], females: list[float]) -> list[float]:
    if not male:
        return [row.init for row in rows]
    pairs = zip(rows, females, strict=True)
    if control.offsets == 1:
        return [female if row.is_tied else row.init for row, female in pairs]
    return [female * _exp(row.init) for row, female in pairs]


def _growth(control: Control, group: Biology) -> list[float]:
    return _resolved(
        control, group.male, group.growth[:3], [row.init for row in control.groups[0].growth[:3]]
    )


def _inputs(control: Control, data: Data, group: Biology, said: list[str]) -> dict[str, float]:
    found = {}
    if control.growth_model == 1:
        first, second, k = _growth(control, group)
        young, old = (age * data.step for age in control.growth_ages)
        with np.errstate(all="ignore"):
            linf = (
                second
                if control.growth_ages[1] == _AS_LINF
                else first + (second - first) / -np.expm1(-k * (old - young))
            )
            found = {"linf": linf, "k": k, "t0": young + np.log(1 - np.divide(first, linf)) / k}
    else:
        said.append(
            f"Growth was not read: model {control.growth_model} ({c.GROWTH_MODELS[control.growth_model]}) is not the von "
            "Bertalanffy curve, so its K is not k."
        )
    parts = [found, {"lw_a": 1000 * group.weight[0].init, "lw_b": group.weight[1].init}]
    if group.maturity and control.maturity_option in (1, 2):
        middle = group.maturity[0].init
        parts.append({"lm": middle} if control.maturity_option == 1 else {"tm": middle * data.step})
    elif group.maturity:
        said.append(
            f"Maturity was not read: this model (maturity option {control.maturity_option}) has no parameters for a "
            "maturity curve. Enter lm or tm yourself."
        )
    inputs: dict[str, float] = {}
    for part in parts:
        if all(math.isfinite(value) and value in INPUTS[name].bounds for name, value in part.items()):
            inputs |= {name: float(f"{value:.15g}") for name, value in part.items()}
        else:
            values = join(f"{name} {value:.4g}" for name, value in part.items())
            said.append(
                "These values were not read, because they are impossible for a fish: "
                f"the {'males' if group.male else 'females'}' {values}."
            )
    return inputs


def _m(control: Control, data: Data, group: Biology) -> float | list[float] | None:
    m_type = control.m_type.number
    if m_type in (c.AT_AGE, c.BY_SEASON):
        start = control.groups.index(group) * (data.nages + 1)
        return [value.number for value in control.m_values[start : start + data.nages + 1]]
    if m_type == c.MAUNDER:
        return None
    m = _resolved(control, group.male, group.m, [row.init for row in control.groups[0].m])
    if control.offsets == 1:  # the program takes any negative M to mean the females'
        m = [own if own >= 0 else row.init for own, row in zip(m, control.groups[0].m, strict=True)]
    if control.offsets == 3:
        m = list(accumulate((_exp(row.init) for row in group.m[1:]), mul, initial=m[0]))
    return m if m_type == c.BREAKS else m[0]


def _m_at_age(
    control: Control, data: Data, group: Biology, m: float | list[float] | None, inputs: dict[str, float]
) -> Array | None:
    ages, given = np.arange(data.nages + 1.0), [value.number for value in _m_ages(control)]
    if isinstance(m, list):
        return np.interp(ages - _settled(control, data) / data.step, given, m) if given else np.array(m)
    if m is None or not given:
        return None if m is None else np.full(len(ages), m)
    if "linf" not in inputs:
        return None

    def shape(steps: Array) -> Array:
        """At the middle of each step. Below the first growth age, length is a straight line from the smallest bin."""
        since, young = (
            np.maximum((steps + 0.5) * data.step - _settled(control, data), 0),
            control.growth_ages[0] * data.step,
        )
        length = inputs["linf"] * -np.expm1(-inputs["k"] * (since - inputs["t0"]))
        if young > 0 and data.smallest is not None:
            line = data.smallest + (_growth(control, group)[0] - data.smallest) * since / young
            length = np.where(since < young, line, length)
        return np.asarray(np.log1p(inputs["linf"] * np.expm1(inputs["k"] * data.step) / length))

    with np.errstate(all="ignore"):
        level = shape(np.arange(given[0], min(max(given), given[0] + 2000) + 1)).mean()
        curve = m * shape(ages) / level
    return curve if np.isfinite(curve).all() else None


def _prior(control: Control, group: Biology) -> dict[str, Any] | None:
    if not group.m or control.m_type.number == c.MAUNDER:
        return None
    low, high, _, centre, sd, kind, phase = (value.number for value in group.m[0].values[:7])
    return {
        "type": PRIOR_TYPES[max(int(kind), 0)],
        "prior": centre,
        "sd": sd,
        "low": low,
        "high": high,
        "estimated": phase > 0,
        "is_offset": group.male and control.offsets > 1,
    }


def _cautions(control: Control, data: Data) -> list[Notice]:
    notes, warnings = [], []
    first = [group for group in control.groups if group.pattern == 1]
    topics = {"m": "M", "growth": "growth", "weight": "length–weight", "maturity": "maturity"}
    if varying := [
        name for key, name in topics.items() if any(row.varies for one in first for row in getattr(one, key))
    ]:
        notes.append(f"In this model, {join(varying)} can change over time. mtool read the base values.")
    if len(first) < len(control.groups):
        notes.append(f"The model has {control.groups[-1].pattern} growth patterns. mtool read the first one.")
    if control.weight_at_age:
        warnings.append(
            "The model reads weight at age from a table, so it may not use its parameters for growth, maturity and "
            "weight. Check that they are real values."
        )
    if settled := _settled(control, data):
        notes.append(
            f"Recruits settle at age {settled:.3g}, and the model counts t0 from then. "
            "mtool added this age to t0, so that its ages match those of the model."
        )
    if data.predators:
        warnings.append(
            "The model has predator fleets, whose mortality is added to this M. "
            "A prior for total M would count predation twice."
        )
    if control.m_type.number == c.MAUNDER:
        notes.append("M was not read: natM_type 5 (Maunder's link to maturity) has no single value.")
    if control.m_type.number == c.LORENZEN_MEAN:
        warnings.append(TYPE_6)
    return noticed("reading", "", warnings, "warning") + noticed("reading", "", notes)


def require_growth(model: Ss3Model) -> None:
    if model.control.growth_model != 1:
        raise InputError(
            f"Stock Synthesis builds its Lorenzen curve from von Bertalanffy growth, and this model has "
            f"{c.GROWTH_MODELS[model.control.growth_model]}. Write M at age instead, with your own linf, k and t0."
        )
