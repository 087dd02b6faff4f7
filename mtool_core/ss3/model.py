"""A Stock Synthesis model's life history and M in mtool's terms, with the messages on how they were read."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice, message_lists, noticed, ranked
from mtool_core.base.printing import printed
from mtool_core.ss3 import mortality
from mtool_core.ss3.control import (
    CONSTANT,
    GROWTH_MODELS,
    LORENZEN,
    LORENZEN_MEAN,
    MAUNDER,
    NO_OFFSETS,
    VON_BERTALANFFY,
    Biology,
    Control,
    read_control,
)
from mtool_core.ss3.data import Data, read_data
from mtool_core.ss3.files import FORECAST, STARTER, WEIGHT_AT_AGE, Files, find_files
from mtool_core.ss3.fit import NEW_CONTROL, USE_START_VALUES, ModelFit, find_fit
from mtool_core.ss3.folder import Source, find, list_files
from mtool_core.ss3.life_history import inputs_of, settlement_age
from mtool_core.ss3.remarks import file_warnings, model_notes, model_warnings
from mtool_core.ss3.starter import without_par
from mtool_core.ss3.stream import Stream

# The inputs that a model can give.
READ = ("linf", "k", "t0", "lm", "tm", "lw_a", "lw_b")
# The meaning of PR_type 0 to 6.
PRIOR_TYPES = ("none", "symmetric beta", "beta", "lognormal", "lognormal, bias-corrected", "gamma", "normal")


@by_value
@dataclass(frozen=True)
class Sex:
    """The life history and M of one sex of a Stock Synthesis model, with offsets applied.

    Attributes
    ----------
    inputs
        Those of these that could be read: linf (cm), k (1/yr), t0 (yr), lm (cm) or tm (yr), and lw_a and lw_b (for g
        and cm). Males have no lm or tm. t0 counts from settlement.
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
        is 0 or more) and `is_offset` (whether the line is for ln(male M / female M), and not for M). In a lognormal
        prior, `prior` and `sd` are the mean and SD of ln M.
    m_sd
        The SD (1/yr) of a fitted `m`. It is None if the fit does not give it, as for a male M that is an offset.
    """

    inputs: dict[str, float]
    m: float | list[float] | None
    m_at_age: Array | None
    prior: dict[str, Any] | None
    m_sd: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return each input, `m`, `m_sd`, `m_at_age` and `prior` as plain values for JSON. What was not read is None."""
        inputs = {name: self.inputs.get(name) for name in READ}
        m_at_age = None if self.m_at_age is None else self.m_at_age.tolist()
        return inputs | {"m": self.m, "m_sd": self.m_sd, "m_at_age": m_at_age, "prior": self.prior}


