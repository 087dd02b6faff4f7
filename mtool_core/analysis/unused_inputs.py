"""Finding the inputs that have no effect on any result, and saying why."""

from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, why_no_value
from mtool_core.inputs.block import Block
from mtool_core.inputs.completion import RULES
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS
from mtool_core.priors import calibrated
from mtool_core.sources.animals import is_not_fish


def without_effect(result: Result) -> dict[str, str]:
    """Return the reason, by name, for each input that has no effect. `species` counts as an input.

    An input has an effect if it is used for an estimate, a derived value, M at age or the prior. Inputs that
    were fitted to single fish are never listed.

    Examples
    --------
    >>> import mtool_core as mt
    >>> without_effect(mt.analyse(tmax=28, linf=30, k=0.1, lmax=35)[0])
    {'lmax': 'Not used: linf is given, and it is a better measure of size.'}
    """
    prior = result.prior_if_any
    in_prior = {component.id for component in prior.components} if prior else set()
    used = (
        _used_for_estimates(result) | _used_for_derived_values(result.block) | _used_for_curves(result.block)
    )
    if calibrated.ID in in_prior:
        used |= _used_for_calibrated_prior(result)

    reasons = {}
    for name in result.stock.values:
        if name not in used and name not in result.fitted:
            reasons[name] = _why_unused(name, result)
    has_fish_name = result.analysis.taxon and not is_not_fish(result.block.animal())
    if has_fish_name and prior and not _uses_the_name(result, in_prior):
        reasons["species"] = (
            "The scientific name has no effect on this prior, which is based on your other inputs."
        )
    return reasons


def _used_for_estimates(result: Result) -> set[str]:
    used: set[str] = set()
    for estimate in result.estimates:
        if estimate.id in CATALOGUE:
            used.update(CATALOGUE[estimate.id].inputs)
    return used


def _used_for_derived_values(block: Block) -> set[str]:
    used: set[str] = set()
    for target, sources, _ in RULES:
        if target in block.derived:
            used.update(sources)
    if block.by_lmax:
        used.add("lmax")
    return used


def _used_for_curves(block: Block) -> set[str]:
    if block.missing(GROWTH_CURVE):
        return set()
    if "lw_a" in block.values:
        return {*GROWTH_CURVE, "lw_a", "lw_b"}
    return set(GROWTH_CURVE)


def _used_for_calibrated_prior(result: Result) -> set[str]:
    used = {"tmax", "k", "linf"}
    if any(name in result.stock.values for name in ("tmax", "k", "linf", "lmax")):
        used.add("temperature")
    if not result.block.is_given("linf").all():
        used.add("lmax")
    return used


def _uses_the_name(result: Result, in_prior: set[str]) -> bool:
    """Return whether the species' name has an effect. `in_prior` holds the ids of the prior's components."""
    if calibrated.ID in in_prior or FISHLIFE in in_prior or result.block.borrowed:
        return True
    if any(estimate.id == FISHLIFE for estimate in result.estimates):
        return True
    # The name may also have given the kind of animal, which chooses the formula and the SDs.
    has_own_rules = result.block.animal() in result.prior_choices.rules.longevity_by_animal
    return has_own_rules and not result.analysis.animal and bool(result.prior.sources)


def _why_unused(name: str, result: Result) -> str:
    if name == "lmax":
        return _why_lmax_is_unused(result)
    block = result.block
    # For each possible use of this input, the other inputs that are missing.
    missing_by_use = []
    if name in GROWTH_CURVE:
        missing_by_use.append(block.missing(GROWTH_CURVE))
    if name in ("lw_a", "lw_b"):
        missing_by_use.append(block.missing(("lw_a", *GROWTH_CURVE)))
    for key, estimator in CATALOGUE.items():
        if name in estimator.inputs and estimator.suits(block.animal()):
            missing = block.missing(estimator.inputs)
            if not missing:
                return f"Not used: for the estimator “{estimator.name}”, {why_no_value(block, key)}."
            missing_by_use.append(missing)
    if not missing_by_use:
        return "Not used: no estimator for this kind of animal needs it."
    fewest_missing = min(missing_by_use, key=len)
    return f"Not used yet: it also needs {join(INPUTS[other].spelt_out for other in fewest_missing)}."


def _why_lmax_is_unused(result: Result) -> str:
    if result.block.is_given("linf").any():
        return "Not used: linf is given, and it is a better measure of size."
    if is_not_fish(result.block.animal()):
        return "Not used: lmax predicts M only for fish."
    text = "Not used in this prior: lmax is used only if there is no tmax, k or maturity, or in the calibrated prior."
    if not result.analysis.derive:
        text += " “Derive missing inputs” estimates linf from it."
    return text
