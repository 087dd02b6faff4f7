"""Every fit that a table of fish can support, pooled or by sex."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mtool_core.base.errors import InputError, counted
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.specimens.fish import Fish
from mtool_core.specimens.growth import fit_growth
from mtool_core.specimens.logistic import fit_maturity, fit_sex_ratio
from mtool_core.specimens.longevity import fit_longevity
from mtool_core.specimens.record import Fits, Group, Relation
from mtool_core.specimens.topics import Topic
from mtool_core.specimens.weight import fit_weight

# The columns of each fit: x first, then y.
COLUMNS: dict[Topic, tuple[str, ...]] = {
    "longevity": ("age",),
    "growth": ("age", "length"),
    "maturity_length": ("length", "mature"),
    "maturity_age": ("age", "mature"),
    "weight": ("length", "weight", "row"),
    "sex_ratio": ("age", "female"),
}


def fit_fish(fish: Fish, choices: SpecimenChoices, source: str = "") -> Fits:
    notes = list(fish.notes)
    sexes = _sexes(fish, notes) if choices.by_sex else [""]
    if "female" in fish.unread:
        notes.append(f"Sex was not used: {fish.unread['female']}")
    names = ([] if fish.apart else [""]) + list(dict.fromkeys(fish.groups))
    groups = [
        _group(part, choices, sex, name) for name in names for sex in sexes if len(part := fish.of(sex, name))
    ]
    if not any(group.relations for group in groups):
        why = " ".join(text for group in groups[:2] for text in group.warnings)
        raise InputError(why or "Nothing can be fitted. Give ages, or lengths with weights or maturity.")
    both: dict[Topic, Relation] = {}
    if not fish.apart:
        with suppress(InputError):  # a table of one sex, or of few fish, needs no word on this
            both["sex_ratio"] = fit_sex_ratio(*fish.having(*COLUMNS["sex_ratio"]))
    return Fits(source=source[:200], groups=groups, of_both_sexes=both, notes=notes)


def _sexes(fish: Fish, notes: list[str]) -> list[str]:
    unsexed = int(np.isnan(fish.columns["female"]).sum())
    if unsexed == len(fish):
        raise InputError(
            f"The sexes cannot be fitted apart: {fish.unread.get('female', 'no fish has a sex.')}"
        )
    if unsexed:
        notes.append(
            f"Left out: {counted(unsexed, 'row')} of unsexed fish. If they are the young, growth will suffer."
        )
    return ["female", "male"]


def _group(fish: Fish, choices: SpecimenChoices, sex: str, name: str) -> Group:
    fits: dict[Topic, Callable[..., Relation]] = {
        "longevity": lambda age: fit_longevity(age, choices.tmax_rule),
        "growth": lambda age, length: fit_growth(age, length, choices.fix_t0, choices.log_lengths),
        "maturity_length": lambda length, mature: fit_maturity(length, mature, "lm"),
        "maturity_age": lambda age, mature: fit_maturity(age, mature, "tm"),
        "weight": fit_weight,
    }
    relations: dict[Topic, Relation] = {}
    refused: dict[Topic, str] = {}
    for topic, fit in fits.items():
        columns = fish.having(*COLUMNS[topic])
        try:
            if len(columns[0]):
                relations[topic] = fit(*columns)
        except InputError as error:
            refused[topic] = str(error)
    if "mature" in fish.unread and sex != "male":  # said once
        refused["maturity_length" if len(*fish.having("length")) else "maturity_age"] = fish.unread["mature"]
    return Group.model_validate(
        {"sex": sex, "name": name, "n": len(fish), "relations": relations, "refused": refused}
    )
