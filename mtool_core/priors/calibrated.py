"""The calibrated prior: a regression of ln M on life history, with effects of order, family and genus.

This is mtool's own model. `evidence.mixed_model` states it and fits it to the direct estimates of M in
Then et al. (2015), once for each combination of the `PREDICTORS`. This module predicts from the fitted figures,
which ship with mtool. The prior is lognormal:

    mean of ln M     = xᵀb + u
    variance of ln M = xᵀCx + v + 2·xᵀc + (variances of the unknown levels) + (residual variance) − 0.097

M is per year. The other symbols are:

x
    1, followed by the logs of those that the user gave of tmax (yr), k (1/yr), linf (cm) and temperature (°C).
    Without linf, it is estimated from lmax (cm), as in `inputs.largest_length`.
b, C
    The coefficients, and their covariance matrix.
u, v, c
    The summed effect of the stock's closest taxon in the data and of the taxa above it, the error variance of
    that sum, and its covariance with b. They are 0 if the stock has no relative in the data.
unknown levels
    Those of order, family and genus that lie below the closest taxon.
0.097
    The variance that Hamel & Cope (2022) assign to error in the direct estimates themselves.

The variance is then changed in this order:

1. A rough prior, from a name alone or from lmax without tmax and k, has at least the variance of a stock with no
   relatives. With the narrower interval, it covered too few of the species in the second test set.
2. As a fallback of the pooled prior, it has at least the variance of a prior from growth.
3. Input CVs add gᵀΣg, where g holds the slopes in b. See `estimators.evaluation.input_variance`.
4. If linf comes from lmax, that adds (slope of linf)²·(`LINF_LOG_SD`² + ln(1 + (CV of lmax)²)).

A shark or ray that is known only by name, and whose family is not in the data, keeps this variance. Its median is
`PriorRules.unrelated_shark_median`.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtool_core.base.arrays import Array, Mask
from mtool_core.base.errors import join
from mtool_core.base.notices import MessageKind, Notice
from mtool_core.base.remedies import Remedy
from mtool_core.estimators.evaluation import LARGEST_M, SMALLEST_M, Evaluation, input_variance
from mtool_core.inputs import species_names
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.inputs.largest_length import LINF_LOG_SD, linf_from
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.rules import OTHER_ANIMALS_SD, PriorRules
from mtool_core.priors.taxonomy import FAMILY_DEPTH, LEVELS, NO_RELATIVES, Node, match_taxon, place
from mtool_core.sources import names, shipped
from mtool_core.sources.animals import is_not_fish
from mtool_core.sources.taxon import Taxon

ID = "calibrated"
PREDICTORS = ("tmax", "k", "linf", "temperature")
TEMPERATURE_ALONE = (
    "The calibrated prior cannot predict M reliably from temperature alone. Add tmax, k or linf."
)
GIVE_TMAX = Remedy("give the maximum age", "tmax")

_TOO_HIGH_FOR_SHARKS = Notice(
    "animal",
    "species",
    "This prior is probably too high for a shark or ray, because its data are nearly all from bony fish. "
    "A prior from the maximum age would be better.",
    GIVE_TMAX,
)
# The predictors that a parameter set has are coded as one number, its pattern: the sum of their bits.
_BITS = {name: 2**position for position, name in enumerate(PREDICTORS)}
_LARGEST_EXPONENT = 700  # exp overflows a little above this


def model_key(predictors: Iterable[str]) -> str:
    """Return the key of the shipped model with these predictors: `k+linf`, or `name` if there are none."""
    return "+".join(predictors) or "name"


def predict(
    block: Block, choices: PriorChoices, name_alone: bool = True, fallback: bool = False
) -> tuple[Evaluation, list[Note]]:
    """Return the median M (1/yr) and log SD of the calibrated prior in each parameter set, and the messages.

    Each set uses the model for the predictors that the user gave in it. Values borrowed from FishLife do not count.

    Parameters
    ----------
    block
        The stocks.
    choices
        Only the input CVs, their correlation and the rules are used.
    name_alone
        Whether a stock with no predictor may get a prior from its name.
    fallback
        Whether this stands in for the pooled prior. mtool's list of names may then supply the family and order.
        Otherwise the list is used only for a prior from a name or from lmax.

    Examples
    --------
    >>> block = Block((1, 1), {"tmax": np.array([[27.0]])})
    >>> prediction, messages = predict(block, PriorChoices(method="calibrated"))
    >>> print(f"{prediction.m.item():.1f} {prediction.sd.item():.1f}")
    0.2 0.3
    """
    inputs, by_lmax = _predictors(block)
    pattern, temperature_notes = _patterns(inputs, choices.rules)
    by_name = _by_name(block, np.asarray(pattern == 0) & name_alone)
    is_rough = by_name | (by_lmax & np.isnan(inputs["tmax"]) & np.isnan(inputs["k"]))
    nodes, notes = _nodes(block, by_list=np.asarray((by_name | by_lmax).any(axis=1) | fallback))
    notes += _range_notes(block, inputs, by_lmax)
    notes += temperature_notes
    notes += _rough_notes(by_name, "name")
    notes += _rough_notes(is_rough & by_lmax, "lmax")

    least_variance: Array = np.zeros(block.shape)
    if fallback:
        least_variance = _least_fallback_sd(block, choices.rules) ** 2

    log_m, variance = np.full((2, *block.shape), np.nan)
    for predictors, sets in _sets_by_model(pattern, by_name):
        model = shipped.calibration()["models"][model_key(predictors)]
        log_inputs = [np.log(inputs[name][sets]) for name in predictors]
        design = np.column_stack([np.ones(sets.sum()), *log_inputs])
        set_nodes = [nodes[stock] for stock in np.nonzero(sets)[0]]
        log_m[sets], fitted_variance = _regression(model, design, set_nodes)

        # The four changes to the variance that the module's docstring lists.
        _, unrelated_variance = _regression(model, design, [NO_RELATIVES] * len(design))
        rough_variance = np.maximum(fitted_variance, unrelated_variance)
        variance[sets] = np.where(is_rough[sets], rough_variance, fitted_variance)
        variance[sets] = np.maximum(variance[sets], least_variance[sets])
        slopes = dict(zip(predictors, model["coefficients"][1:], strict=True))
        variance[sets] += input_variance(slopes, choices.cv, choices.correlation)
        log_linf_variance = LINF_LOG_SD**2 + np.log1p(choices.cv.get("lmax", 0) ** 2)
        variance[sets] += by_lmax[sets] * slopes.get("linf", 0) ** 2 * log_linf_variance

    shark_median = choices.rules.unrelated_shark_median
    for stock in _unrelated_sharks(block, nodes):
        if by_name[stock].any() and shark_median:
            log_m[stock] = math.log(shark_median)
            notes.append((stock, _typical_shark(shark_median)))
        elif (is_rough[stock].any() or fallback) and not np.isnan(log_m[stock]).all():
            notes.append((stock, _TOO_HIGH_FOR_SHARKS))

    m = np.exp(np.minimum(log_m, _LARGEST_EXPONENT))
    m[~((m > SMALLEST_M) & (m < LARGEST_M))] = np.nan
    return Evaluation([ID], m[:, None], np.sqrt(variance)[:, None]), notes


def _sets_by_model(pattern: NDArray[np.int_], by_name: Mask) -> Iterator[tuple[list[str], Mask]]:
    """Yield the predictors of each model that is needed, and the parameter sets that use it, as (stock, set)."""
    for code in np.unique(pattern):
        predictors = [name for name in PREDICTORS if code & _BITS[name]]
        sets = np.asarray(pattern == code) if predictors else by_name
        if sets.any():
            yield predictors, sets


def _regression(model: dict[str, Any], design: Array, nodes: list[Node]) -> tuple[Array, Array]:
    """Return the mean and variance of ln M in the module's docstring, for each row x of `design` and its node."""
    no_taxon = [0.0] * (2 + design.shape[1])
    rows = [model["taxa"][LEVELS[depth - 1]][name] if depth else no_taxon for depth, name in nodes]
    taxa = np.array(rows)
    effect, effect_variance, effect_covariance = taxa[:, 0], taxa[:, 1], taxa[:, 2:]  # u, v and c

    coefficient_variance = ((design @ np.array(model["covariance"])) * design).sum(axis=1)
    estimation_variance = (
        coefficient_variance + effect_variance + 2 * (design * effect_covariance).sum(axis=1)
    )
    level_variances = [model["variances"][level] for level in (*LEVELS, "residual")]
    unexplained_variance = np.array([sum(level_variances[depth:]) for depth, _ in nodes])

    log_m = design @ model["coefficients"] + effect
    return log_m, estimation_variance + unexplained_variance - shipped.DIRECT_VARIANCE


