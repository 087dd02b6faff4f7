"""The columns of likelihood profiles as r4ss and nwfscDiag write them."""

import re

import numpy as np

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import only_rows
from mtool_core.tables.columns.matching import Reading
from mtool_core.tables.columns.vocabulary import words
from mtool_core.tables.io.grid import Table
from mtool_core.tables.samples.sample import Numbers

_SUM_TOLERANCE = 0.01  # as a share of the column's range
_NO_LIKELIHOOD = {"maxgrad", "gradient", "run", "iter", "nparsonbounds"}


def refined(table: Table, roles: dict[int, Reading], chosen: dict[int, Reading]) -> dict[int, Reading]:
    """Return the roles with the columns that are not likelihoods set aside. A total without the prior is preferred."""
    columns = {_joined(header): column for column, header in enumerate(table.headers)}
    if "profileparameter" in columns and columns["profileparameter"] not in chosen:
        _require_profile_over_m(table, columns["profileparameter"])
    readings = dict(roles)
    for name, column in columns.items():
        if column in chosen:
            continue
        if "totalnoprior" in columns and name in ("total", "parmpriors"):
            readings[column] = Reading(
                remark="Not used, because the table also has the total likelihood without the prior on M, and mtool uses that."
            )
        elif name in _NO_LIKELIHOOD or (column not in roles and _is_a_result(name, columns)):
            readings[column] = Reading(remark="Not a likelihood.")
    return readings


def _joined(header: str) -> str:
    return "".join(words(header))


def _require_profile_over_m(table: Table, column: int) -> None:
    parameters = sorted(set(table.columns[column]))
    of_m = [name for name in parameters if re.match("(?i)natm", name)]
    others = [quote(name) for name in parameters if name not in of_m]
    if not others:
        return
    if not of_m:
        raise InputError(
            f"This likelihood profile varies {first_few(others)}, but mtool needs one that varies M. "
            "Run a profile over M (a parameter whose name begins with NatM), and give that file."
        )
    label = table.labels[column]
    raise InputError(
        f"This file holds a likelihood profile that varies M, but also one that varies {first_few(others)}. "
        "mtool can use only the rows of the profile that varies M.",
        *(only_rows(label, name) for name in of_m),
    )


def _is_a_result(name: str, names: dict[str, int]) -> bool:
    """nwfscDiag lists biomass and parameters beside the likelihoods."""
    return "profileparameter" in names or ("totlikelihood" in names and not name.endswith("like"))


def remarks(table: Table, m: str) -> list[str]:
    """Return the messages on which parameter and which total were read. `m` is the header of the column read as M."""
    names = set(map(_joined, table.headers))
    notes: list[str] = []
    if _joined(m) in ("value", "parvec"):
        text = (
            f"mtool read column {quote(m)} as M, but its header does not name the parameter. "
            "Check that this profile is over M itself, and not over the difference between male and female M."
        )
        notes.append(Notice("reading", "profile_table", text))
    if "totalnoprior" in names:
        notes.append(
            "The table has the total likelihood both with and without the model's prior on M. mtool used the one without."
        )
    elif "profileparameter" in names:
        text = (
            "The total likelihood in this profile may include the assessment model's prior on M. "
            "If so, updating a prior with this profile counts the prior information twice. "
            "Subtract the prior's component from the total in your table."
        )
        notes.append(Notice("reading", "profile_table", text))
    return notes


def with_total(numbers: Numbers) -> Numbers:
    """Return the table with a column that is the sum of the others renamed as the total, `nll`.

    If no header names the total, the other columns are summed later. So none of them may be that sum, and a column on another
    scale, such as a deviance, raises an InputError.
    """
    if "nll" in numbers.columns:
        return numbers
    for name in numbers.others:
        if re.search(r"(?i)devian|\b[ab]icc?\b|2 ?\*? ?(log|ln|n?ll)", name):
            raise InputError(
                f"Column {quote(name)} seems to hold twice the negative log-likelihood. "
                "Divide its values by 2, and change its header to nll."
            )
    for name, values in numbers.others.items():
        rest = {label: column for label, column in numbers.others.items() if label != name}
        # Ranges are compared, because a likelihood may be shifted by a constant.
        if len(rest) > 1 and np.ptp(values - sum(rest.values())) < _SUM_TOLERANCE * np.ptp(values):
            note = f"Column {quote(name)} is the sum of the others, and was taken as the total."
            return Numbers(numbers.columns | {"nll": values}, rest, numbers.rows, [*numbers.notes, note])
    return numbers
