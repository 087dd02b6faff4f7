"""The priors that have a name, and which of them a set of choices is."""

from typing import NamedTuple

from mtool_core.priors.choices import SHAPING, PriorChoices
from mtool_core.priors.rules import Longevity
from mtool_core.sources.animals import ANIMALS


class Named(NamedTuple):
    name: str
    when: str  # when to use it
    choices: PriorChoices
    hint: str = ""  # follows the name in a list

    @property
    def label(self) -> str:
        return f"{self.name} ({self.hint})" if self.hint else self.name

    @property
    def fields(self) -> dict[str, str]:
        """The fields of an analysis that ask for it."""
        fields = {} if self.choices == PriorChoices() else {"method": self.choices.method}
        return fields | {name: getattr(self.choices, name) for name in self.choices.shaping}


NAMED = {
    "recommended": Named("Recommended", "For most stocks and assessments.", PriorChoices()),
    "composite": Named(
        "Weighted composite",
        "To choose estimators and weights.",
        PriorChoices(method="mixture"),
        "your weights",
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
_IGNORED = {"pooled": SHAPING, "calibrated": SHAPING, "mixture": ("overlaps",)}


def named_key(choices: PriorChoices) -> str:
    """The named prior that these choices are, or were edited from."""
    same_method = [key for key, named in NAMED.items() if named.choices.method == choices.method]
    return next((key for key in same_method if NAMED[key].choices.preset == choices.preset), same_method[0])


def ignored(choices: PriorChoices) -> list[str]:
    """Choices that were made, but that the method does not use."""
    return [name for name in choices.shaping if name in _IGNORED.get(choices.method, ())]


def modifications(choices: PriorChoices) -> list[str]:
    """The choices that make a prior other than the one that its name promises."""
    named, unused = NAMED[named_key(choices)].choices, ignored(choices)
    return [
        name
        for name in (*SHAPING, "extra_sd", "cv", "correlation")
        if getattr(choices, name) != getattr(named, name) and name not in unused
    ]


def full_name(choices: PriorChoices, formula: str = "") -> str:
    """`US West Coast (5.4/tmax), modified`."""
    name = NAMED[named_key(choices)].name
    if formula:
        name += f" ({formula})"
    return f"{name}, modified" if modifications(choices) else name


def name_for_animal(choices: PriorChoices, animal: str, rule: Longevity) -> str:
    """`Recommended (4.03/tmax, for sharks and rays)`."""
    return full_name(choices, f"{rule.formula}, for {ANIMALS[animal]}")
