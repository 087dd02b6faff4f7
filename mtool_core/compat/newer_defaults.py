"""Offering the current defaults to an analysis that was made with an older release."""

import math
from contextlib import suppress
from dataclasses import replace

from mtool_core.analysis.record import Analysis
from mtool_core.analysis.results import Result, results
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.base.version import CURRENT_DEFAULTS

_SMALLEST_CHANGE = 1e-3  # relative; a smaller change in the median or the SD is not reported


def offer(analysis: Analysis) -> Notice | None:
    """Return a warning that says what the current defaults would give, or None if they would change nothing."""
    if analysis.prior.defaults == CURRENT_DEFAULTS:
        return None
    current = replace(analysis, prior=replace(analysis.prior, defaults=CURRENT_DEFAULTS))
    differences = []
    for old, new in zip(results(analysis), results(current), strict=True):
        with suppress(InputError):  # unfinished work has no numbers to keep
            differences += _difference(old, new)
    if not differences:
        return None
    start = f"This analysis still uses the defaults of mtool {analysis.prior.defaults}. Some of them were corrected later."
    remedy = Remedy("apply the current defaults", "defaults", CURRENT_DEFAULTS)
    return Notice("saved", "defaults", " ".join([start, *differences]), remedy)


def _difference(old: Result, new: Result) -> list[str]:
    """Return the sentence on how the result for one sex would change, or an empty list if it would not."""
    kept = old.final
    try:
        corrected = new.final
    except InputError as error:
        return [
            f"{old.prefix}With the current defaults there is no result, for this reason: {error.text} "
            "Keep the old defaults until you have solved that problem."
        ]
    same_median = math.isclose(kept.median, corrected.median, rel_tol=_SMALLEST_CHANGE)
    if same_median and math.isclose(kept.sd_log, corrected.sd_log, rel_tol=_SMALLEST_CHANGE):
        return []
    return [
        f"{old.prefix}With the current defaults, the median of M would be {brief(corrected.median)} instead of "
        f"{brief(kept.median)}, and the log SD {brief(corrected.sd_log)} instead of {brief(kept.sd_log)}."
    ]
