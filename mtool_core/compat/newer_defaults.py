"""Offering the current defaults to an analysis that was made with an older release."""

import math
from dataclasses import replace

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import results
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.priors.choice_messages import APPLY_CURRENT_DEFAULTS
from mtool_core.priors.prior import Prior

_SMALLEST_CHANGE = 1e-3  # relative; a smaller change in the median or the SD is not reported


def offer(analysis: Analysis) -> Notice | None:
    """Return a warning that says what the current defaults would give, or None if they would change nothing."""
    if analysis.prior.defaults == CURRENT_DEFAULTS:
        return None
    current = replace(analysis, prior=replace(analysis.prior, defaults=CURRENT_DEFAULTS))
    differences = []
    remedy = APPLY_CURRENT_DEFAULTS
    for old, new in zip(results(analysis), results(current), strict=True):
        try:
            kept = old.final
        except InputError:  # unfinished work has no numbers to keep
            continue
        try:
            differences += _difference(kept, new.final, old.prefix)
        except InputError as error:
            differences.append(
                f"{old.prefix}mtool still shows the old result, but the current defaults would give no result, for this reason: "
                f"“{error.text}”"
            )
            remedy = remedy._replace(action="switch to the current defaults, and then correct the inputs")
    if not differences:
        return None
    start = (
        f"This analysis uses the default settings of an older version of mtool (version {analysis.prior.defaults}). "
        "Some of these defaults have since been corrected."
    )
    return Notice("saved", "defaults", " ".join([start, *differences]), remedy)


def _difference(kept: Prior, corrected: Prior, prefix: str) -> list[str]:
    """Return the sentence on how the result for one sex would change, or an empty list if it would not."""
    same_median = math.isclose(kept.median, corrected.median, rel_tol=_SMALLEST_CHANGE)
    if same_median and math.isclose(kept.sd_log, corrected.sd_log, rel_tol=_SMALLEST_CHANGE):
        return []
    median = _change_in_words("the median of M", kept.median, corrected.median)
    spread = _change_in_words("the log SD", kept.sd_log, corrected.sd_log)
    return [f"{prefix}With the current defaults, {median}, and {spread}."]


def _change_in_words(name: str, old: float, new: float) -> str:
    if brief(old) == brief(new):
        return f"{name} would stay near {brief(old)}"
    return f"{name} would be {brief(new)} instead of {brief(old)}"
