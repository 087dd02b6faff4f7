"""Make every fit that a table of fish can support, with the sexes pooled or separate."""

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
from mtool_core.specimens.questions import on_assumed_cm
from mtool_core.specimens.record import Doubt, Fits, Group, Relation, TooFewData, note, warning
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
_LONGEST_SOURCE_NAME = 200  # characters


def fit_fish(fish: Specimens, choices: SpecimenChoices, source: str = "") -> Fits:
    """Return the fits of each group and sex. `source` is the name of the file.

    A fit that fails is recorded with its reason. `InputError` is raised if nothing at all can be fitted,
    or if the sexes are to be fitted separately and no fish has a sex.
    """
    notes = list(fish.notes)
    sexes = [""]
    if choices.by_sex:
        notes += _check_unsexed(fish)
        sexes = ["female", "male"]
    if "female" in fish.unread:
        notes.append(_refusal(fish.unread["female"]).at_level("note").after("Sex was not used: "))
    reading_notes = noticed("reading", "specimens", notes)

    groups = _fit_groups(fish, choices, sexes)
    if not any(group.relations for group in groups):
        raise _nothing_fitted(groups, reading_notes)
    if fish.cm_is_assumed:
        reading_notes += _on_assumed_cm(groups)
    of_both_sexes: dict[Topic, Relation] = {}
    if not fish.apart:
        with suppress(InputError):  # a table of one sex, or of few fish, needs no message about this
            of_both_sexes["sex_ratio"] = fit_sex_ratio(*fish.having(*COLUMNS["sex_ratio"]))
    return Fits(
        source=source[:_LONGEST_SOURCE_NAME], groups=groups, of_both_sexes=of_both_sexes, notes=reading_notes
    )


def _on_assumed_cm(groups: list[Group]) -> list[Notice]:
    """The unit matters only if a length was fitted."""
    lengths: tuple[tuple[Topic, str], ...] = (("growth", "linf"), ("maturity_length", "lm"))
    for topic, name in lengths:
        for group in groups:
            if topic in group.relations:
                return [on_assumed_cm(name, group.relations[topic].values[name])]
    return []


def _check_unsexed(fish: Specimens) -> list[str]:
    """Return a message on the fish that a fit by sex leaves out. It is a warning if they are over a tenth."""
    unsexed = int(np.isnan(fish.columns["female"]).sum())
    if unsexed == len(fish):
        cause = fish.unread.get("female", InputError("the table does not give the sex of any fish."))
        raise cause.within("The sexes cannot be fitted separately: ")
    if not unsexed:
        return []
    text = (
        f"The fits by sex leave out {counted(unsexed, 'row')} of unsexed fish. "
        "If these are the young fish, the growth curves are biased."
    )
    return [warning(text) if unsexed > len(fish) / 10 else text]


def _nothing_fitted(groups: list[Group], reading_notes: list[Notice]) -> InputError:
    reasons = []
    for group in groups[:2]:  # enough to cover both sexes
        reasons += group.warnings
    reasons += warnings_among(reading_notes)
    if not reasons:
        return InputError(
            "Nothing can be fitted. Give ages, or both length and weight, or both length and maturity."
        )
    remedies = [remedy for reason in reasons for remedy in reason.remedies]
    return InputError(" ".join(reasons), *dict.fromkeys(remedies))


def _fit_groups(fish: Specimens, choices: SpecimenChoices, sexes: list[str]) -> list[Group]:
    names = list(dict.fromkeys(fish.groups))
    if not fish.apart:
        names.insert(0, "")  # all the fish together
    groups = []
    for name in names:
        (ages_of_both_sexes,) = fish.of(group=name).having("age")
        plus_age = oldest_ages.plus_group_age(ages_of_both_sexes)
        for sex in sexes:
            members = fish.of(sex, name)
            if len(members):
                groups.append(_fit_group(members, choices, sex, name, plus_age))
    return groups


