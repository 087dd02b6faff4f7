"""The data and choices behind direct estimates."""

from dataclasses import dataclass

from mtool_core.base.parsing import Bounds, positive
from mtool_core.base.settings import Choice, Flag, Many, Number, Numbers, Table, one_of, setting
from mtool_core.inputs.life_history import INPUTS

METHODS = {
    "catch_curve": "Catch curve",
    "mean_length": "Mean length",
    "length_series": "Mean length by year",
    "effort": "Z against effort",
    "tags": "Tag returns",
    "profile": "Likelihood profile",
}
CATCH_ESTIMATORS = {
    "regression": "Regression",
    "weighted_regression": "Weighted regression",
    "chapman_robson": "Chapman–Robson",
}
_AGE, _LENGTH = Number(INPUTS["age"].bounds), Number(INPUTS["length"].bounds)
_SHARE, _RATE = Number(positive(1)), Number(Bounds(0, 100))


def _method(name: str) -> str:
    return one_of("direct method", METHODS)(name.replace("-", "_"))


@dataclass(frozen=True)
class DirectChoices:
    catch_table: str = setting(
        "", Table(), "Catch at age", "Columns age and catch, a row per fish, or a matrix of years and ages."
    )
    first_age: float | None = setting(
        None, _AGE, "First age (yr)", "If empty, the peak for regression and a year later for Chapman–Robson."
    )
    last_age: float | None = setting(
        None, _AGE, "Last age (yr)", "If empty, the oldest age. Leave out a plus group."
    )
    catch_estimator: str = setting(
        "chapman_robson",
        Choice(CATCH_ESTIMATORS),
        "Estimate to use",
        "The catch-curve estimate that is compared with M.",
    )
    length_table: str = setting(
        "",
        Table(),
        "Lengths",
        "Columns length (cm) and count, a row per fish, or a matrix of lengths and years.",
    )
    series_table: str = setting(
        "",
        Table(),
        "Mean lengths",
        "Columns year, mean_length (cm, of fish from Lc up) and n, the number measured.",
    )
    lc: float | None = setting(
        None,
        _LENGTH,
        "Lc (cm)",
        "The smallest length that the gear fully selects. The midpoint of a length class stands for its lower edge.",
    )
    sample_linf: float | None = setting(
        None,
        _LENGTH,
        "linf of these fish (cm)",
        "For the length methods. If empty, the stock's linf.",
    )
    sample_k: float | None = setting(
        None,
        Number(INPUTS["k"].bounds),
        "k of these fish (1/yr)",
        "For the length methods. If empty, the stock's k.",
    )
    changes: int | None = setting(
        None,
        Number(Bounds(0, 3), whole=True),
        "Changes in Z",
        "From 0 to 3. If empty, AIC chooses among 0, 1 and 2.",
    )
    effort_table: str = setting(
        "", Table(), "Z and effort", "Columns effort and z (1/yr), a row for each period."
    )
    tag_table: str = setting(
        "",
        Table(),
        "Releases and returns",
        "Columns year and released, then the returns in each year, headed by the year.",
    )
    reporting: float | None = setting(
        None, _SHARE, "Reporting rate", "The proportion of recaptured tags that are reported."
    )
    retention: float = setting(
        1.0, _SHARE, "Tag retention", "The proportion of fish that survive tagging and keep the tag."
    )
    tag_f: str = setting(
        "yearly",
        Choice({"yearly": "By year", "constant": "Constant", "effort": "Proportional to effort"}),
        "Fishing mortality",
        "How F varies between years in the tag model.",
    )
    tag_effort: tuple[float, ...] = setting(
        (),
        Numbers(Number(positive(1e15)), 60),
        "Effort in each year",
        "One number for each year of returns: 10; 14; 9.",
    )
    profile_table: str = setting(
        "", Table(), "Profile", "Columns m and nll (negative log-likelihood), and any columns by data source."
    )
    unfished: bool = setting(False, Flag(), "The stock is unfished", "Take Z as an estimate of M.")
    known_f: float | None = setting(
        None,
        _RATE,
        "Known F (1/yr)",
        "Fishing mortality on the sampled fish, from other data. M is Z less this.",
    )
    known_f_se: float = setting(0.0, _RATE, "SE of F (1/yr)", "The standard error of the known F.")
    update_with: tuple[str, ...] = setting(
        (),
        Many(_method),
        "Update the prior with",
        f"The posterior then replaces the prior in curves, exports and the report. Any of: {', '.join(METHODS)}.",
    )
    update_sex: str = setting(
        "both",
        Choice({"both": "Both sexes", "female": "Females", "male": "Males"}),
        "The data describe",
        "With two sexes, whose prior the data update.",
    )
    measured: int | None = setting(
        None,
        Number(Bounds(1, 1e9), whole=True),
        "Fish measured",
        "For length frequencies that were raised to the catch, or are shares: how many fish were measured.",
    )
