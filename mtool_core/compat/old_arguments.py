"""Keeping the argument and attribute `legacy` of mtool 0.2.0 usable where it now has another name."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from mtool_core.compat.defaults import RELEASES, without_legacy
from mtool_core.direct import updating
from mtool_core.direct.choices import DirectChoices
from mtool_core.estimators import evaluation
from mtool_core.estimators.record import Estimator
from mtool_core.inputs import completion
from mtool_core.priors.choices import PriorChoices
from mtool_core.tables.samples.sample import Sample


def _with_legacy_as(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a version of the function that also accepts its keyword `name` as `legacy`."""

    @wraps(function)
    def accepting(*arguments: Any, **keywords: Any) -> Any:
        if "legacy" in keywords:
            keywords[name] = keywords.pop("legacy")
        return function(*arguments, **keywords)

    return accepting


_current_init = PriorChoices.__init__
_current_model_error = updating.model_error


@wraps(_current_init)
def _init_with_legacy(self: PriorChoices, *arguments: Any, **keywords: Any) -> None:
    if "legacy" in keywords:
        keywords.pop("defaults", None)  # dataclasses.replace passes the old value too
        keywords = without_legacy(keywords)
        keywords["rules"] = RELEASES[keywords["defaults"]].prior_rules
    _current_init(self, *arguments, **keywords)


@wraps(_current_model_error)
def _model_error_with_legacy(method: str, choices: DirectChoices, legacy: bool = False) -> float:
    if legacy:
        return choices.model_error.get(method, 0)
    return _current_model_error(method, choices)


def install() -> None:
    """Add `legacy` to the functions and classes that had it. Call this once, when the package is imported."""
    additions: list[tuple[object, str, object]] = [
        (completion, "complete", _with_legacy_as("ignore_common_names", completion.complete)),
        (evaluation, "evaluate", _with_legacy_as("sds_from_bony_fish", evaluation.evaluate)),
        (updating, "model_error", _model_error_with_legacy),
        (Estimator, "legacy_sd", Estimator.sd_on_bony_fish),
        (PriorChoices, "__init__", _init_with_legacy),
        (PriorChoices, "legacy", property(lambda choices: choices.defaults == "0.1")),
        (Sample, "__init__", _with_legacy_as("as_written", Sample.__init__)),
        (Sample, "legacy", property(lambda sample: sample.as_written)),
    ]
    for owner, name, value in additions:
        setattr(owner, name, value)
