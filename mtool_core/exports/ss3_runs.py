"""Complete Stock Synthesis models, each with M fixed at one value.

In each run, every M of a sex is multiplied by one factor, so a curve keeps its shape:

    factor = the run's M / the model's present M

What counts as the model's M depends on its natM_type:

| natM_type           | For a value that the user gave | For a value from the prior                           |
| ------------------- | ------------------------------ | ---------------------------------------------------- |
| 0, constant         | The parameter                  | The parameter                                        |
| 2 and 6, Lorenzen   | The parameter                  | The parameter, or adult M if its age is a juvenile's |
| 1, breaks           | The first parameter            | Adult M                                              |
| 3 and 4, at age     | Adult M                        | Adult M                                              |

`ss3_adults` defines adult M, and `ss3.fixing` edits the control file.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mtool_core.analysis.results import Result, by_sex
from mtool_core.base.errors import InputError, unknown
from mtool_core.base.notices import Notice, ranked
from mtool_core.base.parsing import Bounds, brief
from mtool_core.base.settings import Number, Numbers
from mtool_core.exports import tables
from mtool_core.exports.run_files import Runs
from mtool_core.exports.ss3_adults import adult_ages, is_juvenile
from mtool_core.exports.ss3_control import on_a_large_change
from mtool_core.exports.text import require_spread
from mtool_core.ss3.control import (
    AT_AGE,
    BREAKS,
    BY_SEASON,
    CONSTANT,
    MAUNDER,
    NO_OFFSETS,
    Control,
    read_control,
)
from mtool_core.ss3.fixing import Change, with_fixed_m
from mtool_core.ss3.model import Sex, Ss3Model, sexes_of
from mtool_core.ss3.mortality import natm_ages
from mtool_core.ss3.run_folder import shared_files, starting_control, with_untied_males
from mtool_core.ss3.stream import Stream

# Where the values of M come from, and what may be done with the males, with their labels.
GRIDS = {"states": "The states of nature", "profile": "A grid for a likelihood profile"}
MALES = {
    "ratio": "Keep their ratio to female M",
    "prior": "The same percentile of their own prior",
    "same": "The same M as the females",
    "unchanged": "Leave their lines as they are",
}
MOST_RUNS = 100
_VALUES = Numbers(Number(Bounds(1e-4, 100)), MOST_RUNS)
_DIGITS = 6  # significant digits, as in a report
_INPUTS_THAT_SET_M = ("tmax", "survival")


class _Level(NamedTuple):
    """How to measure a sex's M: as its mean over `ages` (in steps) or, without ages, as its first parameter."""

    ages: list[int] | None

    def of(self, sex: Sex) -> float:
        if self.ages is not None and sex.m_at_age is not None:
            return float(sex.m_at_age[self.ages].mean())
        return sex.m[0] if isinstance(sex.m, list) else sex.m or 0


