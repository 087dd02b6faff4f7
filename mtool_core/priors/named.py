"""The priors that have a name, and which of them a set of choices is."""

from typing import NamedTuple

from mtool_core.priors.choices import SHAPING, PriorChoices
from mtool_core.priors.rules import Longevity
from mtool_core.sources.animals import ANIMALS


class Named(NamedTuple):
    """A prior that the user can choose by its name.

    Attributes
    ----------
    name
        Its name, such as `US West Coast`.
    when
        A sentence on when to use it.
    choices
        The choices that make it.
    hint
        A few words that follow the name in a list.
    """

    name: str
    when: str
    choices: PriorChoices
    hint: str = ""

    @property
    def label(self) -> str:
        """Its name and hint, as a list of priors shows them."""
        return f"{self.name} ({self.hint})" if self.hint else self.name

    @property
    def fields(self) -> dict[str, str]:
        """The fields of an analysis that ask for it."""
        if self.choices == PriorChoices():
            return {}
        return {name: getattr(self.choices, name) for name in ("method", *self.choices.shaping)}


NAMED = {
    "recommended": Named("Recommended", "For most stocks and assessments.", PriorChoices()),
    "composite": Named(
        "Weighted composite",
        "To choose estimators and weights.",
        PriorChoices(method="mixture"),
        "default weights",
    ),
    "nmt": Named(
        "NMT composite",
        "To match NOAA's Natural Mortality Tool.",
        PriorChoices(method="mixture", preset="nmt"),
    ),
    "west_coast": Named(
        "US West Coast",
        "For assessments that use maximum age alone.",
        PriorChoices(method="mixture", preset="longevity"),
        "5.4/tmax",
    ),
    "inverse_variance": Named(
        "Inverse variance",
        "To combine independent sources.",
        PriorChoices(method="inverse-variance"),
    ),
    "calibrated": Named(
        "Calibrated",
        "With no tmax, but a well-studied family.",
        PriorChoices(method="calibrated"),
    ),
}
COMPOSITES_DIFFER = (
    "Weighted composite starts with the best estimators, weighted by their precision. "
    "NMT composite starts with the estimators, weights and CV of NOAA's Natural Mortality Tool."
)
# For each method, the choices that it does not use.
_IGNORED = {"pooled": SHAPING, "calibrated": SHAPING, "mixture": ("overlaps",)}


def named_key(choices: PriorChoices) -> str:
    """Return the key in `NAMED` of the prior that these choices make, or were edited from."""
    same_method = [key for key, named in NAMED.items() if named.choices.method == choices.method]
    for key in same_method:
        if NAMED[key].choices.preset == choices.preset:
            return key
    return same_method[0]


def ignored(choices: PriorChoices) -> list[str]:
    """Return the names of the choices that were made, but that the method does not use."""
    return [name for name in choices.shaping if name in _IGNORED.get(choices.method, ())]


def modifications(choices: PriorChoices) -> list[str]:
    """Return the names of the choices that make a prior differ from the standard prior of its name."""
    standard = NAMED[named_key(choices)].choices
    unused = ignored(choices)
    changed = []
    for name in (*SHAPING, "extra_sd", "cv", "correlation"):
        if getattr(choices, name) != getattr(standard, name) and name not in unused:
            changed.append(name)
    return changed


def full_name(choices: PriorChoices, formula: str = "") -> str:
    """Return the name of the prior that these choices make, with its formula and whether it was modified.

    Examples
    --------
    >>> full_name(PriorChoices(preset="longevity", extra_sd=0.2), "5.4/tmax")
    'US West Coast (5.4/tmax), modified'
    """
    name = NAMED[named_key(choices)].name
    if formula:
        name += f" ({formula})"
    return f"{name}, modified" if modifications(choices) else name


def name_for_animal(choices: PriorChoices, animal: str, rule: Longevity) -> str:
    """Return a name that also gives the animal, such as `Recommended (4.03/tmax, for sharks and rays)`."""
    return full_name(choices, f"{rule.formula}, for {ANIMALS[animal]}")
