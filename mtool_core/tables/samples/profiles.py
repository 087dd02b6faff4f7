"""The columns of likelihood profiles as r4ss and nwfscDiag write them."""

import re

import numpy as np

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import only_rows
from mtool_core.tables.columns.headers import Reading
from mtool_core.tables.columns.vocabulary import words
from mtool_core.tables.io.grid import Table
from mtool_core.tables.samples.numbers import Numbers

_NO_LIKELIHOOD = {"maxgrad", "gradient", "run", "iter", "nparsonbounds"}


def refined(table: Table, roles: dict[int, Reading], chosen: dict[int, Reading]) -> dict[int, Reading]:
    """Prefer the total without the prior, and set aside what is no likelihood."""
    names = {"".join(words(header)): at for at, header in enumerate(table.headers)}
    refined = dict(roles)
    if "profileparameter" in names and names["profileparameter"] not in chosen:
        others = [
            quote(name)
            for name in set(table.columns[names["profileparameter"]])
            if not re.match("(?i)natm", name)
        ]
        if others:
            raise InputError(
                f"This is a profile over {first_few(others)}, not over M.",
                only_rows(table.labels[names["profileparameter"]]),
            )
    for name, at in names.items():
        if at in chosen:
            continue
        if "totalnoprior" in names and name in ("total", "parmpriors"):
            refined[at] = Reading(remark="Not used: the total without the prior on M is used instead.")
        elif name in _NO_LIKELIHOOD or (at not in roles and _is_a_result(name, names)):
            refined[at] = Reading(remark="Not a likelihood.")
    return refined


def _is_a_result(name: str, names: dict[str, int]) -> bool:
    """nwfscDiag lists biomass and parameters beside the likelihoods."""
    return "profileparameter" in names or ("totlikelihood" in names and not name.endswith("like"))


def remarks(table: Table, m: str) -> list[str]:
    """`m` is the header of the column read as M."""
    names = {"".join(words(header)) for header in table.headers}
    notes: list[str] = []
    if "".join(words(m)) in ("value", "parvec"):
        text = f"Column {quote(m)} does not say which parameter it holds. Check that it is M itself, and not an offset."
        notes.append(Notice("reading", "profile_table", text))
    if "totalnoprior" in names:
        notes.append("The total without the prior was used.")
    elif "profileparameter" in names:
        text = (
            "The total likelihood may include the model's prior on M. An update would then count that prior twice. "
            "Subtract the prior from the total."
        )
        notes.append(Notice("reading", "profile_table", text))
    return notes


def with_total(numbers: Numbers) -> Numbers:
    """Where no header names the total, the other columns are summed: so none may be that sum, or on another scale."""
    if "nll" in numbers.columns:
        return numbers
    for name in numbers.others:
        if re.search(r"(?i)devian|\b[ab]icc?\b|2 ?\*? ?(log|ln|n?ll)", name):
            raise InputError(
                f"Column {quote(name)} is twice a negative log-likelihood. Halve it, and name it nll."
            )
    for name, values in numbers.others.items():
        rest = {other: one for other, one in numbers.others.items() if other != name}
        if len(rest) > 1 and np.ptp(values - sum(rest.values())) < 0.01 * np.ptp(values):
            note = f"Column {quote(name)} is the sum of the others, and was taken as the total."
            return Numbers(numbers.columns | {"nll": values}, rest, numbers.rows, [*numbers.notes, note])
    return numbers
