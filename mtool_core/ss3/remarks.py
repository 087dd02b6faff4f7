"""The warnings and notes about a model that has been read."""

from mtool_core.base.errors import join
from mtool_core.ss3.control import LORENZEN_MEAN, MAUNDER, Control, Row
from mtool_core.ss3.data import Data
from mtool_core.ss3.files import Files
from mtool_core.ss3.life_history import settlement_age

TYPE_6 = (
    "This file uses natM_type 6, but Stock Synthesis 3.30.25 has a bug in that option (K has the wrong sign). "
    "That version will use a different M from the one that mtool shows. natM_type 2 and 3 do not have this bug."
)
_LOGNORMAL_PRIORS = (3, 4)  # PR_type
_CALENDAR_YEARS = range(1500, 2201)
_MOST_SIMULATED_YEARS = 100  # a simulated model often counts its years from 1


def file_warnings(files: Files, control: Control, has_fit: bool, start_values: bool) -> list[str]:
    """Return the reasons why these files may not hold the values that the fitted model has."""
    warnings = []
    error = files.data.cut_short()
    if error:
        warnings.append(error.text)
    if has_fit or files.control.name.endswith("_new"):
        return warnings
    advice = " To get the fitted values, also give mtool the Report.sso, par file or control.ss_new of a current run."
    if start_values:
        advice = " To read the fitted values, do not use the option for starting values, and give the folder of a finished run."
    if files.reads_par:
        warnings.append(
            "mtool read M and growth from the control file, but your starter file tells Stock Synthesis to use the par file. "
            f"So the values in mtool may differ from those in the model.{advice}"
        )
    elif _estimates_m_or_growth(control):
        warnings.append(
            "The model estimates M or growth, so the values that mtool read from the control file may be only starting "
            f"values.{advice}"
        )
    return warnings


def _estimates_m_or_growth(control: Control) -> bool:
    rows = []
    for group in control.groups:
        rows += group.m + group.growth
    return any(row.is_estimated for row in rows)


def model_warnings(control: Control, data: Data) -> list[str]:
    """Return the features of a model that could make mtool's M wrong for it."""
    warnings = []
    if control.weight_at_age:
        warnings.append(
            "The model reads weight at age from a table, so Stock Synthesis may ignore the control file's parameters for "
            "growth, maturity and weight. Check that these parameters are real values, and not placeholders."
        )
    if data.predators:
        warnings.append(
            "Your Stock Synthesis model has predator fleets, and adds their predation to the M in the control file. "
            "M from mtool already includes predation. Subtract the predation from it, or predation is counted twice."
        )
    if control.m_type.number == LORENZEN_MEAN:
        warnings.append(TYPE_6)
    m_rows = [row for group in control.groups for row in group.m]
    if any(row.number("PR_type") in _LOGNORMAL_PRIORS and row.number("LO") <= 0 for row in m_rows):
        warnings.append(
            "Stock Synthesis ignores this model's lognormal prior on M, because the lower bound (LO) of M is not above 0. "
            "Raise that bound, or write a new prior with mtool."
        )
    first_year, last_year = data.years
    is_calendar = first_year in _CALENDAR_YEARS and last_year in _CALENDAR_YEARS
    if data.step == 1 and not is_calendar and last_year > _MOST_SIMULATED_YEARS:
        warnings.append(
            f"The time steps of this model are numbered {first_year} to {last_year}, so they may be quarters or months. "
            "mtool assumes years. If they are quarters, give mtool the ages in years and k per year (4 times the model's k). "
            "Then divide the M from mtool by 4 before you use it in the model."
        )
    return warnings


def model_notes(control: Control, data: Data) -> list[str]:
    """Return what was left out or converted in reading a model."""
    notes = []
    varying = _time_varying_topics(control)
    if varying:
        notes.append(
            f"In this model, {join(varying)} can change over time. "
            "mtool read only the base parameters, without their changes over time."
        )
    patterns = control.groups[-1].pattern
    if patterns > 1:
        notes.append(f"The model has {patterns} growth patterns. mtool read the first one.")
    age_at_settlement = settlement_age(control, data)
    if age_at_settlement:
        notes.append(
            f"The model counts t0 from the age at which recruits settle ({age_at_settlement:.3g} yr), "
            "but mtool counts it from age 0. "
            f"So mtool added {age_at_settlement:.3g} to the model's t0."
        )
    if control.m_type.number == MAUNDER:
        notes.append(
            "mtool cannot show the M of this model. The model uses natM_type 5 (Maunder), which calculates M "
            "from maturity and several other parameters."
        )
    return notes


def _time_varying_topics(control: Control) -> list[str]:
    """Return those of M, growth, length–weight and maturity that vary in time in the first growth pattern."""
    rows_by_topic: dict[str, list[Row]] = {"M": [], "growth": [], "length–weight": [], "maturity": []}
    for group in control.first_pattern:
        rows_by_topic["M"] += group.m
        rows_by_topic["growth"] += group.growth
        rows_by_topic["length–weight"] += group.weight
        rows_by_topic["maturity"] += group.maturity
    topics = []
    for topic, rows in rows_by_topic.items():
        if any(row.varies for row in rows):
            topics.append(topic)
    return topics
