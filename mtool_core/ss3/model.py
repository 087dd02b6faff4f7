"""A Stock Synthesis model's life history and M in mtool's terms, with the messages on how they were read."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice, message_lists, noticed, ranked
from mtool_core.base.printing import printed
from mtool_core.ss3 import mortality
from mtool_core.ss3.control import (
    GROWTH_MODELS,
    LORENZEN_MEAN,
    MAUNDER,
    NO_OFFSETS,
    VON_BERTALANFFY,
    Biology,
    Control,
    Row,
    read_control,
)
from mtool_core.ss3.data import Data, read_data
from mtool_core.ss3.files import Files, Source, find_files
from mtool_core.ss3.life_history import inputs_of, settlement_age

# The inputs that a model can give.
READ = ("linf", "k", "t0", "lm", "tm", "lw_a", "lw_b")
# The meaning of PR_type 0 to 6.
PRIOR_TYPES = ("none", "symmetric beta", "beta", "lognormal", "lognormal, bias-corrected", "gamma", "normal")
TYPE_6 = (
    "This file uses natM_type 6, which Stock Synthesis 3.30.25 computes wrongly (K has the wrong sign). "
    "The M in Stock Synthesis will differ from mtool's. natM_type 2 and 3 are right in every version."
)


@by_value
@dataclass(frozen=True)
class Sex:
    """The life history and M of one sex of a Stock Synthesis model, with offsets applied.

    Attributes
    ----------
    inputs
        Those of these that could be read: linf (cm), k (1/yr), t0 (yr), lm (cm) or tm (yr), and lw_a and lw_b (for g
        and cm). Males have no lm or tm. t0 counts from settlement, as in the program's report.
    m
        M (1/yr) as the model states it. For natM_type 0 it is the constant, for 2 the value at the reference age, and
        for 6 the mean over the reference ages. It is a list by break for type 1, a list by age for 3 and 4, and None
        for 5.
    m_at_age
        M (1/yr) at each of `Ss3Model.ages`, without seasons or predators. It is None for natM_type 5, and for a
        Lorenzen curve that cannot be worked out, as when growth could not be read.
    prior
        The prior on the first NatM line, as it stands in the file. It is None for natM_type 3, 4 and 5. Its keys are
        `type` (PR_type, in words), `prior` (PRIOR), `sd` (PR_SD), `low` (LO), `high` (HI), `estimated` (whether PHASE
        is positive) and `is_offset` (whether the line is for ln(male M / female M), and not for M). In a lognormal
        prior, `prior` and `sd` are the mean and SD of ln M.
    """

    inputs: dict[str, float]
    m: float | list[float] | None
    m_at_age: Array | None
    prior: dict[str, Any] | None

    def to_dict(self) -> dict[str, Any]:
        """Return each input, `m`, `m_at_age` and `prior` as plain values for JSON. What was not read is None."""
        inputs = {name: self.inputs.get(name) for name in READ}
        m_at_age = None if self.m_at_age is None else self.m_at_age.tolist()
        return inputs | {"m": self.m, "m_at_age": m_at_age, "prior": self.prior}


@by_value
@dataclass(frozen=True)
class Ss3Model:
    """The life history and natural mortality of a Stock Synthesis 3.30 model, as `read_ss3` returns them.

    Give it to `analyse(ss3=...)` to use its life history, or to `write_ss3` to put a new M in its control file. No file
    of a model holds tmax, so give that yourself: Nages is only a plus group.

    The values are the INIT values of the control file, which may be starting values. For the fitted values, read the
    file `control.ss_new`. mtool reads the first growth pattern, and the base value of a parameter that varies in time.

    Attributes
    ----------
    name : str
        The name of the control file.
    data : Data
        The model's dimensions, such as `years`, `sexes`, `nages` and `step` (the model's time step, in years).
    control : Control
        The settings and parameter lines of the control file, before any conversion.
    sexes : dict of Sex
        The life history and M under "female", and under "male" if there are two sexes. One sex counts as "female".
    reads_par : bool
        Whether the starter file tells the program to read ss3.par. If so, the program ignores the values read here.
    warnings : list of Notice
        What could not be read or needs a check, the most serious first.

    Examples
    --------
    >>> import mtool_core as mt
    >>> model = mt.read_ss3("examples/model")
    >>> model.m_type, model.data.nages
    (0, 12)
    >>> model.sexes["female"].inputs["linf"], model.sexes["male"].inputs["linf"]
    (60.0, 50.0)
    >>> model.sexes["female"].m, model.sexes["male"].m
    (0.2, 0.25)
    """

    name: str
    data: Data
    control: Control = field(repr=False)
    sexes: dict[str, Sex]
    reads_par: bool
    warnings: list[Notice]

    def __repr__(self) -> str:
        sexes = self.sexes.values()
        table: dict[str, list[Any]] = {"sex": list(self.sexes)}
        for name in READ:
            table[name] = [sex.inputs.get(name) for sex in sexes]
        table["m"] = ["by age" if isinstance(sex.m, list) else sex.m for sex in sexes]
        return printed(f"Stock Synthesis model {self.name}, in yr, cm and g", table, self.warnings)

    @property
    def m_type(self) -> int:
        """The model's natM_type.

        0 is constant, 1 has breaks, 2 is Lorenzen's curve set at one age, 3 and 4 are M at age, 5 is Maunder's link to
        maturity, and 6 is Lorenzen's curve set as a mean over ages.
        """
        return int(self.control.m_type.number)

    @property
    def ages(self) -> Array:
        """The model's ages in years: 0, step, 2 · step and so on, up to Nages · step."""
        return np.arange(self.data.nages + 1.0) * self.data.step

    def inputs(self, sex: str) -> dict[str, float]:
        """Return the inputs of the "female" or "male" sex, as an analysis uses them.

        They differ from `sexes[sex].inputs` only in t0. The model counts growth from settlement, but its ages from
        1 January. So that mtool's ages are those of the model,

            t0 here = t0 since settlement + the age at settlement (yr)

        Examples
        --------
        >>> import mtool_core as mt
        >>> inputs = mt.read_ss3("examples/model").inputs("female")
        >>> {name: round(value, 3) for name, value in inputs.items()}
        {'linf': 60.0, 'k': 0.2, 't0': -0.438, 'lw_a': 0.01, 'lw_b': 3.0, 'lm': 34.0}
        """
        inputs = dict(self.sexes[sex].inputs)
        if "t0" in inputs:
            inputs["t0"] += settlement_age(self.control, self.data)
        return inputs

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for JSON.

        Returns
        -------
        dict
            - `female`, `male`: each sex, as `Sex.to_dict` gives it. `male` is None in a model with one sex.
            - `natm_type`: natM_type.
            - `natm_ages`: the ages of the breaks, or the reference ages, in steps. Other types have an empty list.
            - `nages`: Nages, in steps.
            - `step`: the length of a step, in years.
            - `years`: the first and last year.
            - `offset_approach`: parameter_offset_approach.
            - `warnings`, `messages`: the messages, as texts and as records.

        Examples
        --------
        >>> import mtool_core as mt
        >>> values = mt.read_ss3("examples/model").to_dict()
        >>> values["years"], values["female"]["lm"], values["male"]["lm"]
        ([1990, 2020], 34.0, None)
        """
        return {
            "female": self.sexes["female"].to_dict(),
            "male": self.sexes["male"].to_dict() if "male" in self.sexes else None,
            "natm_type": self.m_type,
            "natm_ages": mortality.natm_ages(self.control),
            "nages": self.data.nages,
            "step": self.data.step,
            "years": list(self.data.years),
            "offset_approach": self.control.offsets,
            **message_lists(self.warnings),
        }


def read_model(source: Source | Ss3Model) -> Ss3Model:
    """Read a model from any source that `find_files` takes. A model that was already read is returned as it is."""
    if isinstance(source, Ss3Model):
        return source
    files = find_files(source)
    data = read_data(files.data)
    control = read_control(files.control, data)

    problems: list[str] = []
    sexes = sexes_of(control, data, problems)
    warnings = [*problems, *_file_warnings(files, control), *_model_warnings(control, data)]
    notes = _model_notes(control, data)
    messages = noticed("reading", "", warnings, "warning") + noticed("reading", "", notes, "note")
    return Ss3Model(files.control.name, data, control, sexes, bool(files.reads_par), ranked(messages))


def sexes_of(control: Control, data: Data, said: list[str]) -> dict[str, Sex]:
    """Return each sex of the first growth pattern. A sentence on whatever cannot be converted is added to `said`."""
    sexes = {}
    for group in _first_pattern(control):
        inputs = inputs_of(control, data, group, said)
        sexes["male" if group.male else "female"] = Sex(
            inputs=inputs,
            m=mortality.stated_m(control, data, group),
            m_at_age=mortality.m_at_age(control, data, group, inputs),
            prior=_prior_on_m(control, group),
        )
    return sexes


def require_growth(model: Ss3Model) -> None:
    """Raise `InputError` unless the model has von Bertalanffy growth, which the program's Lorenzen curve needs."""
    if model.control.growth_model != VON_BERTALANFFY:
        raise InputError(
            "Stock Synthesis builds its Lorenzen curve from von Bertalanffy growth, and this model has "
            f"{GROWTH_MODELS[model.control.growth_model]}. Write M at age instead, with your own linf, k and t0."
        )