def write_runs(
    model: Ss3Model, results: list[Result], at: str | None = None, m: Any = None, male_m: str | None = None
) -> Runs:
    """Return a complete model for each value of M. `mtool_core.ss3_runs` describes the arguments."""
    if model.m_type == MAUNDER:
        raise InputError(
            "mtool cannot write runs with a fixed M for this model. "
            "With natM_type 5, M is calculated from several parameters, so there is no single value to fix."
        )
    messages: list[Notice] = []
    values = _values_of_m(results[0], at, m)
    males = _rule_for_males(results, male_m, is_from_prior=m is None)
    if m is None or males == "prior":
        priors = results if males == "prior" else results[:1]
        messages += by_sex(priors, lambda result: result.final.warnings)
    files, control_name = shared_files(model, messages)
    control = starting_control(model, messages)
    present = sexes_of(control, model.data, [])
    level = _level(model, results[0], present["female"], m is None, messages)
    if min(map(level.of, present.values())) <= 0:
        raise InputError(
            "The model's present M is not above 0, so mtool cannot scale it. Give M a positive starting value."
        )

    changes = [_change(row["m"], present, level, males, results) for row in values]
    if any(change.male and not np.isclose(change.male, change.female) for change in changes):
        control = with_untied_males(control, model, messages)
    texts, on_fixing = with_fixed_m(control, changes)
    contents = [text.encode("latin-1") for text in texts]
    written = [
        sexes_of(read_control(Stream(control_name, content), model.data), model.data, [])
        for content in contents
    ]
    index = []
    run_files: dict[str, bytes] = {}
    for number, (row, content, sexes) in enumerate(zip(values, contents, written, strict=True), start=1):
        folder = f"run_{number:0{len(str(len(values)))}}_m_{row['m']:.4g}"
        index.append({"folder": folder} | row | _male_column(sexes, level, control, males))
        run_files |= {f"{folder}/{name}": file for name, file in (files | {control_name: content}).items()}
    messages += on_fixing
    messages += on_a_large_change(present["female"].m_at_age, written[len(written) // 2]["female"].m_at_age)
    return Runs(index, run_files, _on_the_males(control, males, present, level), ranked(messages))


def _values_of_m(result: Result, at: str | None, m: Any) -> list[dict[str, float]]:
    """Return `m` (1/yr) for each run in rising order, with its `percentile` if it is a state of nature."""
    if m is not None:
        if at:
            raise InputError(
                "You chose the values of M for the runs in two ways: as your own list, and as a set that mtool calculates "
                "(states of nature or a profile grid). Keep only one of the two."
            )
        try:
            rows = [{"m": value} for value in _VALUES.parse(m)]
        except InputError as error:
            raise InputError(f"Your values of M for the runs cannot be used: {error.text}.") from None
    elif (at or "states") not in GRIDS:
        raise unknown("rule for choosing the values of M,", str(at), GRIDS)
    else:
        require_spread(result)
        rows = tables.profile(result) if at == "profile" else tables.states(result)
    by_m = {_rounded(row["m"]): row for row in rows}
    if min(by_m) <= 0:
        raise InputError(
            "This prior gives M = 0 or less for at least one run, and Stock Synthesis cannot use such an M. "
            "Choose a lognormal prior."
        )
    return [
        {"m": value} | {key: row[key] for key in row if key != "m"} for value, row in sorted(by_m.items())
    ]


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _rule_for_males(results: Sequence[Result], male_m: str | None, is_from_prior: bool) -> str:
    """Without a choice, males get their own prior only if the user gave them their own evidence on M."""
    if male_m:
        if male_m not in MALES:
            raise unknown("rule for the males", male_m, MALES)
        return male_m
    females, males = results[0].stock, results[-1].stock
    differs = any(females.values.get(name) != males.values.get(name) for name in _INPUTS_THAT_SET_M)
    return "prior" if is_from_prior and (differs or females.user_m != males.user_m) else "ratio"


def _level(
    model: Ss3Model, result: Result, females: Sex, is_from_prior: bool, messages: list[Notice]
) -> _Level:
    """Choose by the table at the top of this module, and say what M then means."""
    if model.m_type == CONSTANT:
        return _Level(None)
    has_parameter = model.m_type not in (AT_AGE, BY_SEASON)
    adults = adult_ages(model, result)
    if has_parameter:
        first_age = natm_ages(model.control)[0]
        needs_adults = model.m_type == BREAKS or is_juvenile(first_age, model, result)
        if not (is_from_prior and needs_adults and females.m_at_age is not None):
            is_in_doubt = is_from_prior and (adults is None or needs_adults)
            messages.append(_on_the_parameter(model, is_in_doubt))
            return _Level(None)
    ages = list(range(model.data.nages // 2, model.data.nages + 1)) if adults is None else adults
    text = (
        "M changes with age in this model. "
        f"The M that is listed for each run is the mean M of ages {ages[0]} to {ages[-1]}. "
        "To reach that M, each run multiplies the model's M at all ages by one factor."
    )
    if has_parameter:
        text += " The NatM parameter in each control file is not this mean, so it has a different value."
    if adults is None:
        text += (
            " mtool took the older half of the ages as adults, because it does not know the age at maturity."
        )
    messages.append(Notice("format", "", text, level="warning" if adults is None else "note"))
    return _Level(ages)


def _on_the_parameter(model: Ss3Model, is_in_doubt: bool) -> Notice:
    ages = natm_ages(model.control)
    if model.m_type == BREAKS or len(ages) == 1:
        meaning = f"M at age {ages[0]:g}"
    else:
        meaning = f"the mean M of ages {ages[0]:g} to {ages[1]:g}"
    text = (
        f"M changes with age in this model. The M that is listed for each run is {meaning}. "
        "To reach that M, each run multiplies the model's M at all ages by one factor."
    )
    if is_in_doubt:
        return Notice(
            "format", "", f"{text} The prior describes adults, so check that this M is for adult fish."
        )
    return Notice.note("format", "", text)


def _change(m: float, present: dict[str, Sex], level: _Level, males: str, results: list[Result]) -> Change:
    factor = m / level.of(present["female"])
    if "male" not in present or males == "unchanged":
        return Change(factor, None)
    if males == "ratio":
        return Change(factor, factor)
    male_m = m
    if males == "prior":
        male_m = float(results[-1].final.ppf(results[0].final.cdf(m)))
        if not 0 < male_m < np.inf:
            raise InputError(
                f"M = {m:g} lies far outside the females' prior, so the males have no matching value. "
                "Choose another rule for the males."
            )
    return Change(factor, male_m / level.of(present["male"]))


def _males_are_estimated(control: Control) -> bool:
    return any(row.is_estimated for row in control.first_pattern[-1].m)


def _male_column(
    sexes: dict[str, Sex], level: _Level, control: Control, males: str
) -> dict[str, float | None]:
    """The males' M as it is read back from the new file. It is unknown if the run will estimate it."""
    if "male" not in sexes:
        return {}
    is_unknown = males == "unchanged" and _males_are_estimated(control)
    return {"male_m": None if is_unknown else float(f"{level.of(sexes['male']):.{_DIGITS - 1}g}")}


def _on_the_males(control: Control, males: str, present: dict[str, Sex], level: _Level) -> str:
    if "male" not in present:
        return ""
    ratio = level.of(present["male"]) / level.of(present["female"])
    if males == "same" or (males == "ratio" and np.isclose(ratio, 1)):
        return "In each run, male M is fixed at the same value as female M."
    if males == "ratio":
        return (
            f"In each run, male M is fixed at {ratio:.4g} times female M, which is their ratio in your model."
        )
    if males == "prior":
        return "In each run, male M is fixed at the same percentile of the males' own prior."
    rows = control.first_pattern[-1].m
    if _males_are_estimated(control):
        return "The males' lines were not changed, so each run estimates male M."
    if rows and (control.offsets != NO_OFFSETS or rows[0].is_tied):
        return "The males' lines were not changed. Male M follows female M, as it does in your model."
    return f"The males' lines were not changed, so male M stays at {brief(level.of(present['male']))} in every run."