def _predictors(block: Block) -> tuple[dict[str, Array], Mask]:
    """Return the values of the predictors, and where linf is taken from lmax. Arrays are (stock, set)."""
    inputs = {name: np.where(block.is_given(name), block.get(name), np.nan) for name in PREDICTORS}
    by_lmax = np.isnan(inputs["linf"]) & (block.get("lmax") > 0)
    inputs["linf"] = np.where(by_lmax, linf_from(block.get("lmax")), inputs["linf"])
    return inputs, by_lmax


def _patterns(inputs: dict[str, Array], rules: PriorRules) -> tuple[NDArray[np.int_], list[Note]]:
    """Return the pattern of each parameter set, and any messages. Temperature alone counts as no predictor."""
    pattern: Any = sum((inputs[name] > 0) * bit for name, bit in _BITS.items())
    temperature_alone = np.asarray(pattern == _BITS["temperature"])
    if not rules.allows_temperature_alone:
        return np.where(temperature_alone, 0, pattern), []
    text = f"{TEMPERATURE_ALONE} (You still get a result, because this analysis uses the default settings of mtool version 0.1.)"
    warning = Notice("weak", "temperature", text)
    return pattern, [(stock, warning) for stock, _ in first_sets(temperature_alone)]


def _by_name(block: Block, wanted: Mask) -> Mask:
    """Return where a prior from the name is wanted in all of a stock's sets, and the name is surely that of a fish."""
    by_name = np.zeros(block.shape, bool)
    if not block.taxa:
        return by_name
    for stock in np.flatnonzero(wanted.all(axis=1)).tolist():
        by_name[stock] = _is_sure_name(block.taxa[stock]) and not is_not_fish(block.animal(stock))
    return by_name