@by_value
@dataclass(frozen=True)
class Ss3Model:
    """The life history and natural mortality of a Stock Synthesis 3.30 model, as `read_ss3` returns them.

    Give it to `analyse(ss3=...)` to use its life history, or to `write_ss3` to put a new M in its control file. No file
    of a model holds tmax, so give that yourself: Nages is only a plus group.

    The values are the fitted ones if the output of a run lies beside the model, and otherwise those of the control
    file. `source` says which. mtool reads the first growth pattern, and the base value of a parameter that varies in time.

    Attributes
    ----------
    name : str
        The name of the control file.
    data : Data
        The model's dimensions, such as `years`, `sexes`, `nages` and `step` (the model's time step, in years).
    control : Control
        The settings and parameter lines of the control file, with its starting values and before any conversion.
    sexes : dict of Sex
        The life history and M under "female", and under "male" if there are two sexes. One sex counts as "female".
    reads_par : bool
        Whether the starter file tells the program to read the par file, and so to ignore the values in the control file.
    warnings : list of Notice
        What could not be read or needs a check, the most serious first.
    fit : ModelFit or None
        The fitted values of the parameter lines, with their SDs and the gradient. It is None if no fit was read.
    files : dict of bytes
        The files that a run needs, by name: the data file, the control file, and then the others that were found.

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
    fit: ModelFit | None = field(default=None, repr=False)
    files: dict[str, bytes] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        sexes = self.sexes.values()
        table: dict[str, list[Any]] = {"sex": list(self.sexes)}
        for name in READ:
            table[name] = [sex.inputs.get(name) for sex in sexes]
        table["m"] = ["by age" if isinstance(sex.m, list) else sex.m for sex in sexes]
        return printed(
            f"Stock Synthesis model {self.name}, with the values of {self.source}, in yr, cm and g",
            table,
            self.warnings,
        )

    @property
    def source(self) -> str:
        """The name of the file that the values come from: Report.sso, a par file, control.ss_new or the control file."""
        return self.fit.source if self.fit else self.name

    @property
    def starter_without_par(self) -> bytes | None:
        """The starter file, changed so that the program uses the values in the control file. None if it already does."""
        return without_par(self.files[STARTER]) if self.reads_par else None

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

    def estimated_m(self, sex: str) -> bool:
        """Return whether the M of the "female" or "male" sex is a fitted value, and not a fixed or starting one."""
        if not self.fit:
            return False
        female, own = self.control.first_pattern[0], self.control.first_pattern[sex == "male"]
        follows_females = self.control.offsets != NO_OFFSETS or any(row.is_tied for row in own.m)
        rows = own.m + female.m if follows_females else own.m
        return any(row.is_estimated for row in rows)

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
            - `source`: the name of the file that the values come from.
            - `gradient`: the largest gradient of the fit, or None.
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
            "source": self.source,
            "gradient": self.fit.gradient if self.fit else None,
            "natm_type": self.m_type,
            "natm_ages": mortality.natm_ages(self.control),
            "nages": self.data.nages,
            "step": self.data.step,
            "years": list(self.data.years),
            "offset_approach": self.control.offsets,
            **message_lists(self.warnings),
        }


def read_model(source: Source | Ss3Model, start_values: bool = False) -> Ss3Model:
    """Read a model from any source that `find_files` takes, with its fitted values unless `start_values` is true.

    A model that was already read is returned as it is, unless it has fitted values and `start_values` is true.
    """
    if isinstance(source, Ss3Model):
        if not (start_values and source.fit):
            return source
        data_file, control_file = (Stream(name, source.files[name]) for name in list(source.files)[:2])
        files = Files(data_file, control_file, source.reads_par, list_files(source.files))
    else:
        files = find_files(source)
    data = read_data(files.data)
    control = read_control(files.control, data)
    fit, on_the_fit = (None, []) if start_values else find_fit(files, data, control)
    if fit:
        source_note = f"The fitted values were read from {fit.source}."
        on_the_fit += [*fit.warnings, Notice.note("reading", "", source_note, USE_START_VALUES)]

    problems: list[str] = []
    sexes = sexes_of(with_fit(control, fit), data, problems)
    if fit:
        sexes = _with_sds(sexes, control, fit)
    warnings = [
        *problems,
        *file_warnings(files, control, fit is not None, start_values),
        *model_warnings(control, data),
    ]
    messages = noticed("reading", "", warnings, "warning") + noticed(
        "reading", "", model_notes(control, data), "note"
    )
    return Ss3Model(
        files.control.name,
        data,
        control,
        sexes,
        bool(files.reads_par),
        ranked([*on_the_fit, *messages]),
        fit,
        _files_to_keep(files, control),
    )


def with_fit(control: Control, fit: ModelFit | None) -> Control:
    """Return the control file with the fitted values, if there are any, in place of its starting values."""
    return control.with_inits(dict(enumerate(fit.values))) if fit else control


def _with_sds(sexes: dict[str, Sex], control: Control, fit: ModelFit) -> dict[str, Sex]:
    """The SD of a male offset is not that of male M, which would need the correlation with female M."""
    if control.m_type.number not in (CONSTANT, LORENZEN, LORENZEN_MEAN):
        return sexes
    rows = [group.m[0] for group in control.first_pattern]
    female_sd = fit.sds[control.rows.index(rows[0])]
    sds = {"female": female_sd}
    if len(rows) > 1:
        own_sd = fit.sds[control.rows.index(rows[1])] if control.offsets == NO_OFFSETS else None
        sds["male"] = female_sd if rows[1].is_tied else own_sd
    return {name: replace(sex, m_sd=sds[name]) for name, sex in sexes.items()}


def _files_to_keep(files: Files, control: Control) -> dict[str, bytes]:
    kept = {stream.name: stream.text.encode("latin-1") for stream in (files.data, files.control)}
    for name in (STARTER, FORECAST, NEW_CONTROL, *([WEIGHT_AT_AGE] if control.weight_at_age else [])):
        member = find(files.folder, name)
        if member:
            kept.setdefault(name, member.read())
    return kept


def sexes_of(control: Control, data: Data, said: list[str]) -> dict[str, Sex]:
    """Return each sex of the first growth pattern. A sentence on whatever cannot be converted is added to `said`."""
    sexes = {}
    for group in control.first_pattern:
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


def _prior_on_m(control: Control, group: Biology) -> dict[str, Any] | None:
    if not group.m or control.m_type.number == MAUNDER:
        return None
    row = group.m[0]
    pr_type = max(int(row.number("PR_type")), 0)  # a negative type is also read as no prior
    return {
        "type": PRIOR_TYPES[pr_type],
        "prior": row.number("PRIOR"),
        "sd": row.number("PR_SD"),
        "low": row.number("LO"),
        "high": row.number("HI"),
        "estimated": row.is_estimated,
        "is_offset": group.male and control.offsets != NO_OFFSETS,
    }
