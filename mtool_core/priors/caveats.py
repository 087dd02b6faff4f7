"""What a prior rests on, and what speaks against it, in words for the user.

Nothing here changes a prior. The module has four parts, in this order:

1. The sources of a pooled prior, and the sentences that say what it rests on.
2. Conflicts among the sources of a pooled prior. The tests themselves are in `pooled`.
3. Disagreement within the other priors: several peaks, or families that lie far apart.
4. Estimators and SDs that are meant for another kind of animal.
"""

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import combinations, compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array, Mask
from mtool_core.base.errors import capitalized, first_few, join, titled
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.base.version import CURRENT_DEFAULTS
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.estimators.evaluation import FISHLIFE, family_of, suits
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.priors import calibrated
from mtool_core.priors.distributions import NEGLIGIBLE_SD, Mixture
from mtool_core.priors.pooled import CHECK_LIMIT, LEAST_SD, MEMBERS, Pool
from mtool_core.priors.rules import BONY_FISH_LONGEVITY, LONGEVITY_BY_ANIMAL, Longevity
from mtool_core.sources.animals import ANIMALS, is_not_fish

# What a sentence calls each family.
SUBJECTS = {family: title.lower() for family, title in FAMILIES.items()} | {
    "longevity": "maximum age",
    "longevity_growth": "maximum age and growth together",
    "fishlife": "FishLife",
    "user": "your own M",
}

# What a warning on disagreement asks the user to check, by family.
_USUAL_INPUTS = {
    "longevity": ("tmax",),
    "longevity_growth": ("tmax", "k"),
    "growth": ("k", "linf"),
    "maturity": ("tm", "lm"),
    "reproduction": ("GSI",),
    "size": ("length", "weight"),
}

# In a sentence, "other invertebrates" has no list before it to explain "other".
_ANIMALS = ANIMALS | {"invertebrate": "invertebrates other than molluscs"}
# The warnings on the fallbacks of the pooled prior.
BY_CALIBRATION = Notice(
    "weak",
    "",
    "This prior is rough, because it comes from a regression of M on linf. "
    "A maximum age, growth rate or age at maturity would improve it.",
    calibrated.GIVE_TMAX,
)
BY_OTHER_ESTIMATORS = Notice(
    "weak",
    "",
    "You gave no maximum age, growth rate or maturity, so this prior uses inputs that predict M less well. "
    "If it uses a body size, it gives M for fish of that size, which may differ from the M of adults.",
    calibrated.GIVE_TMAX,
)

SMALLEST_MODE = 0.03  # a peak or a family counts only if it holds this share of the prior
_PEAK_SEARCH_SDS = np.linspace(-3, 3, 37)  # where to look for peaks, in SDs around each component


# 1. What a pooled prior rests on


class Source(NamedTuple):
    """A family of estimators, or a value of the user's, in a pooled prior. A source without weight is a check.

    Attributes
    ----------
    id
        The family, or an id such as `user_1`.
    name
        What to call it in front of the user.
    family
        The family, or `user`.
    m
        Its M (1/yr): the geometric mean over its estimators and the parameter sets.
    sd_log
        Its SD of ln M.
    weight
        Its weight in the prior's mean of ln M, from 0 to 1.
    estimators
        The ids of its estimators that have a value.
    gap
        For a check, how many SDs it lies above the prior: see step 6 in `pooled`. It is None for other sources.
    ratio
        For a check, its M divided by the prior's median. It is None for other sources.
    at_odds
        Whether its input and tmax are unlikely together. That is a conflict, whatever the gap.

    Examples
    --------
    Growth gives M = 1.55·0.2, and the prior's median is 5.4/27.

    >>> import mtool_core as mt
    >>> (check,) = mt.prior(tmax=27, k=0.2).checks
    >>> print(check.family, f"{check.m:.2f} {check.ratio:.2f}", check.verdict)
    growth 0.31 1.55 no clear conflict
    """

    id: str
    name: str
    family: str
    m: float
    sd_log: float
    weight: float
    estimators: tuple[str, ...]
    gap: float | None
    ratio: float | None = None
    at_odds: bool = False

    @property
    def agrees(self) -> bool:
        """Whether the verdict is anything but `conflict`. This does not confirm the prior."""
        return self._is_within(CHECK_LIMIT) and not self.at_odds

    @property
    def verdict(self) -> str:
        """The result of a check: `no clear conflict`, `possible conflict` or `conflict`."""
        if not self.agrees:
            return "conflict"
        return "no clear conflict" if self._is_within(Z95) else "possible conflict"

    def _is_within(self, n_sds: float) -> bool:
        return self.gap is None or abs(self.gap) <= n_sds

    @property
    def outcome(self) -> str:
        """The ratio and the verdict of a check, such as `2.0 times the prior's median: no clear conflict`."""
        return f"{times(self.ratio or 1)} the prior's median: {self.verdict}"

    def to_dict(self) -> dict[str, Any]:
        """Return its fields, ready to be written as JSON. Only a check has a gap, a ratio and a verdict."""
        fields = self._asdict() | {"estimators": list(self.estimators)}
        del fields["at_odds"]
        if self.weight:
            del fields["gap"], fields["ratio"]
            return fields
        return fields | {"agrees": self.agrees, "verdict": self.verdict}


