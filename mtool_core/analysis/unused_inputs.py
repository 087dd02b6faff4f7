"""Why an input changes nothing."""

from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, why_no_value
from mtool_core.inputs.completion import RULES
from mtool_core.inputs.life_history import GROWTH_CURVE, INPUTS
from mtool_core.priors import calibrated
from mtool_core.sources.animals import is_not_fish

_DERIVE = "“Derive missing inputs”"


def without_effect(result: Result) -> dict[str, str]:
    """The inputs, and `species`, that feed no estimate, no derived value and not the prior, each with the reason."""
    block, prior = result.block, result.prior_if_any
    in_prior = {part.id for part in prior.components} if prior else set()
    used = {name for row in result.estimates if row.id in CATALOGUE for name in CATALOGUE[row.id].inputs}
    used |= {name for target, sources, _ in RULES if target in block.derived for name in sources}
    if not block.missing(GROWTH_CURVE):  # they give M at age
        used |= {*GROWTH_CURVE, *(("lw_a", "lw_b") if "lw_a" in block.values else ())}
    if block.by_lmax:
        used.add("lmax")
    if calibrated.ID in in_prior:
        sized = {"tmax", "k", "linf", "lmax"} & result.stock.values.keys()
        used |= {"species", "tmax", "k", "linf"} | ({"temperature"} if sized else set())
        used |= set() if block.is_given("linf").all() else {"lmax"}
    has_own_rules = block.animal() in result.prior_choices.rules.longevity_by_animal
    if has_own_rules and not result.analysis.animal and prior and prior.sources:
        used.add("species")  # it told the kind of animal, and so chose the formula and SDs
    if FISHLIFE in in_prior or block.borrowed or any(row.id == FISHLIFE for row in result.estimates):
        used.add("species")
    found = {
        name: _why(name, result)
        for name in result.stock.values
        if name not in used and name not in result.fitted
    }
    if result.analysis.taxon and prior and "species" not in used and not is_not_fish(block.animal()):
        found["species"] = "The name has no effect on this prior, which rests on your other inputs."
    return found


def _why(name: str, result: Result) -> str:
    block = result.block
    if name == "lmax":
        if block.is_given("linf").any():
            return "Not used: linf is given, and it is a better measure of size."
        derive = "" if result.analysis.derive else f" {_DERIVE} estimates linf from it."
        if is_not_fish(block.animal()):
            return "Not used: lmax predicts M only for fish."
        return (
            "Not used in this prior: lmax is used only if there is no tmax, k or maturity, or in "
            f"the calibrated prior.{derive}"
        )
    users = [key for key, item in CATALOGUE.items() if name in item.inputs and item.suits(block.animal())]
    lacking = [block.missing(CATALOGUE[key].inputs) for key in users]
    for key, missing in zip(users, lacking, strict=True):
        if not missing:
            return f"Not used: for {CATALOGUE[key].name}, {why_no_value(block, key)}."
    if name in GROWTH_CURVE:
        lacking.insert(0, block.missing(GROWTH_CURVE))
    if name in ("lw_a", "lw_b"):
        lacking.insert(0, block.missing(("lw_a", *GROWTH_CURVE)))
    if not lacking:
        return "Not used: no estimator for this kind of animal needs it."
    return f"Not used yet: it also needs {join(INPUTS[one].spelt_out for one in min(lacking, key=len))}."
