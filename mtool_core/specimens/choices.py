"""How specimens are fitted, and the fits that an analysis keeps."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mtool_core.base.settings import Choice, Flag, Number, SettingKind, Text, setting
from mtool_core.inputs.life_history import INPUTS
from mtool_core.specimens.topics import TMAX_RULES

if TYPE_CHECKING:
    from mtool_core.specimens.record import Fits

_LONGEST_RECORD = 60_000  # characters of JSON


class _TmaxRule(Choice):
    """A rule for tmax, which may also be given by another common name."""

    def parse(self, raw: Any) -> str:
        text = str(raw).strip().lower()
        spellings = {"max": "oldest", "maximum": "oldest", "top5": "oldest-five", "p999": "p99.9"}
        return super().parse(spellings.get(text, text))


class Fitted(SettingKind):
    """A setting that holds `Fits` as JSON. Fits are a result, so no flag or control sets them."""

    def parse(self, raw: Any) -> "Fits":
        """Return the fits, from their JSON text or from a `Fits` object."""
        from mtool_core.specimens.record import Fits  # most analyses have none

        if isinstance(raw, Fits):
            return raw
        return Fits.from_text(Text(_LONGEST_RECORD).parse(raw))

    def text(self, value: "Fits") -> str:
        """Return the fits as JSON text."""
        return value.model_dump_json(exclude_defaults=True)


@dataclass(frozen=True)
class SpecimenChoices:
    """The user's choices for fitting single fish. Each attribute is declared with its label and help text."""

    by_sex: bool = setting(
        False, Flag(), "Fit each sex", "Fit females and males separately. Unsexed fish are left out."
    )
    tmax_rule: str = setting(
        "oldest",
        _TmaxRule(TMAX_RULES),
        "Take tmax as",
        "The estimators were fitted to the oldest fish seen, so that is the default.",
    )
    fix_t0: float | None = setting(
        None,
        Number(INPUTS["t0"].bounds),
        "Fix t0 at (yr)",
        "Hold t0 at this value. This helps when there are few young fish.",
    )
    log_lengths: bool = setting(
        False,
        Flag(),
        "Fit growth to ln length",
        "For lengths whose spread grows in proportion to their mean.",
    )
    mature_from: str = setting(
        "",
        Text(200),
        "Mature from stage",
        "The first stage that counts as mature, such as 3 or III, or else a list of the mature stages' names.",
    )
    female_code: str = setting(
        "",
        Text(40),
        "Code for females",
        "If sex is coded as a number, the number that means female. If there are three codes, add the one for males: 2,1.",
    )
    fitted_cv: bool = setting(
        False,
        Flag(),
        "Add the fits' errors to the prior",
        "Pass the CVs of linf, k, lm and tm, and the correlation of linf with k. Published SDs already include ordinary "
        "input error.",
    )
    fits: "Fits | None" = setting(
        None, Fitted(), "Fits", "What was fitted to the specimens. mtool sets this when it fits them."
    )
    confirm_tmax: bool = setting(
        False,
        Flag(),
        "The oldest age is not a plus group",
        "Use the oldest age as tmax, and fit its fish, even if it looks like a plus group.",
    )
    unknown_stages: str = setting(
        "",
        Text(200),
        "Stages to leave out",
        "Maturity stages that mean that the fish was not examined, such as 0. Separate several with commas.",
    )
