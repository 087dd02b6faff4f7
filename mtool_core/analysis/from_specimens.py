"""Inputs that were fitted to specimens: putting them in an analysis, and telling them from typed ones."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from mtool_core.analysis.fields import MALE, has_two_sexes, read_fields, rounded_text, with_two_sexes
from mtool_core.analysis.record import SETTINGS, Analysis
from mtool_core.base.errors import InputError, join
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.inputs.life_history import GROWTH_CURVE
from mtool_core.inputs.stock import Stock
from mtool_core.specimens.topics import SAME_VALUE

if TYPE_CHECKING:
    from mtool_core.specimens.record import Fits, Relation

_WITH_ERRORS = ("linf", "k", "lm", "tm")  # the inputs whose standard errors can be passed to the prior
_MOST_STORED_NOTES = 12  # of the notes on how the table of fish was read


def fitted_inputs(analysis: Analysis, stock: Stock, sex: str) -> dict[str, "Relation"]:
    """Return the fit behind each input that still has its fitted value."""
    fits = analysis.specimens.fits
    group = fits.for_sex(sex) if fits else None
    if not group:
        return {}
    fitted = {}
    for name, values in stock.values.items():
        if len(values) == 1:
            relation = group.behind(name, values[0])
            if relation:
                fitted[name] = relation
    return fitted


def fit_warnings(fitted: Mapping[str, "Relation"], stock: Stock) -> list[Notice]:
    """Return the warnings of the fits whose values are in use, and one for a growth curve from mixed sources."""
    # One fit can give several inputs. Its warnings are given once, beside the first of them.
    first_input_of_fit = {}
    for name in reversed(list(fitted)):
        first_input_of_fit[id(fitted[name])] = name
    warnings = []
    for name in first_input_of_fit.values():
        for warning in fitted[name].warnings:
            warnings.append(Notice(warning.kind, name, warning, *warning.remedies, level=warning.level))

    from_fit = [name for name in GROWTH_CURVE if name in fitted]
    typed = [name for name in GROWTH_CURVE if name in stock.values and name not in fitted]
    if from_fit and typed:
        text = (
            f"The growth curve has {join(from_fit)} from the fit to your individual fish, but {join(typed)} from another "
            "source. These values are correlated, so take all of them from one source."
        )
        warnings.append(Notice("at_odds", typed[0], text))
    return warnings


def doubtful_longevity(analysis: Analysis, stock: Stock, sex: str) -> "Relation | None":
    """Return the fit of maximum age, if there are doubts about it and the user has not typed another tmax."""
    fits = analysis.specimens.fits
    group = fits.for_sex(sex) if fits else None
    longevity = group.relations.get("longevity") if group else None
    if longevity is None or not longevity.doubts:
        return None
    if "tmax" not in stock.values:
        return longevity if longevity.withheld else None
    for tmax in stock.values["tmax"]:
        if math.isclose(tmax or 0, longevity.values["tmax"], rel_tol=SAME_VALUE):
            return longevity
    return None


def with_fits(fields: Mapping[str, Any], fits: "Fits", digits: int = 17) -> dict[str, Any]:
    """Return the fields with these fits' values in place of those of any earlier fit. Other inputs stay.

    The values are rounded to `digits` significant digits. Fits of each sex give an analysis of two sexes.
    """
    groups = fits.of_the_stock
    if not groups:
        raise InputError(
            "The fish are of several species or stocks, but a prior is for one stock.",
            Remedy("read the rows of only one", "where"),
        )
    earlier, _ = read_fields(fields)
    stale = _fields_from_earlier_fits(earlier, fields)
    filled = {key: text for key, text in fields.items() if key not in stale}
    if len(groups) > 1:
        filled = with_two_sexes(filled)

    filled |= _input_fields(fits, "female", "", digits)
    if has_two_sexes(filled):
        filled |= _input_fields(fits, "male", MALE, digits)
    stored_fits = fits.model_copy(update={"groups": groups, "notes": fits.notes[:_MOST_STORED_NOTES]})
    filled["fits"] = SETTINGS["fits"].kind.text(stored_fits)
    if earlier.specimens.fitted_cv:
        filled |= _error_fields(fits)
    return filled


def _fields_from_earlier_fits(analysis: Analysis, fields: Mapping[str, Any]) -> set[str]:
    """Return the names of the fields that still hold what the analysis's own fits gave them."""
    if analysis.male is None:
        names = set(fitted_inputs(analysis, analysis.stock, ""))
    else:
        names = set(fitted_inputs(analysis, analysis.stock, "female"))
        names.update(MALE + name for name in fitted_inputs(analysis, analysis.male, "male"))
    if analysis.specimens.fits:
        for key, text in _error_fields(analysis.specimens.fits).items():
            if fields.get(key) == text:
                names.add(key)
    return names


def _input_fields(fits: "Fits", sex: str, prefix: str, digits: int) -> dict[str, str]:
    group = fits.for_sex(sex)
    if not group:
        return {}
    return {prefix + name: rounded_text(value, digits) for name, value in group.inputs.items()}


def _error_fields(fits: "Fits") -> dict[str, str]:
    """Return the fields that pass the fits' errors to the prior.

    The CV of an input is its standard error divided by its estimate. The sexes share these fields, so by
    mtool's own rule each CV is the larger of the two, and the correlation of linf and k is their mean.
    """
    relations: list[Relation] = []
    for group in fits.of_the_stock:
        relations.extend(group.relations.values())
    fields = {}
    for name in _WITH_ERRORS:
        cvs = []
        for relation in relations:
            if name in relation.inputs and name in relation.se:
                cvs.append(relation.se[name] / relation.inputs[name])
        if cvs:
            fields[f"cv.{name}"] = f"{max(cvs):.3g}"
    correlations = [
        relation.values["correlation"] for relation in relations if "correlation" in relation.values
    ]
    if correlations:
        fields["correlation"] = f"{sum(correlations) / len(correlations):.3g}"
    return fields
