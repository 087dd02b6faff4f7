"""An analysis: one frozen record of inputs and choices."""

from dataclasses import dataclass, field
from typing import Any

from mtool_core.analysis.choices import AssessmentChoices, ExportChoices, PerRecruitChoices
from mtool_core.base.errors import quote
from mtool_core.base.settings import Choice, Flag, Setting, Text, one_of, setting, settings_of
from mtool_core.direct.choices import DirectChoices
from mtool_core.inputs.life_history import INPUTS, TAXONOMY
from mtool_core.inputs.stock import Stock, values_text
from mtool_core.priors.choices import PriorChoices
from mtool_core.schedules.choices import CurveChoices
from mtool_core.sources.animals import ANIMALS
from mtool_core.sources.taxon import Taxon
from mtool_core.specimens.choices import SpecimenChoices

SHORT_TEXT = Text(200)
_LONGEST_PRINTED_VALUE = 40  # characters


@dataclass(frozen=True)
class Analysis:
    """All the inputs and choices for one stock. It holds no results, and it is frozen.

    You get one from `Result.analysis` or from `open_analysis`. Give it as the first argument of `analyse`,
    `estimate`, `prior` or `curve` to compute its results, with keywords for whatever should differ.

    Attributes
    ----------
    stock : Stock
        The life history of the stock, or of the females if there are two sexes. `stock.values` has a tuple of
        values for each input, in the units that `help(prior)` lists. `stock.user_m` has the user's own values
        of M (1/yr).
    male : Stock or None
        The whole life history of the males. It is None if the sexes are not separated.
    taxon : Taxon
        The species, family and order, as far as they were given.
    prior : PriorChoices
        How the estimates of M are combined into a prior.
    curve : CurveChoices
        The models of M at age or length, and how they are scaled.
    direct : DirectChoices
        The stock's own data, such as catch at age, and the direct methods that update the prior.
    export : ExportChoices
        The choices for exported files.
    name : str
        The stock's name, for charts, files and the report.
    derive : bool
        Whether missing inputs are calculated from the others.
    borrow : bool
        Whether missing inputs are filled with FishLife's predictions.
    notes : dict of str
        Where each input came from, by the input's name. The key "stock" holds a general note.
    animal : str
        The kind of animal. If it is empty, the kind comes from the scientific name.
    per_recruit : PerRecruitChoices
        The choices for per-recruit analysis.
    specimens : SpecimenChoices
        How a table of single fish is fitted, and the fits that gave inputs.
    assessment : AssessmentChoices
        The M that a Stock Synthesis model estimated, and whether its fit is used.

    Examples
    --------
    >>> import mtool_core as mt
    >>> analysis = mt.analyse(tmax=27, k=0.1)[0].analysis
    >>> analysis
    <Analysis: tmax 27, k 0.1, method pooled>
    >>> analysis.stock.values["tmax"]
    (27.0,)
    >>> round(mt.prior(analysis, tmax=54).median, 3)  # 5.4 / 54
    0.1
    """

    stock: Stock = field(default_factory=Stock)
    male: Stock | None = None
    taxon: Taxon = field(default_factory=Taxon)
    prior: PriorChoices = field(default_factory=PriorChoices)
    curve: CurveChoices = field(default_factory=CurveChoices)
    direct: DirectChoices = field(default_factory=DirectChoices)
    export: ExportChoices = field(default_factory=ExportChoices)
    name: str = setting("", SHORT_TEXT, "Stock name", "It labels charts, files and the report.")
    derive: bool = setting(
        False,
        Flag(),
        "Derive missing inputs",
        "Calculate missing inputs from the others: tm from lm, lm from tm, winf, length at age, and weights.",
    )
    borrow: bool = setting(
        False,
        Flag(),
        "Borrow from FishLife",
        "Fill empty inputs with FishLife's predictions, marked as borrowed.",
    )
    notes: dict[str, str] = setting(
        None,
        Text(),
        "Source",
        "Where an input came from, or a general note if you use the key “stock”. Printed in the report.",
        keys=one_of("input", ["stock", *INPUTS]),
        flag="--note",
    )
    animal: str = setting(
        "",
        Choice({"": "From the name"} | {key: text.capitalize() for key, text in ANIMALS.items()}),
        "Kind of animal",
        "It chooses the formula for maximum age, and estimators for other kinds are listed separately. "
        "By default it comes from the scientific name.",
    )
    per_recruit: PerRecruitChoices = field(default_factory=PerRecruitChoices)
    specimens: SpecimenChoices = field(default_factory=SpecimenChoices)
    assessment: AssessmentChoices = field(default_factory=AssessmentChoices)

    @property
    def has_inputs(self) -> bool:
        """Whether anything is known of the stock: an input, the user's own M, a name, or its males."""
        return bool(self.stock.values or self.stock.user_m or self.taxon or self.male)

    def __repr__(self) -> str:
        """Show only what was given, with long texts cut."""
        parts = []
        for name, text in (_inputs_as_text(self) | _changed_settings_as_text(self)).items():
            if text:
                shortened = quote(text, _LONGEST_PRINTED_VALUE)[1:-1]  # without the quotation marks
                parts.append(f"{name} {shortened}")
        return f"<Analysis: {', '.join(parts)}>"


# The class of each group of settings, by the attribute of `Analysis` that holds it. "" is the analysis itself.
GROUPS: dict[str, type] = {
    "": Analysis,
    "prior": PriorChoices,
    "curve": CurveChoices,
    "direct": DirectChoices,
    "export": ExportChoices,
    "per_recruit": PerRecruitChoices,
    "specimens": SpecimenChoices,
    "assessment": AssessmentChoices,
}
SETTINGS: dict[str, Setting] = {
    name: declared for group in GROUPS.values() for name, declared in settings_of(group).items()
}
GROUP_OF = {name: group for group, choices in GROUPS.items() for name in settings_of(choices)}


def setting_value(analysis: Analysis, name: str) -> Any:
    """Return the value of a setting, from whichever group of the analysis holds it."""
    group = GROUP_OF[name]
    choices = getattr(analysis, group) if group else analysis
    return getattr(choices, name)


def _inputs_as_text(analysis: Analysis) -> dict[str, str]:
    texts = {name: values_text(values) for name, values in analysis.stock.values.items()}
    for user_value in analysis.stock.user_m:
        texts[user_value.id] = f"{user_value.m:g}"
    if analysis.male is not None:
        for name, values in analysis.male.values.items():
            texts[f"male.{name}"] = values_text(values)
    for rank in TAXONOMY:
        texts[rank] = getattr(analysis.taxon, rank)
    return texts


def _changed_settings_as_text(analysis: Analysis) -> dict[str, str]:
    texts = {}
    for name, declared in SETTINGS.items():
        value = setting_value(analysis, name)
        if value not in (declared.default, {}):
            texts[name] = str(value) if declared.keys else declared.kind.text(value)
    return texts