def _is_sure_name(taxon: Taxon) -> bool:
    if names.placed(taxon):
        return True
    has_relatives = match_taxon(taxon).depth > 0
    return has_relatives and not names.misspelt(taxon.species)


def _nodes(block: Block, by_list: Mask) -> tuple[list[Node], list[Note]]:
    """Return each stock's closest taxon in the data, and messages on how it was found."""
    nodes = [NO_RELATIVES] * block.shape[0]
    notes = []
    for stock, taxon in enumerate(block.taxa):
        if not taxon:
            continue
        match = block.fishlife[stock] if block.fishlife else None
        nodes[stock], description = place(taxon, match, bool(by_list[stock]))
        name_notice = _name_notice(taxon)
        if name_notice:
            notes.append((stock, name_notice))
        kind: MessageKind = "placed" if nodes[stock].depth else "taxon"
        notes.append((stock, Notice.note(kind, "species", description)))
    return nodes, notes


def _name_notice(taxon: Taxon) -> Notice | None:
    """Return a message on how the name was read, or that it may be misspelt. None if there is nothing to say."""
    reading = species_names.how_read(taxon)
    is_listed = bool(names.find(taxon.species))
    if reading:
        return Notice.note("placed" if is_listed else "taxon", "species", reading)
    if is_listed:
        return None
    similar_names = names.misspelt(taxon.species)
    return species_names.misspelling(taxon, similar_names[0]) if similar_names else None


def _least_fallback_sd(block: Block, rules: PriorRules) -> Array:
    """Return the SD that a prior from growth would have for each stock's kind of animal, as (stock, set)."""
    least_sd = np.full(block.shape, rules.least_fallback_sd)
    other_animals = [stock for stock, kind in enumerate(block.animals) if kind in rules.longevity_by_animal]
    least_sd[other_animals] = OTHER_ANIMALS_SD
    return least_sd


