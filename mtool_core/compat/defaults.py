"""Defaults by version: the one table that says how each earlier release differs from this one.

The setting `defaults` names a release. The functions here turn it into ordinary choices and parameter values, so the
scientific code never asks which version it serves.
"""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any

from mtool_core.base.errors import InputError
from mtool_core.base.settings import Flag, Setting
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.direct.choices import METHODS, DirectChoices
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.rules import PriorRules
from mtool_core.specimens.choices import SpecimenChoices


@dataclass(frozen=True)
class Release:
    """The values that repeat one release's numbers. An option that the user gives always comes first.

    Attributes
    ----------
    prior_rules
        The rules by which its priors were built.
    ignore_common_names
        True if it did not replace a common name by the scientific name.
    model_errors
        The model error, as an SD of ln M, for the direct methods where it differs from the current one.
    direct
        Values for fields of `DirectChoices`.
    specimens
        Values for fields of `SpecimenChoices`.
    """

    prior_rules: PriorRules = field(default_factory=PriorRules)
    ignore_common_names: bool = False
    model_errors: Mapping[str, float] = field(default_factory=dict)
    direct: Mapping[str, Any] = field(default_factory=dict)
    specimens: Mapping[str, Any] = field(default_factory=dict)


_RELEASE_0_2 = Release(
    prior_rules=PriorRules(longevity_by_animal={}, unrelated_shark_median=None, least_fallback_sd=0),
    model_errors={"cohorts": 0.1, "telemetry": 0.2, "close_kin": 0.1},
    direct={"missing_ages": "zero", "percentages_are_counts": True, "update_without_estimate": True},
    specimens={"confirm_tmax": True},
)
_RELEASE_0_1 = replace(
    _RELEASE_0_2,
    prior_rules=replace(_RELEASE_0_2.prior_rules, sds_from_bony_fish=True, allows_temperature_alone=True),
    ignore_common_names=True,
    model_errors=dict.fromkeys(METHODS, 0.0),
)
RELEASES = {CURRENT_DEFAULTS: Release(), "0.2": _RELEASE_0_2, "0.1": _RELEASE_0_1}

LEGACY = Setting("legacy", False, Flag(), "As in mtool 0.1", "The same as defaults 0.1.")


def prior_choices(choices: PriorChoices) -> PriorChoices:
    """Return the choices for a prior, with the rules of the release that they name."""
    if choices.defaults == CURRENT_DEFAULTS:
        return choices
    return replace(choices, rules=deepcopy(RELEASES[choices.defaults].prior_rules))


def direct_choices(choices: DirectChoices, version: str) -> DirectChoices:
    """Return the choices for direct methods, with that release's values wherever the user gave none."""
    release = RELEASES[version]
    unset = {name: value for name, value in release.direct.items() if not getattr(choices, name)}
    return replace(choices, model_error={**release.model_errors, **choices.model_error}, **unset)


def specimen_choices(choices: SpecimenChoices, version: str) -> SpecimenChoices:
    """Return the choices for fits to single fish, with that release's values."""
    return replace(choices, **RELEASES[version].specimens)


def without_legacy(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return fields or keywords with `legacy` written as `defaults`. If both are given, `defaults` counts."""
    renamed = dict(options)
    value = renamed.pop(LEGACY.name, None)
    if value is None or not str(value).strip():
        return renamed
    try:
        version = "0.1" if LEGACY.kind.parse(value) else CURRENT_DEFAULTS
    except InputError as error:
        raise type(error)(f"{LEGACY.name}: {error.text}.") from None
    return {"defaults": version} | renamed
