"""An analysis: one frozen record of inputs and choices."""

from dataclasses import dataclass, field

from mtool_core.analysis.choices import ExportChoices, PerRecruitChoices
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


@dataclass(frozen=True)
class Analysis:
    stock: Stock = field(default_factory=Stock)  # the females, when there are two sexes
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

    def __repr__(self) -> str:
        """Only what was given, with long texts cut."""
        given = {name: values_text(values) for name, values in self.stock.values.items()}
        given |= {own.id: f"{own.m:g}" for own in self.stock.user_m}
        given |= {
            f"male.{name}": values_text(values) for name, values in (self.male or Stock()).values.items()
        }
        given |= {name: getattr(self.taxon, name) for name in TAXONOMY}
        for group, kind in GROUPS.items():
            for name, item in settings_of(kind).items():
                if (value := getattr(getattr(self, group) if group else self, name)) not in (
                    item.default,
                    {},
                ):
                    given[name] = str(value) if item.keys else item.kind.text(value)
        return f"<Analysis: {', '.join(f'{name} {quote(text, 40)[1:-1]}' for name, text in given.items() if text)}>"


GROUPS: dict[str, type] = {
    "": Analysis,
    "prior": PriorChoices,
    "curve": CurveChoices,
    "direct": DirectChoices,
    "export": ExportChoices,
    "per_recruit": PerRecruitChoices,
    "specimens": SpecimenChoices,
}
SETTINGS: dict[str, Setting] = {
    name: item for kind in GROUPS.values() for name, item in settings_of(kind).items()
}
