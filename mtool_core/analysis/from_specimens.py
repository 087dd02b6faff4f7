"""Inputs that were fitted to specimens: putting them in an analysis, and telling them from typed ones."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from mtool_core.analysis.fields import MALE, male_copy, read_fields
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import exact
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import GROWTH_CURVE
from mtool_core.inputs.stock import Stock
from mtool_core.specimens.topics import SAME_VALUE

if TYPE_CHECKING:
    from mtool_core.specimens.record import Fits, Relation

_WITH_ERRORS = ("linf", "k", "lm", "tm")


def fitted_inputs(analysis: Analysis, stock: Stock, sex: str) -> dict[str, "Relation"]:
    """The fit behind each input that still has its fitted value."""
    fits = analysis.specimens.fits
    if not fits or not (group := fits.for_sex(sex)):
        return {}
    found = {name: group.behind(name, values[0]) for name, values in stock.values.items() if len(values) == 1}
    return {name: relation for name, relation in found.items() if relation}


def fit_warnings(fitted: Mapping[str, "Relation"], stock: Stock) -> list[Notice]:
    """A fit's warnings last as long as its values are in use."""
    first = {id(relation): name for name, relation in reversed([*fitted.items()])}
    found = [
        Notice(text.kind, name, text, *text.remedies, level=text.level)
        for name in first.values()
        for text in fitted[name].warnings
    ]
    own = [name for name in GROWTH_CURVE if name in fitted]
    if own and (typed := [name for name in GROWTH_CURVE if name in stock.values and name not in fitted]):
        text = (
            f"The growth curve has {join(own)} from the fit, but {join(typed)} from another source. "
            "These values are correlated, so take all of them from one source."
        )
        found.append(Notice("at_odds", typed[0], text))
    return found


def doubtful_longevity(analysis: Analysis, stock: Stock, sex: str) -> "Relation | None":
    """The fit of maximum age, if there are doubts about it and the user has not typed another tmax."""
    fits = analysis.specimens.fits
    group = fits.for_sex(sex) if fits else None
    longevity = group.relations.get("longevity") if group else None
    if longevity is None or not longevity.doubts:
        return None
    if "tmax" not in stock.values:
        return longevity if longevity.withheld else None
    fitted = longevity.values["tmax"]
    is_in_use = any(math.isclose(tmax or 0, fitted, rel_tol=SAME_VALUE) for tmax in stock.values["tmax"])
    return longevity if is_in_use else None


def with_fits(fields: Mapping[str, Any], fits: "Fits", digits: int = 17) -> dict[str, Any]:
    """The fields with these fits' values in place of those of any earlier fit. Other inputs stay."""
    if not (groups := fits.of_the_stock):
        raise InputError(
            "The fish are of several species or stocks.", Remedy("read the rows of only one", "where")
        )
    old, _ = read_fields(fields)
    stale = {*fitted_inputs(old, old.stock, "female" if old.male else "")}
    stale |= {MALE + name for name in (fitted_inputs(old, old.male, "male") if old.male else ())}
    if old.specimens.fits:
        stale |= {key for key, text in _errors(old.specimens.fits).items() if fields.get(key) == text}
    new = {key: text for key, text in fields.items() if key not in stale}
    if len(groups) > 1 and old.male is None:
        new = (
            {key: text for key, text in new.items() if not key.startswith(MALE)}
            | male_copy(new)
            | {"two_sexes": "1"}
        )
    for prefix, sex in (("", "female"), (MALE, "male"))[: 2 if len(groups) > 1 or old.male else 1]:
        group = fits.for_sex(sex)
        new |= {
            prefix + name: exact(float(f"{value:.{digits}g}"))
            for name, value in (group.inputs if group else {}).items()
        }
    new["fits"] = SETTINGS["fits"].kind.text(
        fits.model_copy(update={"groups": groups, "notes": fits.notes[:12]})
    )
    return new | (_errors(fits) if old.specimens.fitted_cv else {})


def _errors(fits: "Fits") -> dict[str, str]:
    """The fields that pass the fits' errors to the prior. The sexes share them, so each CV is the larger."""
    relations = [relation for group in fits.of_the_stock for relation in group.relations.values()]
    found = {}
    for name in _WITH_ERRORS:
        if cvs := [
            one.se[name] / one.inputs[name] for one in relations if name in one.inputs and name in one.se
        ]:
            found[f"cv.{name}"] = f"{max(cvs):.3g}"
    if correlations := [one.values["correlation"] for one in relations if "correlation" in one.values]:
        found["correlation"] = f"{sum(correlations) / len(correlations):.3g}"
    return found
