"""Every fit that a table of fish can support, pooled or by sex."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, counted
from mtool_core.base.notices import Notice, noticed, warnings_among
from mtool_core.specimens import length_outliers, oldest_ages
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.specimens.fish import Specimens
from mtool_core.specimens.growth import NoPlateau, fit_growth
from mtool_core.specimens.logistic import fit_maturity, fit_sex_ratio
from mtool_core.specimens.longevity import fit_longevity
from mtool_core.specimens.record import Fits, Group, Relation, TooFewData, note, warning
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


def fit_fish(fish: Specimens, choices: SpecimenChoices, source: str = "") -> Fits:
    notes = list(fish.notes)
    sexes = _sexes(fish, notes) if choices.by_sex else [""]
    if "female" in fish.unread:
        notes.append(_refusal(fish.unread["female"]).at_level("note").after("Sex was not used: "))
    names = ([] if fish.apart else [""]) + list(dict.fromkeys(fish.groups))
    groups = []
    for name in names:
        plus_age = oldest_ages.plus_group_age(*fish.of(group=name).having("age"))
        for sex in sexes:
            if len(part := fish.of(sex, name)):
                groups.append(_group(part, choices, sex, name, plus_age))
    if not any(group.relations for group in groups):
        reasons = [message for group in groups[:2] for message in group.warnings]
        reasons += warnings_among(noticed("reading", "specimens", notes))
        text = (
            " ".join(reasons)
            or "Nothing can be fitted. Give ages, or both length and weight, or both length and maturity."
        )
        raise InputError(text, *dict.fromkeys(remedy for message in reasons for remedy in message.remedies))
    both: dict[Topic, Relation] = {}
    if not fish.apart:
        with suppress(InputError):  # a table of one sex, or of few fish, needs no word on this
            both["sex_ratio"] = fit_sex_ratio(*fish.having(*COLUMNS["sex_ratio"]))
    return Fits(
        source=source[:200], groups=groups, of_both_sexes=both, notes=noticed("reading", "specimens", notes)
    )


def _sexes(fish: Specimens, notes: list[str]) -> list[str]:
    unsexed = int(np.isnan(fish.columns["female"]).sum())
    if unsexed == len(fish):
        cause = fish.unread.get("female", InputError("no fish has a sex."))
        raise cause.within("The sexes cannot be fitted separately: ")
    if unsexed:
        text = f"Left out: {counted(unsexed, 'row')} of unsexed fish. If these are the young fish, the growth curves are biased."
        notes.append(warning(text) if unsexed > len(fish) / 10 else text)
    return ["female", "male"]


def _group(fish: Specimens, choices: SpecimenChoices, sex: str, name: str, plus_age: float | None) -> Group:
    """`plus_age` is the plus group of both sexes together, where it is easier to see."""
    age, rows = fish.having("age", "row")
    if plus_age is None or plus_age not in age:
        plus_age = oldest_ages.plus_group_age(age)
    withheld = plus_age is not None and not choices.confirm_tmax
    truly_aged = fish.without_age(plus_age) if plus_age is not None and withheld else fish

    growth = partial(fit_growth, t0=choices.fix_t0, in_logs=choices.log_lengths)
    fits: dict[Topic, Callable[..., Relation]] = {
        "longevity": partial(fit_longevity, rule=choices.tmax_rule),
        "growth": growth,
        "maturity_length": partial(fit_maturity, name="lm"),
        "maturity_age": partial(fit_maturity, name="tm"),
        "weight": fit_weight,
    }
    relations: dict[Topic, Relation] = {}
    errors: dict[Topic, InputError] = {}
    for topic, fit in fits.items():
        columns = (fish if topic == "longevity" else truly_aged).having(*COLUMNS[topic])
        try:
            if len(columns[0]):
                relations[topic] = fit(*columns)
        except InputError as error:
            errors[topic] = error
    refused = {topic: _refusal(error) for topic, error in errors.items()}
    if "mature" in fish.unread and sex != "male":  # said once
        refused["maturity_length" if len(*fish.having("length")) else "maturity_age"] = _refusal(
            fish.unread["mature"]
        )

    outlier_rows, on_outliers = _length_outliers(truly_aged, growth)
    if on_outliers and "growth" in relations:
        warnings = [on_outliers, *relations["growth"].warnings]
        relations["growth"] = relations["growth"].model_copy(update={"warnings": warnings})
    elif on_outliers:
        refused["growth"] = warning(f"{refused['growth']} {on_outliers}", *refused["growth"].remedies)

    if longevity := relations.get("longevity"):
        if plus_age is not None:
            doubts = [oldest_ages.plus_group(age)]
        elif suspect := (
            oldest_ages.outlying_ages(age, rows, longevity.values["tmax"])
            or (choices.tmax_rule == "oldest" and oldest_ages.wrong_size_for_its_age(age, rows, outlier_rows))
        ):
            doubts = [suspect]
        else:
            never_levels_off = isinstance(errors.get("growth"), NoPlateau) and not on_outliers
            signs = (
                oldest_ages.no_adults(*fish.having("mature")),
                oldest_ages.still_growing(relations.get("growth"), never_levels_off, age.max()),
                oldest_ages.abrupt_end(age),
            )
            doubts = [doubt for doubt in signs if doubt]
        relations["longevity"] = longevity.model_copy(update={"doubts": doubts, "withheld": withheld})
    return Group.model_validate(
        {"sex": sex, "name": name, "n": len(fish), "relations": relations, "refused": refused}
    )


def _refusal(error: InputError) -> Notice:
    return (note if isinstance(error, TooFewData) else warning)(error.text, *error.remedies)


def _length_outliers(fish: Specimens, growth: length_outliers.GrowthFit) -> tuple[Array, Notice | None]:
    """The rows of the fish that lie far from the growth curve, and a sentence on them if there are any."""
    age, length, rows = fish.having("age", "length", "row")
    if not len(age) or not (outlying := length_outliers.outlying_lengths(age, length, growth)).any():
        return np.empty(0), None
    return rows[outlying], length_outliers.described(outlying, age, length, rows, growth)