def times(ratio: float) -> str:
    """Return a ratio in words, such as `2.0 times` or `0.45 times`."""
    return f"{ratio:.1f} times" if ratio >= 1 else f"{ratio:#.2g} times"


def sources_of(pool: Pool, names: dict[str, str], growth_at_odds: bool = False) -> list[Source]:
    """Return the sources that have a value for the first stock.

    `names` says what to call the user's values, and `growth_at_odds` whether tmax and k are unlikely together.
    """
    log_ms, sds, weights = (values[0].tolist() for values in pool.over_sets())
    gaps = pool.gaps()[0].tolist()
    sources = []
    for key, log_m, sd, weight, gap in zip(pool.sources, log_ms, sds, weights, gaps, strict=True):
        if math.isnan(log_m):
            continue
        is_check = weight == 0
        source = Source(
            id=key,
            name=names.get(key) or FAMILIES[key],
            family=_family(key),
            m=math.exp(log_m),
            sd_log=sd if sd > NEGLIGIBLE_SD else 0.0,
            weight=weight,
            estimators=_estimators_with_value(pool, key),
            gap=gap if is_check else None,
            ratio=math.exp(log_m - pool.mu_log[0]) if is_check else None,
            at_odds=growth_at_odds and key == "growth",
        )
        sources.append(source)
    return sources


def _family(source: str) -> str:
    return source if source in FAMILIES else "user"


def _estimators_with_value(pool: Pool, source: str) -> tuple[str, ...]:
    ids = []
    for key, m in zip(pool.members.ids, pool.members.m[0], strict=True):
        if source in (key, family_of(key)) and (m > 0).any():
            ids.append(key)
    return tuple(ids)


def sentence(sources: list[Source], sets: int = 1, for_animal: str = "") -> str:
    """Return a few sentences on what the prior rests on, and on the outcome of each check.

    `sets` is the number of parameter sets, and `for_animal` is the text from `animal_rule`.
    """
    shares: dict[str, float] = {}
    for source in sources:
        if source.weight:
            shares[source.family] = shares.get(source.family, 0) + source.weight
    if len(shares) == 1:
        (only_family,) = shares
        rests_on = SUBJECTS[only_family]
    else:
        rests_on = join(f"{SUBJECTS[family]} ({share:.0%})" for family, share in shares.items())
    checks = [source for source in sources if source.family not in shares]

    sentences = [f"This prior is based on {rests_on}.", for_animal]
    sentences += [f"{capitalized(SUBJECTS[check.family])} gives {check.outcome}." for check in checks]
    sentences.append(_advice(shares, checks))
    if sets > 1:
        sentences.append(f"The prior includes the spread among {sets} parameter sets.")
    return " ".join(text for text in sentences if text)


def _advice(shares: dict[str, float], checks: list[Source]) -> str:
    if "longevity" in shares:
        return "Such checks are rough: they cannot show that tmax is too low." if checks else ""
    if "fishlife" in shares:
        return (
            f"mtool gives FishLife a log SD of at least {LEAST_SD[FISHLIFE]:g}, which was its error against direct "
            "estimates of M in tests. So the prior may be wider than FishLife's own interval. "
            "A maximum age would predict M better: FishLife's M is 73% too high for fish that live "
            "longer than 40 years."
        )
    if shares.keys() == {"user"}:
        return ""
    return "A maximum age would predict M better."