def _fit_group(
    fish: Specimens, choices: SpecimenChoices, sex: str, name: str, plus_age: float | None
) -> Group:
    """Fit one sex of one group. `plus_age` is the plus group of both sexes together, where it is easier to see."""
    (age,) = fish.having("age")
    if plus_age is None or plus_age not in age:
        plus_age = oldest_ages.plus_group_age(age)
    truly_aged, withheld = fish, False
    if plus_age is not None and not choices.confirm_tmax:
        truly_aged, withheld = fish.without_age(plus_age), True

    relations, errors = _fit_topics(fish, truly_aged, choices)
    refused = _refusals(errors, fish, sex)

    outlier_rows, outlier_message = _length_outliers(truly_aged, _growth_fit(choices))
    if outlier_message and "growth" in relations:
        warnings = [outlier_message, *relations["growth"].warnings]
        relations["growth"] = relations["growth"].model_copy(update={"warnings": warnings})
    elif outlier_message:
        refused["growth"] = warning(f"{refused['growth']} {outlier_message}", *refused["growth"].remedies)

    if "longevity" in relations:
        if plus_age is not None:
            doubts = [oldest_ages.plus_group(age)]
        else:
            never_levels_off = isinstance(errors.get("growth"), NoPlateau) and not outlier_message
            doubts = _doubts_about_tmax(fish, relations, choices.tmax_rule, outlier_rows, never_levels_off)
        update = {"doubts": doubts, "withheld": withheld}
        relations["longevity"] = relations["longevity"].model_copy(update=update)
    return Group.model_validate(
        {"sex": sex, "name": name, "n": len(fish), "relations": relations, "refused": refused}
    )


def _growth_fit(choices: SpecimenChoices) -> length_outliers.GrowthFit:
    return partial(fit_growth, t0=choices.fix_t0, in_logs=choices.log_lengths)


def _fit_topics(
    fish: Specimens, truly_aged: Specimens, choices: SpecimenChoices
) -> tuple[dict[Topic, Relation], dict[Topic, InputError]]:
    """Return the fits that succeed, and the errors of those that fail. A topic with no data is in neither.

    In `truly_aged`, the fish of a plus group have no age. Only the fit of longevity uses that age.
    """
    fits: dict[Topic, Callable[..., Relation]] = {
        "longevity": partial(fit_longevity, rule=choices.tmax_rule),
        "growth": _growth_fit(choices),
        "maturity_length": partial(fit_maturity, name="lm"),
        "maturity_age": partial(fit_maturity, name="tm"),
        "weight": fit_weight,
    }
    relations: dict[Topic, Relation] = {}
    errors: dict[Topic, InputError] = {}
    for topic, fit in fits.items():
        sample = fish if topic == "longevity" else truly_aged
        columns = sample.having(*COLUMNS[topic])
        if not len(columns[0]):
            continue
        try:
            relations[topic] = fit(*columns)
        except InputError as error:
            errors[topic] = error
    return relations, errors


def _doubts_about_tmax(
    fish: Specimens,
    relations: dict[Topic, Relation],
    tmax_rule: str,
    outlier_rows: Array,
    never_levels_off: bool,
) -> list[Doubt]:
    """Return one sign that tmax is an error, or else every sign that it is only a lower bound."""
    age, rows = fish.having("age", "row")
    suspect = oldest_ages.outlying_ages(age, rows, relations["longevity"].values["tmax"])
    if suspect is None and tmax_rule == "oldest":
        suspect = oldest_ages.wrong_size_for_its_age(age, rows, outlier_rows)
    if suspect is not None:
        return [suspect]
    (mature,) = fish.having("mature")
    signs = (
        oldest_ages.no_adults(mature),
        oldest_ages.still_growing(relations.get("growth"), never_levels_off, age.max()),
        oldest_ages.abrupt_end(age),
    )
    return [sign for sign in signs if sign is not None]


def _refusals(errors: dict[Topic, InputError], fish: Specimens, sex: str) -> dict[Topic, Notice]:
    """Return the reason for each fit that failed, and for maturity if its codes could not be read."""
    refused = {topic: _refusal(error) for topic, error in errors.items()}
    if "mature" in fish.unread and sex != "male":  # the females' message also covers the males
        (length,) = fish.having("length")
        maturity_topic: Topic = "maturity_length" if len(length) else "maturity_age"
        refused[maturity_topic] = _refusal(fish.unread["mature"])
    return refused


def _refusal(error: InputError) -> Notice:
    if isinstance(error, TooFewData):
        return note(error.text, *error.remedies)
    return warning(error.text, *error.remedies)


def _length_outliers(fish: Specimens, fit: length_outliers.GrowthFit) -> tuple[Array, Notice | None]:
    """Return the rows of the fish that lie far from the growth curve, and a message if there are any."""
    age, length, rows = fish.having("age", "length", "row")
    if len(age):
        outlying = length_outliers.outlying_lengths(age, length, fit)
        if outlying.any():
            return rows[outlying], length_outliers.described(outlying, age, length, rows, fit)
    return np.empty(0), None
