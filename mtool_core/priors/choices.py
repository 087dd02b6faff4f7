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
    """The user's choices for a prior. The text in each `setting` below explains that choice in full.

    Attributes
    ----------
    method
        One of `METHODS`. If it is left empty, it becomes `pooled`, or `mixture` if any of `SHAPING` is chosen.
    preset, only
        The estimators in a mixture or an inverse-variance prior: one of `PRESETS`, or a list of ids.
    weights, family_weights, overlaps, reasons
        The user's changes to the preset's weights, and the reasons for them, by estimator or by family.
    sd, extra_sd
        An SD of ln M that replaces that of every component, and one whose square is added to the variance of ln M.
    error
        The shape of each component: `lognormal` or `normal`.
    cv, correlation
        The coefficients of variation of the inputs, by name, and the correlation of the errors in linf and k.
    defaults
        The release of mtool whose numbers are wanted.
    rules
        The rules of that release. `compat.defaults` sets them from `defaults`.

    Examples
    --------
    >>> PriorChoices().method, PriorChoices(preset="nmt").method
    ('pooled', 'mixture')
    """

    method: str = setting(
        "",
        Choice(METHODS),
        "Method",
        "How the estimates are combined. Pooled, the default, is one lognormal from the inputs that predict M best. "
        "Mixture averages the estimators' distributions, and inverse variance multiplies them. Calibrated is a "
        "regression on direct estimates of M. If you give a preset, estimators, weights, an SD or an error type, the "
        "default is the mixture.",
    )
    preset: str = setting(
        "recommended",
        Choice(PRESETS),
        "Preset",
        "A ready set of estimators and weights. Recommended has the best estimators of each family, weighted by their "
        "precision. Longevity has only 5.4/tmax, as on the US West Coast. NMT has those of the Natural Mortality Tool.",
    )
    only: tuple[str, ...] = setting(
        (),
        Many(check_id),
        "Estimators in the prior",
        "Use only these estimators. They are weighted in the same way as those of the preset.",
    )
    weights: dict[str, float] = setting(
        None,
        _WEIGHT,
        "Weight",
        "The weight of one estimator, on the same scale as the preset's weights. Zero leaves it out.",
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
        "One log-scale SD for every component, which the NMT calls the CV. "
        "With 0, each component is a single value with no uncertainty.",
    )
    extra_sd: float = setting(
        0.0,
        LOG_SD,
        "Extra SD",
        "More uncertainty for every component: its square is added to the variance of ln M. The weights do not change.",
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
        "An input's coefficient of variation. Published SDs already include ordinary input error, "
        "so use this only for an input that is unusually uncertain.",
        keys=one_of("input", INPUTS),
    )
    correlation: float = setting(
        0.0,
        Number(Bounds(-1, 1)),
        "Correlation of linf and k",
        "The correlation of their errors, usually near −0.9. It has an effect only if both have a CV.",
    )
    defaults: str = setting(
        CURRENT_DEFAULTS,
        Choice({version: f"mtool {version}" for version in (CURRENT_DEFAULTS, "0.2", "0.1")}),
        "Defaults of version",
        "Use the formulas, SDs and model errors of an earlier release of mtool, to repeat its numbers. "
        "Saved analyses and links set this themselves.",
    )
    rules: PriorRules = field(default_factory=PriorRules, repr=False)

    def __post_init__(self) -> None:
        if not self.method:
            method = "mixture" if self.shaping else "pooled"
            object.__setattr__(self, "method", method)  # the class is frozen

    @property
    def shaping(self) -> list[str]:
        """The names of the choices in `SHAPING` that differ from their defaults."""
        return [name for name in SHAPING if getattr(self, name) not in (_DEFAULTS[name], {})]


_DEFAULTS = {name: choice.default for name, choice in settings_of(PriorChoices).items()}