def animal_rule(animal: str, rule: Longevity) -> str:
    """Return a text on which formula and SD another kind of animal gets, and on how few data they rest."""
    return (
        f"For {_ANIMALS[animal]}, mtool uses {rule.formula} with a log SD of {rule.sd_log:g}. "
        f"That SD is based on few data: {rule.tested_on}."
    )


def by_calibration(block: Block) -> str:
    """Return a text on what the first stock's prior rests on, when it falls back on the calibrated regression."""
    inputs = calibrated.predicted_from(block)[0]
    return (
        f"No maximum age, k or maturity was given, so this prior is predicted from the stock's {inputs}. "
        "The prediction uses direct estimates of M in other fish."
    )


# 2. Conflicts in a pooled prior


def conflicts(pool: Pool) -> list[Note]:
    """Return warnings on sources with weight that conflict, and on checks that lie far from the prior."""
    family_columns = [column for column, key in enumerate(pool.sources) if key in FAMILIES]
    all_columns = list(range(len(pool.sources)))
    only_families_conflict = pool.families_conflict & ~pool.own_values_conflict
    return [
        *_widened_priors(pool, only_families_conflict, family_columns),
        *_widened_priors(pool, pool.own_values_conflict, all_columns),
        *_failed_checks(pool),
    ]


def _widened_priors(pool: Pool, has_conflict: Mask, columns: list[int]) -> list[Note]:
    """Return a warning for each stock whose sources in these columns conflict. It describes the first such set."""
    notes = []
    for stock, parameter_set in first_sets(has_conflict):
        log_m, weight = pool.log_m[stock, :, parameter_set], pool.weight[stock, :, parameter_set]
        sources = sorted((log_m[column], pool.sources[column]) for column in columns if weight[column] > 0)
        if len(sources) < 2:
            continue
        sides = _two_sides([(_family(key), value) for value, key in sources])
        text = (
            f"The sources of M conflict: {sides}. mtool widened the prior to allow for this. "
            "Check the inputs of these sources."
        )
        notes.append((stock, Notice("conflict", "", text)))
    return notes


def _two_sides(families: list[tuple[str, float]]) -> str:
    """Name the families on each side of the widest gap in ln M. Each is (family, ln M), from the lowest M up."""
    gaps = [higher - lower for (_, lower), (_, higher) in pairwise(families)]
    n_below = gaps.index(max(gaps)) + 1
    labels = [_label(family, log_m) for family, log_m in families]
    return f"M from {join(labels[:n_below])} is much lower than M from {join(labels[n_below:])}"


def _label(family: str, log_m: float) -> str:
    subject = "your own estimate" if family == "user" else SUBJECTS[family]
    return f"{subject} ({brief(math.exp(log_m))})"


def _failed_checks(pool: Pool) -> list[Note]:
    notes = []
    log_m = pool.over_sets().log_m
    for stock, column in np.argwhere(np.abs(pool.gaps()) > CHECK_LIMIT).tolist():
        family = _family(pool.sources[column])
        m = math.exp(log_m[stock, column])
        text = (
            f"M from {_label(family, log_m[stock, column])} conflicts with the prior: it is "
            f"{times(m / math.exp(pool.mu_log[stock]))} the median of the prior. Check your inputs for a wrong value or unit."
        )
        notes.append((stock, Notice("conflict", _main_input(family), text)))
    return notes


def _main_input(family: str) -> str:
    """Return the input that a warning on this family points to."""
    if family == FISHLIFE:
        return "species"
    for key, required_input in MEMBERS.items():
        if family_of(key) == family:
            return required_input
    return "user_m"


def said_once(warnings: list[Notice]) -> list[Notice]:
    """Return the warnings, without those on inputs that are unlikely together if a failed check on growth says the same."""
    growth_check_failed = any(is_kind(warning, "conflict") and warning.field == "k" for warning in warnings)
    if not growth_check_failed:
        return warnings
    return [warning for warning in warnings if not is_kind(warning, "at_odds")]


# 3. Disagreement within the other priors


