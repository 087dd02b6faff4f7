"""The data and choices behind direct estimates."""

from dataclasses import dataclass

from mtool_core.base.parsing import Bounds, positive
from mtool_core.base.settings import (
    Choice,
    Flag,
    Many,
    Number,
    NumberOrNumbers,
    Numbers,
    Table,
    Years,
    one_of,
    setting,
)
from mtool_core.direct.records import RECORDS
from mtool_core.inputs.life_history import INPUTS

METHODS = {method: record.name for method, record in RECORDS.items()}
CATCH_ESTIMATORS = {
    "regression": "Regression",
    "weighted_regression": "Weighted regression",
    "chapman_robson": "Chapman–Robson",
}
_AGE, _LENGTH = Number(INPUTS["age"].bounds), Number(INPUTS["length"].bounds)
_SHARE, _RATE = Number(positive(1)), Number(Bounds(0, 100))
_SD = Number(Bounds(0.005, 3))
_YEAR = Number(Bounds(0, 9999), whole=True)
_SHARE_BY_YEAR = NumberOrNumbers(_SHARE, 60)


def _method_id(name: str) -> str:
    return one_of("direct method", METHODS)(name.replace("-", "_"))


@dataclass(frozen=True)
class DirectChoices:
    """The tables and settings of all the direct methods, and of the update of the prior.

    Each field that users set is declared with its default, its allowed values, its label (with the unit) and
    its help. A table is held as text. `records.RECORDS` says which fields each method reads.

    Examples
    --------
    >>> choices = DirectChoices(first_age=3, known_f=0.1)
    >>> choices.first_age, choices.catch_estimator
    (3, 'chapman_robson')
    """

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
        "Columns year, mean length (cm, of fish from Lc up) and n, the number measured.",
    )
    lc: float | None = setting(
        None,
        _LENGTH,
        "Lc (cm)",
        "The smallest length that the gear fully selects. The midpoint of a length class is taken to mean its lower edge.",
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
    reporting: float | tuple[float, ...] | None = setting(
        None,
        _SHARE_BY_YEAR,
        "Reporting rate",
        "The proportion of recaptured tags that are reported. Give one value, or one for each year of returns: 0.8; 0.76; 0.7.",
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
        "",
        Table(),
        "Profile",
        "Columns m and nll (negative log-likelihood), and any columns by data source. "
        "Or a folder or zip of Stock Synthesis reports, one for each M.",
    )
    unfished: bool = setting(False, Flag(), "The stock is unfished", "Take Z as an estimate of M.")
    known_f: float | None = setting(
        None,
        _RATE,
        "Known F (1/yr)",
        "Fishing mortality on the sampled fish, from other data. It is subtracted from Z to give M.",
    )
    known_f_se: float = setting(0.0, _RATE, "SE of F (1/yr)", "The standard error of the known F.")
    update_with: tuple[str, ...] = setting(
        (),
        Many(_method_id),
        "Update the prior with",
        f"The direct methods to use: {', '.join(METHODS)}. "
        "The posterior then replaces the prior in curves, exports and the report.",
    )
    update_sex: str = setting(
        "both",
        Choice({"both": "Both sexes", "female": "Females", "male": "Males"}),
        "The data describe",
        "With two sexes, choose the sex whose prior is updated with the data.",
    )
    measured: int | None = setting(
        None,
        Number(Bounds(1, 1e9), whole=True),
        "Fish measured",
        "For length frequencies that were scaled up to the whole catch, or are proportions: how many fish were measured.",
    )

    model_error: dict[str, float] = setting(
        None,
        Number(Bounds(0, 5)),
        "Model error",
        "A CV that is added to a method's sampling error when it updates the prior, because real stocks do not "
        "meet all its assumptions. Each method has a default.",
        keys=_method_id,
    )
    known_u: float | None = setting(
        None,
        Number(Bounds(0, 1, open_high=True)),
        "Known exploitation rate",
        "The share of the fish that is caught in a year. F follows from it and Z, by Baranov's equation.",
    )
    first_length: float | None = setting(
        None,
        _LENGTH,
        "First class (cm)",
        "The midpoint of the length class. If empty, the class after the mode.",
    )
    last_length: float | None = setting(
        None,
        _LENGTH,
        "Last class (cm)",
        "The midpoint of the length class. If empty, the last class below 95% of linf.",
    )
    cohort_table: str = setting(
        "",
        Table(),
        "Catch by year and age",
        "Columns year and, unless it is a survey's index, effort; then one for each age.",
    )
    telemetry_table: str = setting(
        "",
        Table(),
        "Fates or histories",
        "Columns start, end (days or dates) and fate (natural, fished or censored). Or a column history, with a "
        "character for each search: 1 alive, 0 unseen, D found dead, E censored.",
    )
    interval: float | None = setting(
        None,
        Number(positive(10)),
        "Years between searches",
        "For detection histories. One month is 0.0833 years.",
    )
    recovery_days: float = setting(
        0.0,
        Number(Bounds(0, 1000)),
        "Days of recovery",
        "For known fates: days after surgery that do not count.",
    )
    kin_table: str = setting(
        "", Table(), "Kin pairs", "Columns cohort1 and cohort2 (birth years), comparisons and half siblings."
    )
    steady_adults: bool = setting(
        False, Flag(), "The number of adults is steady", "Fix its yearly trend, r, at 0."
    )
    fishery_table: str = setting(
        "",
        Table(),
        "Catch and index",
        "Columns year, catch (in weight) and index (of biomass; it may have gaps).",
    )
    catch_ages: str = setting(
        "",
        Table(),
        "Ages of the catch",
        "A column of years, and then one column for each age with the number of fish. The last is a plus group.",
    )
    index_ages: str = setting(
        "",
        Table(),
        "Ages of the index (optional)",
        "As for the catch. Without these ages, the index has the same selectivity as the fishery.",
    )
    weight_at_age: str = setting("", Table(), "Weight at age", "Columns age and weight, in any unit.")
    catch_sd: float = setting(0.05, _SD, "Log SD of the catch", "How closely the model must match the catch.")
    index_sd: float = setting(0.2, _SD, "Log SD of the index", "How closely the model must match the index.")
    recruitment_sd: float = setting(
        0.6, _SD, "Log SD of recruitment", "How much recruitment varies between years."
    )
    index_timing: float = setting(
        0.0,
        Number(Bounds(0, 1)),
        "Timing of the index",
        "The share of the year that has passed at the survey.",
    )
    unfished_start: bool = setting(
        False,
        Flag(),
        "Unfished before the first year",
        "If this assumption is false, M is about 25% too high.",
    )
    reweight: bool = setting(
        True,
        Flag(),
        "Reweight the ages",
        "Reduce the sample sizes of the age compositions if the model fits mean age badly (Francis 2011).",
    )
    first_guess: float = 0.2  # of M, for a method that searches: the prior's median
    missing_ages: str = setting(
        "",
        Choice(
            {
                "": "Stop and ask",
                "zero": "Count them as zero fish",
                "leave-out": "Leave out the ages of those years",
            }
        ),
        "Empty cells in the ages",
        "What an empty or NA cell means in the tables of ages of the catch-at-age model.",
    )
    fish_aged: int | None = setting(
        None,
        Number(Bounds(2, 1e5), whole=True),
        "Fish aged each year",
        "For tables of ages that hold percentages, proportions or numbers in the whole catch. "
        "Each year is scaled to this many fish.",
    )
    # These two are set only by compat/defaults.py.
    percentages_are_counts: bool = False  # take rows of ages that sum to 100 as 100 fish, without asking
    update_without_estimate: bool = False  # let a profile that gives no estimate update the prior

    m_periods: tuple[float, ...] = setting(
        (),
        Years(_YEAR),
        "Years in which M changes",
        "For tag returns: the first year of each later period of M, as in 2014; 2018.",
    )
    use_period: int | None = setting(
        None,
        _YEAR,
        "Period to use",
        "Any year in the period whose M is the main estimate, and updates the prior. If empty, the latest.",
    )
    slow_mixing: bool = setting(
        False,
        Flag(),
        "Tagged fish mix slowly",
        "Let tagged fish be caught at a higher or lower rate than other fish in the year of their release.",
    )
    shedding: float = setting(
        0.0,
        Number(Bounds(0, 10)),
        "Tag shedding (1/yr)",
        "The known rate at which fish lose their tags over time, as from a study with double tags. It is subtracted from M.",
    )
    let_go: str = setting(
        "",
        Table(),
        "Returns from fish that were recaptured and released",
        "Tags that were cut from fish which were then released alive. It has the same rows and columns as the main table.",
    )
    let_go_reporting: float | tuple[float, ...] | None = setting(
        None,
        _SHARE_BY_YEAR,
        "Reporting rate of fish that were recaptured and released",
        "The proportion of their tags that are reported. Give one value, or one for each year of returns.",
    )
    sightings_table: str = setting(
        "",
        Table(),
        "Histories of sightings",
        "A column history, with a character for each search: 1 seen, 0 not seen, E censored. "
        "A column freq may count the fish in each row.",
    )
    live_dead_pairs: bool = setting(
        False,
        Flag(),
        "The histories are MARK's live–dead pairs",
        "This format has two characters for each search. mtool cannot use it, and then stops.",
    )
    dead_table: str = setting(
        "",
        Table(),
        "Live and dead animals",
        "Columns live and dead, with a row for each tow or quadrat. A year or site may group them.",
    )
    persistence_days: float | None = setting(
        None,
        Number(positive(36_525)),
        "Days that the dead stay recognisable",
        "The mean time for which a dead animal can be counted, such as the time for which a clapper's valves stay joined.",
    )
    persistence_cv: float | None = setting(
        None,
        Number(Bounds(0, 5)),
        "CV of the days that the dead stay recognisable",
        "How uncertain that mean time is, as in 0.3. It widens the interval of M.",
    )
    dead_efficiency: float = setting(
        1.0,
        Number(positive(100)),
        "Gear efficiency for the dead",
        "The gear's efficiency for dead animals, divided by its efficiency for live ones.",
    )
