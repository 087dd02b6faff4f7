"""The results of fitting single fish. They keep the estimates and class means, but not the fish.

`Fits` holds a `Group` for each sex or other group, and a `Group` holds a `Relation` for each fit.
"""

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

# The values that each fit must have, so that it can be drawn and described.
_REQUIRED_VALUES = {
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
    """Read a saved message. Files in formats 1 and 2 hold only its text."""
    if isinstance(saved, Notice):
        return saved
    if isinstance(saved, str) and plain_is_a_note:
        saved = {"text": saved, "level": "note", "kind": "reading"}
    elif isinstance(saved, str):
        saved = {"text": saved}
    message = _SavedMessage.model_validate(saved)
    remedies = [Remedy(*fields) for fields in message.remedies]
    return Notice(message.kind, "specimens", message.text, *remedies, level=message.level)


def _message_to_json(message: Notice) -> dict[str, Any]:
    remedies = [list(remedy) for remedy in message.remedies]
    return {"level": message.level, "kind": message.kind, "text": message.text, "remedies": remedies}


_SAVE = PlainSerializer(_message_to_json, when_used="json")
_Warning = Annotated[Notice, PlainValidator(lambda saved: _message_from(saved, plain_is_a_note=False)), _SAVE]
_Note = Annotated[Notice, PlainValidator(lambda saved: _message_from(saved, plain_is_a_note=True)), _SAVE]


def warning(text: str, *remedies: Remedy) -> Notice:
    """Return a warning about a fit to specimens."""
    return Notice("fit", "specimens", text, *remedies)


def note(text: str, *remedies: Remedy) -> Notice:
    """Return a note about a fit to specimens."""
    return Notice.note("fit", "specimens", text, *remedies)


class TooFewData(InputError):
    """The fish cannot support a fit, and nothing suggests an error in the table. It is reported as a note."""


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Doubt(_Record):
    """A reason to distrust a maximum age from a sample.

    Attributes
    ----------
    kind
        "plus_group" if the oldest age seems to include older fish, "lower_bound" if the sample seems to lack
        old fish, and "suspect" if the oldest age may be an error.
    text
        What was seen in the sample.
    """

    kind: Literal["plus_group", "lower_bound", "suspect"]
    text: _Text


class Relation(_Record):
    """One fit, such as the growth curve of the females.

    Attributes
    ----------
    n
        The number of fish in the fit.
    method
        How it was fitted, in words.
    values
        The estimates by name. `Fits` lists the names and their units.
    se
        The standard errors of those values that have one, in the same units.
    means
        Up to 20 points (mean x, mean y), which stand for the fish in a chart.
    warnings
        The warnings and notes about the fit.
    doubts
        The reasons to distrust tmax. Only the fit of longevity has any.
    withheld
        True if tmax looks like a plus group. It is then not used until the user confirms it.
    """

    n: int = Field(ge=1)
    method: _Text
    values: dict[str, FiniteFloat]
    se: dict[str, FiniteFloat] = {}
    means: list[tuple[FiniteFloat, FiniteFloat]] = []
    warnings: list[_Warning] = []
    doubts: list[Doubt] = []
    withheld: bool = False

    @property
    def inputs(self) -> dict[str, float]:
        """The values that can be used as a stock's inputs. Impossible and withheld values are left out."""
        if self.withheld:
            return {}
        return {
            name: value
            for name, value in self.values.items()
            if name in FITTED and value in INPUTS[name].bounds
        }

    @property
    def _tmax_is_suspect(self) -> bool:
        return any(doubt.kind == "suspect" for doubt in self.doubts)

    @property
    def caveat(self) -> str:
        """The doubts about tmax, in the few words that follow a prior's name. It is empty if there are none."""
        if self._tmax_is_suspect:
            return "tmax is suspect"
        return "tmax is only a lower bound" if self.doubts else ""

    def tmax_warning(self, in_use: bool) -> Notice:
        """Return a warning with the doubts about tmax, and what follows from them."""
        tmax = f"tmax ({self.values['tmax']:.4g} yr)"
        remedies = [Remedy("give tmax from another source", "tmax")]
        if not in_use:
            outcome = "mtool therefore did not use the age of the oldest fish as tmax."
            remedies.append(Remedy("confirm that no fish is older", "confirm_tmax", True))
        elif self._tmax_is_suspect:
            outcome = f"If {tmax} is too high, M from it is too low."
        else:
            outcome = (
                f"The true maximum age may therefore be above {tmax}, and then the estimated M is too high."
            )
        reasons = [doubt.text for doubt in self.doubts]
        return Notice("tmax", "tmax", " ".join([*reasons, outcome]), *remedies)


def _check_complete(relations: dict[Topic, Relation]) -> dict[Topic, Relation]:
    for topic, relation in relations.items():
        if _REQUIRED_VALUES[topic] - relation.values.keys():
            raise ValueError("a fit lacks some of its values")
    return relations


_Relations = Annotated[dict[Topic, Relation], AfterValidator(_check_complete)]


class Group(_Record):
    """The fits to one set of fish, such as all the fish, the females, or the males of one site.

    Attributes
    ----------
    sex
        "female" or "male". It is empty if the sexes are pooled.
    name
        The value of the column by which the rows were split. It is empty for the whole stock.
    n
        The number of fish. A fit uses fewer if some lack a measurement.
    relations
        The fits that succeeded, by topic. `Fits` lists the topics.
    refused
        The reason for each fit that failed, by topic.
    """

    sex: Literal["", "female", "male"] = ""
    name: _Text = ""
    n: int
    relations: _Relations
    refused: dict[Topic, _Warning] = {}

    @property
    def label(self) -> str:
        """The name and the sex, as in "North, Females". It is empty for all the fish together."""
        parts = []
        if self.name:
            parts.append(self.name)
        if self.sex:
            parts.append(f"{self.sex.capitalize()}s")
        return ", ".join(parts)

    @property
    def inputs(self) -> dict[str, float]:
        """The values of all the fits that can be used as a stock's inputs."""
        inputs: dict[str, float] = {}
        for relation in self.relations.values():
            inputs |= relation.inputs
        return inputs

    def behind(self, name: str, value: float | None) -> Relation | None:
        """Return the fit that gave an input this value, to the four figures that a form shows, or else None."""
        if value is None:
            return None
        for relation in self.relations.values():
            if name in relation.inputs and math.isclose(relation.inputs[name], value, rel_tol=SAME_VALUE):
                return relation
        return None

    def _labelled(self, messages: Iterable[Notice]) -> list[Notice]:
        prefix = f"{self.label}: " if self.label else ""
        return [message.after(prefix) for message in messages]

    @property
    def refusals(self) -> list[Notice]:
        """A message for each fit that failed."""
        return self._labelled(
            reason.after(f"{TITLES[topic]} was not fitted: ") for topic, reason in self.refused.items()
        )

    @property
    def warnings(self) -> list[Notice]:
        """All the warnings and notes of this group, with the most serious first."""
        about_tmax, about_fits = [], []
        for relation in self.relations.values():
            if relation.doubts:
                about_tmax.append(relation.tmax_warning(in_use=not relation.withheld))
            about_fits += relation.warnings
        return ranked(self._labelled(about_tmax) + self.refusals + self._labelled(about_fits))

    def to_dict(self) -> dict[str, Any]:
        """Return the group as plain data for JSON. An input that was not fitted, or is withheld, is None."""
        values: dict[str, float] = {}
        standard_errors: dict[str, float] = {}
        fits, doubts = {}, []
        for topic, relation in self.relations.items():
            if not relation.withheld:
                values |= relation.values
            standard_errors |= relation.se
            fits[topic] = relation.model_dump(include={"n", "method", "values", "se"})
            doubts += [doubt.kind for doubt in relation.doubts]

        record: dict[str, Any] = {"sex": self.sex}
        if self.name:
            record["group"] = self.name
        record["n"] = self.n
        record |= {name: values.get(name) for name in FITTED}
        record["se"] = {name: standard_errors.get(name) for name in FITTED if name != "tmax"}
        return record | {"fits": fits, "refused": self.refused, "tmax_doubts": doubts}

    def to_row(self) -> dict[str, Any]:
        """Return the group as one row of a table, with a column for each standard error."""
        record = self.to_dict()
        values = {name: value for name, value in record.items() if not isinstance(value, dict)}
        values["tmax_doubts"] = " ".join(record["tmax_doubts"])
        return values | {f"{name}_se": se for name, se in record["se"].items()}


class Fits(_Record):
    """Everything that was fitted to a table of single fish. `mtool_core.fit` returns this.

    Each group has a `Relation` for each topic that its fish could support:

    | Topic           | Values                                                                  |
    | --------------- | ----------------------------------------------------------------------- |
    | longevity       | tmax, and the alternatives oldest, oldest-five, p99 and p99.9 (all yr)  |
    | growth          | linf (cm), k (1/yr), t0 (yr), and the correlation of linf with k        |
    | maturity_length | lm and x95, the lengths at 50% and 95% maturity (cm), and slope (1/cm)  |
    | maturity_age    | tm and x95, the ages at 50% and 95% maturity (yr), and slope (1/yr)     |
    | weight          | lw_a and lw_b (for g and cm), and outliers, which is a count of fish    |

    Attributes
    ----------
    source
        The name of the file.
    groups
        First the whole stock, as one `Group` or as one for each sex. Then the groups of the column by which the
        rows were split, if any. Different species or stocks are never pooled, so they have no whole stock.
    of_both_sexes
        The fits that need both sexes, by topic. The only one is `sex_ratio`.
    notes
        Messages on how the table was read.

    Examples
    --------
    >>> import mtool_core as mt
    >>> fits = mt.fit("examples/fish.csv", by_sex=True)
    >>> [(group.label, group.n) for group in fits.groups]
    [('Females', 85), ('Males', 65)]
    >>> males = fits.for_sex("male")
    >>> males.inputs["tmax"]
    18.0
    >>> growth = males.relations["growth"]
    >>> round(growth.values["linf"], 1), round(growth.values["k"], 2), list(growth.se)
    (59.1, 0.2, ['linf', 'k', 't0'])
    >>> print(fits.warnings[0])
    Females: Only 85 fish were aged. With fewer than 200, tmax tends to be too low, and M too high.
    """

    source: _Text = ""
    groups: list[Group] = Field(min_length=1)
    of_both_sexes: _Relations = {}
    notes: list[_Note] = []

    def __repr__(self) -> str:
        table: dict[str, list[Any]] = {
            "group": [group.label or "All" for group in self.groups],
            "n": [group.n for group in self.groups],
        }
        for name in FITTED:
            table[name] = [group.inputs.get(name) for group in self.groups]
        return printed("Fits to individual fish, in yr, cm and g", table, self.warnings)

    __str__ = __repr__

    @classmethod
    def from_text(cls, text: str) -> "Fits":
        """Return the fits from the JSON text that `model_dump_json` writes and a saved analysis holds."""
        try:
            return cls.model_validate_json(text)
        except ValidationError:
            raise InputError(
                "the saved results from your table of fish (such as the growth curve) are damaged. Load that table again"
            ) from None

    @property
    def of_the_stock(self) -> list[Group]:
        """The groups of the whole stock: all the fish together, or each sex."""
        return [group for group in self.groups if not group.name]

    @property
    def sex_ratio(self) -> Relation | None:
        """The fit of sex on age, or None. Its value delta is the Z of males minus the Z of females (1/yr)."""
        return self.of_both_sexes.get("sex_ratio")

    def for_sex(self, sex: str) -> Group | None:
        """Return the whole stock's group for "female" or "male", or None if there is no such group.

        If the stock has only one group, it is used for either sex. If it has two, an empty `sex` means the females.
        """
        groups = self.of_the_stock
        if len(groups) == 1:
            return groups[0]
        wanted_sex = sex or "female"
        for group in groups:
            if group.sex == wanted_sex:
                return group
        return None

    @property
    def warnings(self) -> list[Notice]:
        """All the warnings and notes, with the most serious first."""
        messages = list(self.notes)
        for group in self.groups:
            messages += group.warnings
        return ranked(messages)

    def to_dict(self) -> dict[str, Any]:
        """Return the fits as plain data for JSON, under the keys groups, sex_ratio, warnings and messages.

        Examples
        --------
        >>> import mtool_core as mt
        >>> group = mt.fit("examples/fish.csv").to_dict()["groups"][0]
        >>> group["n"], group["tmax"]
        (150, 21.0)
        """
        sex_ratio = None
        if self.sex_ratio is not None:
            sex_ratio = {"n": self.sex_ratio.n, **self.sex_ratio.values, "se": self.sex_ratio.se.get("delta")}
        return {
            "groups": [group.to_dict() for group in self.groups],
            "sex_ratio": sex_ratio,
            **message_lists(self.warnings),
        }