def _first_pattern(control: Control) -> list[Biology]:
    return [group for group in control.groups if group.pattern == 1]


def _prior_on_m(control: Control, group: Biology) -> dict[str, Any] | None:
    if not group.m or control.m_type.number == MAUNDER:
        return None
    row = group.m[0]
    pr_type = max(int(row.number("PR_type")), 0)  # -1 is also read as no prior
    return {
        "type": PRIOR_TYPES[pr_type],
        "prior": row.number("PRIOR"),
        "sd": row.number("PR_SD"),
        "low": row.number("LO"),
        "high": row.number("HI"),
        "estimated": row.number("PHASE") > 0,
        "is_offset": group.male and control.offsets != NO_OFFSETS,
    }


def _file_warnings(files: Files, control: Control) -> list[str]:
    """Return the reasons why these files may not hold the values that the fitted model has."""
    warnings = []
    error = files.data.cut_short()
    if error:
        warnings.append(error.text)
    holds_fitted_values = files.control.name.endswith("_new")
    if files.reads_par:
        warnings.append(
            "The starter file tells Stock Synthesis to read ss3.par, so the model ignores the values that mtool read "
            "from the control file. The fitted values are in control.ss_new."
        )
    elif not holds_fitted_values and _estimates_m_or_growth(control):
        warnings.append(
            "The model estimates M or growth, so the values that mtool read may be only starting values. "
            "For the fitted values, read control.ss_new."
        )
    return warnings


