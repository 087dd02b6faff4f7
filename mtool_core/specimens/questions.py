"""Noticing that a table of fish may have been misread: its units, its rows, or a code for maturity.

The limits are mtool's own. An explicit option always settles a question.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mtool_core.base.arrays import Array, median_of_known
from mtool_core.base.errors import InputError, counted, quote
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief, is_missing
from mtool_core.base.questions import UnitNeeded, read_lengths_as
from mtool_core.base.remedies import Remedy, ignore_column, only_rows, read_as
from mtool_core.base.units import UNITS, split_unit
from mtool_core.tables.columns.matching import IGNORE, YOUR_CHOICE
from mtool_core.tables.columns.unit_columns import unit_in
from mtool_core.tables.samples.planning import SamplePlan
from mtool_core.tables.samples.roles import QUANTITIES, UNIT, has_word
from mtool_core.tables.stocks.reading import LONGEST_MEDIAN_CM

# Fulton's condition factor is 100·W/L³, with W in g and L in cm. Most fish have about 1, and an eel has 0.15.
# Inches with pounds give 0.04, and mm with g or cm with kg give 0.001.
USUAL_CONDITION = (0.1, 5)
_WORDS_OF_AN_AGE = frozenset("age agecap aac edad idade".split())
_WORDS_OF_AN_ID = frozenset("id fish specimen individual ind otolith tag fishid".split())
_FEWEST_REPEATED_FISH = 5
_MOST_FISH_PER_ROW = 0.8  # with more, the few repeats are more likely slips in the ids
_HIGHEST_MEDIAN_AGE = 80  # years; only samples of the longest-lived rockfishes and clams come near it
_OLD_FOR_A_SMALL_FISH, _SMALL_IN_CM = 30, 20  # medians, in years and cm
_OLD, _SMALL_IN_MM = 10, 150  # few fish are still this small (mm) at this age (yr)
_MOST_LONG_AT_STAGE_0 = 0.1  # the share of them that may be longer than the median mature fish


def about_units(plan: SamplePlan, age: Array, length: Array, weight: Array) -> list[InputError]:
    """Ask about lengths (cm) and weights (g) that have no stated unit, and are implausible as they were read."""
    has_length_unit, has_weight_unit = has_stated_unit(plan, "length"), has_stated_unit(plan, "weight")
    median = median_of_known(length)
    if median > LONGEST_MEDIAN_CM and not has_length_unit:
        return [
            UnitNeeded(f"The lengths have a median of {median:.0f} and no unit: that looks like mm, not cm.")
        ]

    condition = median_of_known(100 * weight / length**3)
    is_light, is_heavy = condition < USUAL_CONDITION[0], condition > USUAL_CONDITION[1]
    if not (is_light or is_heavy) or (has_length_unit and has_weight_unit):
        return []
    weight_label = plan.table.labels[plan.places("weight")[0]]
    # Each other unit, with the number by which it would multiply the condition factor.
    lengths, weights = {}, {}
    confirmations = []
    if not has_length_unit:
        lengths = {read_lengths_as(unit): UNITS["cm"][unit].factor ** -3 for unit in ("mm", "in")}
        confirmations.append(read_lengths_as("cm")._replace(action="confirm that the lengths are in cm"))
    if not has_weight_unit:
        for unit in ("kg", "lb", "mg"):
            remedy = Remedy(
                f'read the weights in column "{weight_label}" as {unit}',
                "columns",
                f"weight:{unit}",
                weight_label,
            )
            weights[remedy] = UNITS["g"][unit].factor
        confirmations.append(Remedy("confirm that the weights are in g", "columns", "weight:g", weight_label))
    text = (
        f"If the lengths are in cm and the weights in g, these fish are far too {'light' if is_light else 'heavy'} "
        "for their length. Check both units."
    )
    plausible = [remedy for remedy, factor in (lengths | weights).items() if _is_usual(condition * factor)]
    if (age >= _OLD).any() and not (length >= _SMALL_IN_MM).any():
        # So that cm with kg comes before mm with g.
        plausible.sort(key=lambda remedy: remedy.option == "length_unit")
    if plausible:
        return [InputError(text, *plausible)]
    return [InputError(text, *_pairs_of_units(condition, lengths, weights), *confirmations)]


def _is_usual(condition: float) -> bool:
    return USUAL_CONDITION[0] < condition < USUAL_CONDITION[1]


def _pairs_of_units(
    condition: float, lengths: dict[Remedy, float], weights: dict[Remedy, float]
) -> list[Remedy]:
    """Return the units that give a usual condition factor if both units change, as with inches and pounds."""
    remedies = []
    for length_unit, weight_unit in product(lengths, weights):
        if _is_usual(condition * lengths[length_unit] * weights[weight_unit]):
            remedies += [length_unit, weight_unit]
    return list(dict.fromkeys(remedies))


def about_the_unit_of_ages(plan: SamplePlan, age: Array, length: Array) -> list[InputError]:
    """Ask about ages that have no stated unit, and are too high to be years. Young fish are often aged in days."""
    median = median_of_known(age)
    are_small_and_old = median >= _OLD_FOR_A_SMALL_FISH and median_of_known(length) < _SMALL_IN_CM
    if not (median > _HIGHEST_MEDIAN_AGE or are_small_and_old):
        return []
    column = plan.places("age")[0]
    if has_stated_unit(plan, "age"):
        return []
    label = plan.table.labels[column]
    text = f"Column {quote(label)} has no unit. Its median is {median:g}, which is very high for an age in years."
    units = {"days": "days", "months": "months", "yr": "years"}
    return [
        InputError(text, *(read_as(label, f"age:{unit}", f"age in {name}") for unit, name in units.items()))
    ]


def has_stated_unit(plan: SamplePlan, role: str) -> bool:
    """Return whether the header, the cells, a column of units or the user gives the unit of age, length or weight."""
    quantity = QUANTITIES[role]
    for column in plan.places(role):
        first_value = next((cell for cell in plan.table.columns[column] if not is_missing(cell)), "")
        if plan.unit_of(plan.roles[column], quantity) or split_unit(first_value, quantity)[1]:
            return True
    return any(
        unit_in(cell, quantity) for column in plan.places(UNIT) for cell in set(plan.table.columns[column])
    )


def is_cm_assumed(plan: SamplePlan, length: Array, weight: Array) -> bool:
    """Return whether the lengths have no stated unit, and no weights to confirm that they are in cm."""
    has_lengths = not np.isnan(length).all()
    return has_lengths and not has_stated_unit(plan, "length") and bool(np.isnan(length + weight).all())


def on_assumed_cm(name: str, value: float) -> Notice:
    """Return the warning that cm was assumed. `value` is the fitted length called `name`, such as linf."""
    in_mm, in_inches = (value * UNITS["cm"][unit].factor for unit in ("mm", "in"))
    text = (
        f"The lengths have no unit, so mtool assumed cm. That gives {name} = {brief(value)} cm. "
        f"If they are in mm, {name} is {brief(in_mm)} cm. If they are in inches, {name} is {brief(in_inches)} cm."
    )
    remedies = [
        Remedy("confirm that they are in cm", "length_unit", "cm"),
        Remedy("read them as mm", "length_unit", "mm"),
        Remedy("read them as inches", "length_unit", "in"),
    ]
    return Notice("reading", "specimens", text, *remedies)


def about_repeated_fish(plan: SamplePlan, age: Array, length: Array) -> list[InputError]:
    """Ask if each fish has several rows, one for each annulus or reading. It would be counted several times."""
    measured = np.flatnonzero(~np.isnan(age + length)).tolist()
    for column in plan.places(IGNORE):
        label, ids = plan.table.labels[column], plan.table.columns[column]
        if plan.roles[column].remark == YOUR_CHOICE or not has_word(label, _WORDS_OF_AN_ID):
            continue
        rows = [row for row in measured if not is_missing(ids[row])]
        n_fish = len({ids[row] for row in rows})
        if not _FEWEST_REPEATED_FISH <= n_fish <= _MOST_FISH_PER_ROW * len(rows):
            continue
        # The id of a haul or a sample also repeats, but its fish differ in length.
        if len({(ids[row], length[row]) for row in rows}) == n_fish:
            text = (
                "This table seems to have several rows for each fish, such as one for each annulus. "
                f"It has {len(rows):,} rows, but only {n_fish:,} fish in column {quote(label)}. "
                "mtool needs one row for each fish."
            )
            remedies = [_one_row_each(plan, ids, rows)]
            age_column = quote(plan.table.labels[plan.places("age")[0]])
            if len({(ids[row], age[row]) for row in rows}) > n_fish:
                text += f" Column {age_column} has several ages for one fish. mtool needs only the age at capture."
                remedies[:0] = _ages_at_capture(plan, ids, rows)
            else:
                text += " All rows of a fish have the same age, so any one of them is enough."
            return [InputError(text, *remedies, ignore_column(label, "count each row as a fish anyway"))]
    return []


def _ages_at_capture(plan: SamplePlan, ids: Sequence[str], rows: list[int]) -> list[Remedy]:
    """Return a remedy for each unread column of ages that has one value for each fish."""
    n_fish = len({ids[row] for row in rows})
    remedies = []
    for column in plan.places(IGNORE):
        label, cells = plan.table.labels[column], plan.table.columns[column]
        if has_word(label, _WORDS_OF_AN_AGE) and len({(ids[row], cells[row]) for row in rows}) == n_fish:
            remedies.append(read_as(label, "age"))
    return remedies


def _one_row_each(plan: SamplePlan, ids: Sequence[str], rows: list[int]) -> Remedy:
    """Return the remedy that picks the first annulus or reading, if a column numbers them."""
    all_fish = sorted({ids[row] for row in rows})
    for column in plan.places(IGNORE):
        cells = plan.table.columns[column]
        for first in ("1", "0"):
            if sorted(ids[row] for row in rows if cells[row] == first) == all_fish:
                label = plan.table.labels[column]
                action = f'keep one row for each fish (if "{label}" numbers the annuli or readings)'
                return only_rows(label, first)._replace(action=action)
    return Remedy("pick one row for each fish", "where")


def on_stage_0(stages: Sequence[str], mature: Array, length: Array) -> list[Notice]:
    """Warn if stage 0 counts as immature, but its fish are as long as mature ones. It may mean "not examined"."""
    codes = {stage for stage, state in zip(stages, mature, strict=True) if not np.isnan(state)}
    at_stage_0 = (np.array(stages) == "0") & (mature == 0) & ~np.isnan(length)
    if len(codes) <= 2 or not at_stage_0.any():  # with two codes, 0 means immature
        return []
    n_long = int((length[at_stage_0] > median_of_known(length[mature == 1])).sum())
    if n_long <= max(_MOST_LONG_AT_STAGE_0 * at_stage_0.sum(), 2):
        return []
    text = (
        f"Stage 0 was counted as immature, but {n_long:,} of its {counted(int(at_stage_0.sum()), 'row')} "
        "hold fish that are longer than the median mature fish. "
        "In many surveys, 0 means that the fish was not examined. If so, lm and tm are too high."
    )
    return [Notice("reading", "mature_from", text, Remedy("leave out stage 0", "unknown_stages", "0"))]
