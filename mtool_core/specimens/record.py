"""What is kept of a fit to specimens: its figures and class means, not the fish."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    FiniteFloat,
    PlainSerializer,
    PlainValidator,
    ValidationError,
)

from mtool_core.base.errors import InputError, printable
from mtool_core.base.notices import Level, MessageKind, Notice, message_lists, ranked
from mtool_core.base.printing import printed
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import INPUTS
from mtool_core.specimens.topics import FITTED, SAME_VALUE, TITLES, TMAX_RULES, Topic

# The values that each must have, to be drawn and described.
_NEEDED = {
    "longevity": {"tmax", *TMAX_RULES},
    "growth": {"linf", "k", "t0", "correlation"},
    "maturity_length": {"lm", "slope", "x95"},
    "maturity_age": {"tm", "slope", "x95"},
    "weight": {"lw_a", "lw_b"},
    "sex_ratio": {"intercept", "delta", "dispersion"},
}
_Text = Annotated[str, AfterValidator(printable)]


class _SavedMessage(BaseModel):
    level: Level = "warning"
    kind: MessageKind = "fit"
    text: _Text
    remedies: list[tuple[_Text, _Text, _Text | bool | float | None, _Text]] = []


def _message_from(saved: object, plain_is_a_note: bool) -> Notice:
    """Before format 3, a message was saved as plain text."""
    if isinstance(saved, Notice):
        return saved
    if isinstance(saved, str):
        saved = {"text": saved} | ({"level": "note", "kind": "reading"} if plain_is_a_note else {})
    message = _SavedMessage.model_validate(saved)
    remedies = [Remedy(*fields) for fields in message.remedies]
    return Notice(message.kind, "specimens", message.text, *remedies, level=message.level)


def _message_to(message: Notice) -> dict[str, Any]:
    remedies = [list(remedy) for remedy in message.remedies]
    return {"level": message.level, "kind": message.kind, "text": message.text, "remedies": remedies}


_SAVE = PlainSerializer(_message_to, when_used="json")
_Warning = Annotated[Notice, PlainValidator(lambda saved: _message_from(saved, False)), _SAVE]
_Note = Annotated[Notice, PlainValidator(lambda saved: _message_from(saved, True)), _SAVE]


def warning(text: str, *remedies: Remedy) -> Notice:
    """A warning about a fit to specimens."""
    return Notice("fit", "specimens", text, *remedies)


def note(text: str, *remedies: Remedy) -> Notice:
    """A note about a fit to specimens."""
    return Notice.note("fit", "specimens", text, *remedies)


class TooFewData(InputError):
    """The fish cannot support a fit, and nothing suggests an error in the table. It is reported as a note."""


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Doubt(_Record):
    """A reason to distrust a maximum age from a sample."""

    kind: Literal["plus_group", "lower_bound", "suspect"]
    text: _Text


class Relation(_Record):
    """One fit. `values` has the inputs that it gives, and its other figures."""

    n: int = Field(ge=1)
    method: _Text
    values: dict[str, FiniteFloat]
    se: dict[str, FiniteFloat] = {}
    means: list[tuple[FiniteFloat, FiniteFloat]] = []  # x and y, by class
    warnings: list[_Warning] = []
    doubts: list[Doubt] = []  # about tmax
    withheld: bool = False  # its value is not used until the user confirms it

    @property
    def inputs(self) -> dict[str, float]:
        """Those of its values that a stock can have."""
        if self.withheld:
            return {}
        return {name: v for name, v in self.values.items() if name in FITTED and v in INPUTS[name].bounds}

    @property
    def caveat(self) -> str:
        """The doubts about tmax, in the few words that follow a prior's name."""
        if any(doubt.kind == "suspect" for doubt in self.doubts):
            return "tmax is suspect"
        return "tmax is only a lower bound" if self.doubts else ""

    def tmax_warning(self, in_use: bool) -> Notice:
        """The doubts about tmax in full, and what follows from them."""
        tmax = f"tmax ({self.values['tmax']:.4g} yr)"
        remedies = [Remedy("give tmax from another source", "tmax")]
        if not in_use:
            outcome = "This age is therefore not used as tmax."
            remedies.append(Remedy("confirm that no fish is older", "confirm_tmax", True))
        elif any(doubt.kind == "suspect" for doubt in self.doubts):
            outcome = f"So {tmax} is suspect, and M may be too low."
        else:
            outcome = f"So {tmax} is only a lower bound, and M from it is probably too high."
        return Notice("tmax", "tmax", " ".join([*(doubt.text for doubt in self.doubts), outcome]), *remedies)


