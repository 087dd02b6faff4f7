"""The messages about what an analysis was built from: a saved analysis, or a table of fish."""

from pathlib import Path

from mtool_core.analysis.record import Analysis
from mtool_core.base.errors import quote
from mtool_core.base.notices import Notice
from mtool_core.base.remedies import Remedy
from mtool_core.compat.newer_defaults import offer

_OLD_PRIOR = Notice.note(
    "saved",
    "method",
    "This analysis is from mtool 0.1 and keeps the prior that it had.",
    Remedy("get the prior that is now recommended", "method", "pooled"),
)


def open_with_messages(path: Path, has_new_method: bool) -> tuple[Analysis, list[str]]:
    """Open a saved analysis. The messages say what is old or invalid in it."""
    from mtool_core.analysis.saved import open_saved

    saved, rejected, changes = open_saved(path)
    messages: list[str] = [*changes]
    if saved.prior.defaults == "0.1" and saved.prior.method != "pooled" and not has_new_method:
        messages.append(_OLD_PRIOR)
    for key, text in rejected.items():
        messages.append(
            f"The saved analysis has an invalid entry, which is not used: {quote(key)} was typed as {quote(text)}."
        )
    return saved, messages


def messages_on_sources(analysis: Analysis, was_saved: bool, was_fitted: bool) -> list[str]:
    """Offer today's defaults for a saved analysis, and say how a table of fish was read."""
    messages: list[str] = []
    newer_defaults = offer(analysis) if was_saved else None
    if newer_defaults:
        messages.append(newer_defaults)
    fits = analysis.specimens.fits
    if fits and was_fitted:  # each fit's own warnings come with the results
        messages += fits.notes
        messages += [text for group in fits.groups for text in group.refusals]
    return messages
