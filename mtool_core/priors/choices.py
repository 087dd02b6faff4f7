"""The choices that shape a prior."""

from dataclasses import dataclass, field

from mtool_core.base.parsing import Bounds
from mtool_core.base.settings import Choice, Many, Number, Text, one_of, setting, settings_of
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.estimators import FAMILIES
from mtool_core.estimators.evaluation import check_id
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.rules import PriorRules

METHODS = {
    "pooled": "Pooled",
    "mixture": "Composite",
    "inverse-variance": "Inverse variance",
    "calibrated": "Calibrated",
}
PRESETS = {"recommended": "Recommended", "longevity": "Longevity", "nmt": "NMT"}
# The choices that shape a mixture or a product. Any of them, without a method, asks for the mixture.
SHAPING = ("preset", "only", "weights", "family_weights", "overlaps", "sd", "error")
LOG_SD = Number(Bounds(0, 5))
_WEIGHT = Number(Bounds(0, 1e9))


@dataclass(frozen=True)
class PriorChoices:
    method: str = setting(
        "",
        Choice(METHODS),
        "Method",
        "Pooled is one lognormal from the families that predict M best, the mixture averages the estimators' "
        "distributions, inverse variance multiplies them, and calibrated is a regression fitted to direct estimates "
        "of M. By default pooled, or the mixture if a preset, members, weights, an SD or an error is given.",
    )
    preset: str = setting(
        "recommended",
        Choice(PRESETS),
        "Preset",
        "The members and weights of a mixture or product: the best estimators of each family by precision "
        "(recommended), 5.4/tmax alone, as on the US West Coast (longevity), or the NMT's own (nmt).",
    )
    only: tuple[str, ...] = setting(
        (),
        Many(check_id),
        "Estimators in the prior",
        "Use these members instead of the preset's, weighted by its rule.",
    )
    weights: dict[str, float] = setting(
        None,
        _WEIGHT,
        "Weight",
        "Replace one estimator's weight, on the scale of the preset's own. Zero leaves it out.",
        keys=check_id,
        flag="--weight",
    )
    family_weights: dict[str, float] = setting(
        None,
        _WEIGHT,
        "Family weight",
        "Multiply the weights of one family. Zero leaves it out.",
        keys=one_of("family", FAMILIES),
        flag="--family-weight",
    )
    overlaps: dict[str, float] = setting(
        None,
        Number(Bounds(0, 100)),
        "Overlap weight",
        "The power to which an estimator is raised in the inverse-variance prior: 1 for independent evidence, "
        "less when it shares its inputs with others.",
        keys=check_id,
        flag="--overlap",
    )
    reasons: dict[str, str] = setting(
        None,
        Text(),
        "Reason",
        "Why an estimator has its weight. It is printed in the report.",
        keys=check_id,
        flag="--reason",
    )
    sd: float | None = setting(
        None,
        LOG_SD,
        "CV",
        "One log-scale SD for every component, which the NMT calls the CV. 0 makes each a point.",
    )
    extra_sd: float = setting(
        0.0,
        LOG_SD,
        "Extra SD",
        "Added to each component's SD in quadrature. It leaves the weights as they are.",
    )
    error: str = setting(
        "lognormal",
        Choice({"lognormal": "Lognormal", "normal": "Normal"}),
        "Error type",
        "The shape of each component. A normal has SD = M × the SD given, and is truncated at zero.",
    )
    cv: dict[str, float] = setting(
        None,
        Number(Bounds(0, 2)),
        "Input CV",
        "An input's coefficient of variation. Published SDs already hold ordinary input error: "
        "use this for more than that.",
        keys=one_of("input", INPUTS),
    )
    correlation: float = setting(
        0.0,
        Number(Bounds(-1, 1)),
        "Correlation of linf and k",
        "The correlation of their errors, usually near −0.9. It acts when both have a CV.",
    )
    defaults: str = setting(
        CURRENT_DEFAULTS,
        Choice({version: f"mtool {version}" for version in (CURRENT_DEFAULTS, "0.2", "0.1")}),
        "Defaults of version",
        "Use the formulas, SDs and model errors of an earlier release of mtool, to repeat its numbers. "
        "Saved analyses and links set this themselves.",
    )
    rules: PriorRules = field(
        default_factory=PriorRules, repr=False
    )  # set from `defaults` by compat/defaults.py

    def __post_init__(self) -> None:
        if not self.method:
            object.__setattr__(self, "method", "mixture" if self.shaping else "pooled")

    @property
    def shaping(self) -> list[str]:
        """Those of `SHAPING` that differ from their defaults."""
        return [name for name in SHAPING if getattr(self, name) not in (_DEFAULTS[name], {})]


_DEFAULTS = {name: item.default for name, item in settings_of(PriorChoices).items()}