def _unrelated_sharks(block: Block, nodes: list[Node]) -> list[int]:
    """Return the sharks and rays that have no relative of their own family in the Then et al. data."""
    sharks = [stock for stock, kind in enumerate(block.animals) if kind == "shark"]
    return [stock for stock in sharks if nodes[stock].depth < FAMILY_DEPTH]


def predicted_from(block: Block) -> list[str]:
    """Return for each stock what the regression is given, in words such as `name and size`."""
    inputs, by_lmax = _predictors(block)
    traits = {
        "maximum age": inputs["tmax"] > 0,
        "growth rate": inputs["k"] > 0,
        "size": (inputs["linf"] > 0) & ~by_lmax,
        "largest length": by_lmax,
    }
    has_other_trait = np.any(list(traits.values()), axis=0)
    traits["temperature"] = (inputs["temperature"] > 0) & has_other_trait

    has_name = [bool(taxon) for taxon in block.taxa] if block.taxa else [False] * block.shape[0]
    has_trait = [is_used.any(axis=1).tolist() for is_used in traits.values()]
    labels = ["name", *traits]
    # A stock with none of these can have a prior only by the rule that allows temperature alone.
    return [join(compress(labels, row)) or "temperature" for row in zip(has_name, *has_trait, strict=True)]


@cache
def rough(given: str) -> Notice:
    """Return the warning on a prior from a `name` or from `lmax`, with its error on the second test set."""
    error_factors = {}  # exp(RMSE of ln M), by the inputs that were given
    for row in shipped.named_scores():
        prior_id = "recommended" if row["inputs"] == "all" else ID
        if row["data"] == "fishbase" and row["id"] == prior_id:
            error_factors[row["inputs"]] = f"{math.exp(row['rmse_log']):.1f}"
    if given == "name":
        basis, field = "a name alone", "species"
    else:
        basis, field = "the largest length", "lmax"
    text = (
        f"A prior from {basis} is rough: in tests, its median was typically wrong by a factor of "
        f"{error_factors.get(given)}. "
        f"With a maximum age, the typical error is a factor of {error_factors.get('all')}."
    )
    return Notice("rough", field, text, GIVE_TMAX)


def _rough_notes(sets: Mask, given: str) -> list[Note]:
    return [(stock, rough(given)) for stock, _ in first_sets(sets)]


def _typical_shark(median: float) -> Notice:
    text = (
        f"mtool's reference data have no close relative of this shark or ray. So the prior's median is {median:g}, a "
        "typical M for sharks and rays. That value comes from the maximum ages of 116 species."
    )
    return Notice.note("placed", "species", text)


def _range_notes(block: Block, inputs: dict[str, Array], by_lmax: Mask) -> list[Note]:
    """Return messages on predictors that are outside the range of the data."""
    notes = []
    for name, values in inputs.items():
        low, high = shipped.calibration()["ranges"][name]
        for stock, parameter_set in first_sets((values < low) | (values > high)):
            value = values[stock, parameter_set]
            if name == "linf" and by_lmax[stock, parameter_set]:
                field = "lmax"
                lmax = block.get("lmax")[stock, parameter_set]
                size = "larger" if value > high else "smaller"
                cause = f"With its lmax ({lmax:g} cm), this fish is {size} than any fish in the data behind the calibrated prior"
            else:
                field = name
                unit = INPUTS[name].unit_after_a_number
                cause = (
                    f"{name} ({value:g}{unit}) is outside the range of the data behind the calibrated prior "
                    f"({low:g} to {high:g}{unit})"
                )
            if value > 0:
                notice = Notice(
                    "range",
                    field,
                    f"{cause}. So this prior is an extrapolation. "
                    "Check the value and its unit, and compare with other estimates of M.",
                )
            else:  # a temperature of 0 °C or below has no logarithm
                notice = Notice.note("range", field, f"{cause}, so this prior does not use the {name}.")
            notes.append((stock, notice))
    return notes