def modes(mixture: Mixture) -> list[float]:
    """Return the values of M (1/yr) at the peaks of a mixture. They are found on a grid, so they are approximate.

    These are the peaks in the density of M or, if it has more of them, in the density of ln M.
    A peak counts only if it holds `SMALLEST_MODE` of the probability.

    Examples
    --------
    >>> mixture = Mixture(m=np.array([0.1, 0.8]), sd=np.array([0.1, 0.1]), weight=np.array([0.5, 0.5]))
    >>> [round(peak, 1) for peak in modes(mixture)]
    [0.1, 0.8]
    """
    has_density = mixture.sd > 0
    if not has_density.any():
        return []
    m, sd = mixture.m[has_density, None], mixture.sd[has_density, None]
    # A lognormal's density of M peaks at ln m − sd², and its density of ln M at ln m. The grid is centred between them.
    log_grids = np.log(m) + sd * (_PEAK_SEARCH_SDS - sd / 2)
    grid = np.exp(np.unique(log_grids.round(9)))
    most_points = 2000 if len(m) <= 500 else 300  # every point takes time for every component
    grid = grid[:: len(grid) // most_points + 1]

    density = mixture.pdf(grid)
    peaks_of_m = _peaks(mixture, grid, density)
    peaks_of_log_m = _peaks(mixture, grid, density * grid)
    return peaks_of_log_m if len(peaks_of_log_m) > len(peaks_of_m) else peaks_of_m


def _peaks(mixture: Mixture, grid: Array, density: Array) -> list[float]:
    """Split the grid at the valleys of the density. Return the highest point of each part that has enough probability."""
    rising = density[1:] > density[:-1]
    valleys = np.flatnonzero(~rising[:-1] & rising[1:]) + 1
    if not len(valleys):
        return [float(grid[density.argmax()])]
    probabilities = np.diff([0, *mixture.cdf(grid[valleys]), 1])
    parts = pairwise([0, *valleys, len(grid)])
    peaks = []
    for (start, end), probability in zip(parts, probabilities, strict=True):
        if probability >= SMALLEST_MODE:
            peaks.append(float(grid[start + density[start:end].argmax()]))
    return peaks


def family_centres(parts: Iterable[tuple[str, float, float, float]]) -> dict[str, tuple[float, float, float]]:
    """Return for each family its weighted mean of ln M, its weighted mean variance of ln M, and its total weight.

    Each of `parts` is one component: (family, M, log SD, weight).
    """
    sums: dict[str, tuple[float, float, float]] = {}
    for family, m, sd, weight in parts:
        log_m_sum, variance_sum, total_weight = sums.get(family, (0, 0, 0))
        sums[family] = (
            log_m_sum + weight * math.log(m),
            variance_sum + weight * sd**2,
            total_weight + weight,
        )
    centres = {}
    for family, (log_m_sum, variance_sum, total_weight) in sums.items():
        centres[family] = (log_m_sum / total_weight, variance_sum / total_weight, total_weight)
    return centres


class _FamilyCentre(NamedTuple):
    family: str
    log_m: float
    variance: float


def disagreement(peaks: list[float], centres: dict[str, tuple[float, float, float]]) -> list[Notice]:
    """Return a warning if a prior has several peaks, or else if two of its families lie far apart.

    `peaks` comes from `modes`, and `centres` from `family_centres`. The list holds at most one warning.
    """
    families = []
    for family, (log_m, variance, weight) in centres.items():
        if weight >= SMALLEST_MODE:
            families.append(_FamilyCentre(family, log_m, variance))
    families.sort(key=lambda centre: centre.log_m)
    if len(peaks) > 1:
        return [_several_peaks(peaks, families)]
    return _families_far_apart(families)


def _such_as(families: list[_FamilyCentre]) -> str:
    """Return the end of a sentence that names the usual inputs of these families, or "" if they have none."""
    inputs = dict.fromkeys(name for centre in families for name in _USUAL_INPUTS.get(centre.family, ()))
    return f", such as {join(inputs, 'or')}" if inputs else ""


def _several_peaks(peaks: list[float], families: list[_FamilyCentre]) -> Notice:
    if len(families) < 2:
        cause = "Its estimators disagree, although they use mostly the same inputs."
    else:
        sides = _two_sides([(centre.family, centre.log_m) for centre in families])
        cause = f"Its estimators disagree. On average, {sides}."
    text = (
        f"This prior has {len(peaks)} peaks, near M = {join(map(brief, peaks))}, so one median and SD describe it badly. "
        f"{cause} Check the inputs{_such_as(families)}."
    )
    return Notice("conflict", "", text)


def _families_far_apart(families: list[_FamilyCentre]) -> list[Notice]:
    """Warn of the most distant pair whose ln M differ by more than 1.96·√(variance₁ + variance₂)."""
    most_distant_first = sorted(combinations(families, 2), key=lambda pair: pair[0].log_m - pair[1].log_m)
    for low, high in most_distant_first:
        sd_of_difference = math.sqrt(low.variance + high.variance)
        if sd_of_difference > 0 and high.log_m - low.log_m > Z95 * sd_of_difference:
            text = (
                f"M from {_label(low.family, low.log_m)} is much lower than M from {_label(high.family, high.log_m)}. "
                f"The difference is too large to be chance. Check the inputs{_such_as([low, high])}."
            )
            return [Notice("conflict", "", text)]
    return []


# 4. Estimators for another kind of animal


def other_animals(
    block: Block, ids: list[str], share: Array, own_rules: Mapping[str, Longevity] | None = None
) -> list[Note]:
    """Return a warning for each stock whose prior uses an estimator or an SD that does not suit its kind of animal.

    `share` is the weight of each of `ids`, as (stock, estimator, set). The estimators in `own_rules` were given an
    SD that suits their animal, so they bring no warning.
    """
    if not any(block.animals):
        return []
    notes = []
    for stock, has_weight in enumerate(np.asarray(share.any(axis=2)).tolist()):
        animal = block.animals[stock]
        used = tuple(compress(ids, has_weight))
        if own_rules and animal in own_rules:
            used = tuple(key for key in used if key != own_rules[animal].estimator)
        warning = _animal_warning(animal, used, is_pooled=own_rules is not None)
        if warning:
            notes.append((stock, warning))
    return notes


@lru_cache(maxsize=256)
def _animal_warning(animal: str, used: tuple[str, ...], is_pooled: bool) -> Notice | None:
    """Return the most serious of the three cases that applies, or None."""
    if animal == "shark" and BONY_FISH_LONGEVITY in used:
        return _longevity_too_high_for_sharks(is_pooled)
    unsuited = [key for key in used if not suits(key, animal)]
    if unsuited:
        return _estimators_for_other_animals(animal, unsuited)
    measured_on_fish = [key for key in used if key in CATALOGUE and CATALOGUE[key].sd_origin == "measured"]
    if measured_on_fish and is_not_fish(animal):
        return _sd_measured_on_fish(animal, measured_on_fish)
    return None


def _longevity_too_high_for_sharks(is_pooled: bool) -> Notice:
    """The pooled prior uses this formula for sharks only with the defaults of an older version."""
    formula = LONGEVITY_BY_ANIMAL["shark"].formula
    text = (
        "This prior is probably too high for sharks and rays. It uses M = 5.4/tmax, which is about 60% above "
        f"their direct estimates of M. The current recommended prior uses {formula} for them instead."
    )
    if is_pooled:
        remedy = Remedy("apply the current defaults", "defaults", CURRENT_DEFAULTS)
    else:
        remedy = Remedy("choose the recommended prior", "method", "pooled")
    return Notice("animal", "animal", text, remedy)


def _estimators_for_other_animals(animal: str, ids: list[str]) -> Notice:
    meant_for = "fish" if all(suits(key, "bony_fish") for key in ids) else "other animals"
    verb = "is" if len(ids) == 1 else "are"
    subject = "The calibrated prior" if ids == [calibrated.ID] else f"This prior uses {_listed(ids)}, which"
    animals = "invertebrates" if (animal, meant_for) == ("invertebrate", "fish") else _ANIMALS[animal]
    text = (
        f"{subject} {verb} meant for {meant_for}, not for {animals}. The prior may be biased and too narrow."
    )
    if animal in LONGEVITY_BY_ANIMAL:
        text += " Give tmax and choose the recommended prior, which was tested on this kind of animal."
    return Notice("animal", "animal", text)


def _sd_measured_on_fish(animal: str, ids: list[str]) -> Notice:
    text = f"The SD of {_listed(ids)} was measured on fish. For {_ANIMALS[animal]}, that SD may be too small."
    return Notice("animal", "animal", text)


def _listed(ids: list[str]) -> str:
    other_names = {FISHLIFE: "FishLife", calibrated.ID: "the calibrated prior"}
    names = [titled(CATALOGUE[key].name) if key in CATALOGUE else other_names[key] for key in ids]
    return first_few(names, 3)
