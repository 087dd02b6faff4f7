"""One record for each direct method. The page, the commands and the manual follow from it.

The module of the same name has `fit_sample(sample, choices)`.
"""

from typing import Literal, NamedTuple

# What a user may have, and so the first question of the page.
DATA = {
    "ages": "Ages of fish",
    "lengths": "Lengths of fish",
    "tags": "Tags, transmitters or kin",
    "dead": "Counts of dead shellfish",
    "fishery": "Catch and effort by year",
    "assessment": "An assessment's profile",
}


class Method(NamedTuple):
    """What the rest of mtool needs to know about one direct method.

    Attributes
    ----------
    table
        The setting that holds its data.
    settings
        Its other settings, which are fields of `DirectChoices`.
    quantity
        The rate that it estimates: "m" or "z".
    axes
        The titles of the x and y axes of its main chart.
    chart
        What its main chart shows: the data and the fitted line, catches on a log scale, or a likelihood profile.
    references
        Its sources, as keys of the bibliography.
    assumptions
        What must be true of the stock and the data, in sentences.
    name
        Its name, as users see it.
    data
        The kind of data that it needs, as a key of `DATA`.
    model_error
        Its default CV beyond sampling error. `scripts/simulate_direct.py` measures it.
    uses_prior
        Whether its search for M starts from the median of the prior.
    optional_growth
        The growth parameters ("linf", "k") that it uses if they are known, but can do without.
    assumes_constant_fecundity
        Whether it assumes that fecundity does not change with age, which is false for bony fish.
    hidden_settings
        Fields of `DirectChoices` that it reads but users do not set. They keep the results of older releases.
    """

    table: str
    settings: tuple[str, ...]
    quantity: str
    axes: tuple[str, str]
    references: tuple[str, ...]
    assumptions: str
    name: str = ""
    data: str = ""
    model_error: float = 0
    uses_prior: bool = False
    optional_growth: tuple[str, ...] = ()
    assumes_constant_fecundity: bool = False
    hidden_settings: tuple[str, ...] = ()
    chart: Literal["data", "log_catch", "profile"] = "data"