def _whole(relations: dict[Topic, Relation]) -> dict[Topic, Relation]:
    if any(_NEEDED[topic] - relation.values.keys() for topic, relation in relations.items()):
        raise ValueError("a fit lacks some of its values")
    return relations


class Group(_Record):
    sex: Literal["", "female", "male"] = ""
    name: _Text = ""  # where the rows were split by another column
    n: int
    relations: Annotated[dict[Topic, Relation], AfterValidator(_whole)]
    refused: dict[Topic, _Warning] = {}

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.name, f"{self.sex.capitalize()}s" if self.sex else ""]))

    @property
    def inputs(self) -> dict[str, float]:
        return {
            name: value for relation in self.relations.values() for name, value in relation.inputs.items()
        }

    def behind(self, name: str, value: float | None) -> Relation | None:
        """The fit that gave an input this value, to the four figures that a form shows."""
        for relation in self.relations.values():
            if (
                value is not None
                and name in relation.inputs
                and math.isclose(relation.inputs[name], value, rel_tol=SAME_VALUE)
            ):
                return relation
        return None

    def _labelled(self, messages: Iterable[Notice]) -> list[Notice]:
        return [message.after(f"{self.label}: " if self.label else "") for message in messages]

    @property
    def refusals(self) -> list[Notice]:
        return self._labelled(
            why.after(f"{TITLES[topic]} was not fitted: ") for topic, why in self.refused.items()
        )

    @property
    def warnings(self) -> list[Notice]:
        relations = self.relations.values()
        on_tmax = [relation.tmax_warning(not relation.withheld) for relation in relations if relation.doubts]
        others = [message for relation in relations for message in relation.warnings]
        return ranked(self._labelled(on_tmax) + self.refusals + self._labelled(others))

    def to_dict(self) -> dict[str, Any]:
        used = [one for one in self.relations.values() if not one.withheld]
        values = {name: value for one in used for name, value in one.values.items()}
        errors = {name: se for one in self.relations.values() for name, se in one.se.items()}
        return {
            "sex": self.sex,
            **({"group": self.name} if self.name else {}),
            "n": self.n,
            **{name: values.get(name) for name in FITTED},
            "se": {name: errors.get(name) for name in FITTED[1:]},
            "fits": {
                topic: one.model_dump(include={"n", "method", "values", "se"})
                for topic, one in self.relations.items()
            },
            "refused": self.refused,
            "tmax_doubts": [doubt.kind for one in self.relations.values() for doubt in one.doubts],
        }


class Fits(_Record):
    """`groups` are the pooled fish or the sexes, and then any that another column parts."""

    source: _Text = ""  # the file's name
    groups: list[Group] = Field(min_length=1)
    of_both_sexes: Annotated[dict[Topic, Relation], AfterValidator(_whole)] = {}
    notes: list[_Note] = []  # on how the table was read

    def __repr__(self) -> str:
        table: dict[str, list[Any]] = {
            "group": [one.label or "All" for one in self.groups],
            "n": [one.n for one in self.groups],
        }
        table |= {name: [one.inputs.get(name) for one in self.groups] for name in FITTED}
        return printed("Fits to single fish, in yr, cm and g", table, self.warnings)

    __str__ = __repr__

    @classmethod
    def from_text(cls, text: str) -> "Fits":
        try:
            return cls.model_validate_json(text)
        except ValidationError:
            raise InputError("the record of the fits is damaged. Fit the specimens again") from None

    @property
    def of_the_stock(self) -> list[Group]:
        return [group for group in self.groups if not group.name]

    @property
    def sex_ratio(self) -> Relation | None:
        return self.of_both_sexes.get("sex_ratio")

    def for_sex(self, sex: str) -> Group | None:
        """One fit serves both sexes. Of two, the females' serves a stock that has no males."""
        groups = self.of_the_stock
        return next((one for one in groups if len(groups) == 1 or one.sex == (sex or "female")), None)

    @property
    def warnings(self) -> list[Notice]:
        return ranked([*self.notes, *(message for group in self.groups for message in group.warnings)])

    def to_dict(self) -> dict[str, Any]:
        ratio = self.sex_ratio
        return {
            "groups": [group.to_dict() for group in self.groups],
            "sex_ratio": ratio and {"n": ratio.n, **ratio.values, "se": ratio.se.get("delta")},
            **message_lists(self.warnings),
        }