def _estimates_m_or_growth(control: Control) -> bool:
    rows = []
    for group in control.groups:
        rows += group.m + group.growth
    return any(row.phase > 0 for row in rows)


def _model_warnings(control: Control, data: Data) -> list[str]:
    warnings = []
    if control.weight_at_age:
        warnings.append(
            "The model reads weight at age from a table, so it is possible that it ignores its parameters for "
            "growth, maturity and weight. Check that these parameters are real values, and not placeholders."
        )
    if data.predators:
        warnings.append(
            "The model has predator fleets, whose mortality is added to this M. "
            "A prior for total M would count predation twice."
        )
    if control.m_type.number == LORENZEN_MEAN:
        warnings.append(TYPE_6)
    return warnings


def _model_notes(control: Control, data: Data) -> list[str]:
    notes = []
    varying = _time_varying_topics(control)
    if varying:
        notes.append(f"In this model, {join(varying)} can change over time. mtool read the base values.")
    patterns = control.groups[-1].pattern
    if patterns > 1:
        notes.append(f"The model has {patterns} growth patterns. mtool read the first one.")
    age_at_settlement = settlement_age(control, data)
    if age_at_settlement:
        notes.append(
            f"Recruits settle at age {age_at_settlement:.3g}, and the model counts t0 from that age. "
            "mtool added this age to t0, so that mtool's ages match those of the model."
        )
    if control.m_type.number == MAUNDER:
        notes.append("M was not read: natM_type 5 (Maunder's link to maturity) has no single value.")
    return notes


def _time_varying_topics(control: Control) -> list[str]:
    """Return those of M, growth, length–weight and maturity that vary in time in the first growth pattern."""
    rows_by_topic: dict[str, list[Row]] = {"M": [], "growth": [], "length–weight": [], "maturity": []}
    for group in _first_pattern(control):
        rows_by_topic["M"] += group.m
        rows_by_topic["growth"] += group.growth
        rows_by_topic["length–weight"] += group.weight
        rows_by_topic["maturity"] += group.maturity
    topics = []
    for topic, rows in rows_by_topic.items():
        if any(row.varies for row in rows):
            topics.append(topic)
    return topics