_GROWTH_SETTINGS = ("sample_linf", "sample_k")
_LENGTH_ASSUMPTIONS = (
    "Recruitment is steady, all fish from Lc up are equally catchable, and growth follows the von Bertalanffy curve. "
    "The standard error takes linf, k and Lc as exact and the fish as sampled independently."
)
_PROFILE_AXES = ("Natural mortality, M (1/yr)", "Rise in negative log-likelihood")
RECORDS = {
    "catch_curve": Method(
        name="Catch curve",
        data="ages",
        table="catch_table",
        settings=("first_age", "last_age", "catch_estimator"),
        quantity="z",
        model_error=0.2,
        axes=("Age (yr)", "Catch"),
        chart="log_catch",
        references=("chapman_1960", "smith_2012"),
        assumptions="Recruitment has no trend, Z is the same at every age and in every year, the fitted ages are equally "
        "catchable, ageing is accurate, and no fish migrate in or out.",
    ),
    "cohorts": Method(
        name="Cohort catch curves",
        data="ages",
        table="cohort_table",
        settings=("first_age", "last_age"),
        quantity="z",
        model_error=0.25,
        axes=("Age (yr)", "ln catch per effort, relative to its cohort"),
        references=("beverton_1957",),
        assumptions="The fitted ages are fully selected, catchability is constant, and ageing is accurate. Z is a mean "
        "over the years. Paloheimo's M also needs the effort of the whole fishery.",
    ),
    "mean_length": Method(
        name="Mean length",
        data="lengths",
        table="length_table",
        settings=("lc", *_GROWTH_SETTINGS, "measured"),
        quantity="z",
        model_error=0.3,
        axes=("Length (cm)", "Number of fish"),
        references=("beverton_1956",),
        assumptions=f"Z has been constant for at least the lifespan of the fish. {_LENGTH_ASSUMPTIONS}",
    ),
    "length_curve": Method(
        name="Length-converted catch curve",
        data="lengths",
        table="length_table",
        settings=(*_GROWTH_SETTINGS, "first_length", "last_length"),
        optional_growth=("k",),
        quantity="z",
        model_error=0.25,
        axes=("Age since t0 (yr)", "ln(fish per year of age)"),
        references=("quinn_1999",),
        assumptions="Z and recruitment have been constant for at least the lifespan of the fish, the fitted classes "
        "are equally catchable, and "
        "every fish follows the one growth curve. In an unfished stock Z/k is M/k.",
    ),
    "length_series": Method(
        name="Mean length by year",
        data="lengths",
        table="series_table",
        settings=("lc", *_GROWTH_SETTINGS, "changes"),
        quantity="z",
        model_error=0.15,
        axes=("Year", "Mean length (cm)"),
        references=("gedamke_2006",),
        assumptions=f"Z changes in steps, and was constant before the series began. {_LENGTH_ASSUMPTIONS}",
    ),
    "tags": Method(
        name="Tag returns",
        data="tags",
        table="tag_table",
        settings=(
            "reporting",
            "retention",
            "tag_f",
            "tag_effort",
            "m_periods",
            "use_period",
            "slow_mixing",
            "shedding",
            "let_go",
            "let_go_reporting",
        ),
        quantity="m",
        model_error=0.3,
        axes=("Expected returns", "Observed returns"),
        references=("hoenig_1998",),
        assumptions="Fish are tagged at the start of the year and are fished all year. Reporting rate and retention are known "
        "exactly. Unless you choose otherwise, tagged fish mix at once and M is constant. Emigration counts as M. So do shed "
        "tags, and tags cut from fish that were recaptured and released, unless you enter them.",
    ),
    "telemetry": Method(
        name="Telemetry",
        data="tags",
        table="telemetry_table",
        settings=("interval", "recovery_days", "live_dead_pairs"),
        quantity="m",
        model_error=0.35,
        axes=("Searches without a sighting, before the next sighting", "Sightings"),
        references=("hightower_2001",),
        assumptions="M and F are constant, the transmitter does no harm, and the loss of a signal is unrelated to "
        "natural death. In histories, emigration and failed transmitters count as F.",
    ),
    "sightings": Method(
        name="Sightings",
        data="tags",
        table="sightings_table",
        settings=("interval", "live_dead_pairs"),
        quantity="z",
        model_error=0.3,
        axes=("Years since the first sighting", "Share of the fish that are seen"),
        references=("maunder_2023",),
        assumptions="This is the Cormack–Jolly–Seber model. Survival and the chance of being seen are constant, and the same for "
        "all fish. Z includes fishing, emigration and failed tags, so Z − F is M only if no fish leave and no tags fail.",
    ),
    "close_kin": Method(
        name="Close-kin half-siblings",
        data="tags",
        table="kin_table",
        settings=("steady_adults",),
        assumes_constant_fecundity=True,
        quantity="z",
        model_error=0.35,
        axes=("Years between births", "Half-sibling pairs"),
        references=("maunder_2023",),
        assumptions="Ages are exact, the sex ratio is even, and adults breed every year with a fecundity that does not "
        "change with age. This is the Z of adults.",
    ),
    "dead_counts": Method(
        name="Dead and live counts",
        data="dead",
        table="dead_table",
        settings=("persistence_days", "persistence_cv", "dead_efficiency"),
        quantity="m",
        model_error=0.3,
        axes=("Live animals in a sample", "Dead animals in the sample"),
        references=("brodziak_2011", "maunder_2023"),
        assumptions="The numbers of animals and of deaths are steady over the time for which the dead stay recognisable. "
        "Fishing removes the shell, so this is M and not Z. Deaths from predators that crush or carry off the shell are "
        "missed, and discarded animals that die count as M.",
    ),
    "effort": Method(
        name="Z against effort",
        data="fishery",
        table="effort_table",
        settings=(),
        quantity="m",
        model_error=0.3,
        axes=("Effort (unit of the data)", "Total mortality, Z (1/yr)"),
        references=("beverton_1957",),
        assumptions="M and catchability are constant, effort is measured without error, and the values of Z are independent.",
    ),
    "catch_at_age": Method(
        name="Catch-at-age model",
        chart="profile",
        data="fishery",
        table="fishery_table",
        settings=(
            "catch_ages",
            "weight_at_age",
            "index_ages",
            "unfished_start",
            "catch_sd",
            "index_sd",
            "recruitment_sd",
            "index_timing",
            "reweight",
            "missing_ages",
            "fish_aged",
        ),
        hidden_settings=("percentages_are_counts", "update_without_estimate"),
        uses_prior=True,
        quantity="m",
        model_error=0.25,
        axes=_PROFILE_AXES,
        references=("maunder_2023",),
        assumptions="This is a check on M, not an assessment. It has one fleet and one sex, constant M and catchability, "
        "flat-topped selectivity, no ageing error and no trend in recruitment. A prior does not repair a wrong model.",
    ),
    "profile": Method(
        name="Likelihood profile",
        data="assessment",
        table="profile_table",
        settings=(),
        quantity="m",
        model_error=0.25,
        axes=_PROFILE_AXES,
        references=("maunder_2023",),
        assumptions="The assessment model is right, its data are weighted well, every run converged, "
        "and the total includes no prior on M.",
    ),
}
