"""What a pooled prior rests on, and what speaks against it, in words."""

import itertools
import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from mtool_core.base.arrays import Z95, Array
from mtool_core.base.errors import capitalized, first_few, join
from mtool_core.base.notices import Notice, is_kind
from mtool_core.base.parsing import brief
from mtool_core.base.remedies import Remedy
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.estimators.evaluation import FISHLIFE, family_of, suits
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.priors import calibrated
from mtool_core.priors.calibrated import predicted_from
from mtool_core.priors.distributions import Mixture
from mtool_core.priors.pooled import CHECK_LIMIT, MEMBERS, Pool
from mtool_core.priors.rules import BONY_FISH_LONGEVITY, LONGEVITY_BY_ANIMAL, Longevity
from mtool_core.sources.animals import ANIMALS, is_not_fish

# What a sentence calls each family.
SUBJECTS = {family: title.lower() for family, title in FAMILIES.items()} | {
    "longevity": "maximum age",
    "longevity_growth": "maximum age with growth",
    "fishlife": "FishLife",
    "user": "your own M",
}
GIVE_TMAX = Remedy("give the maximum age", "tmax")
BY_CALIBRATION = Notice(
    "weak",
    "",
    "This prior is rough, because it comes from a regression of M on linf. "
    "A maximum age, growth rate or age at maturity would improve it.",
    GIVE_TMAX,
)
BY_OTHER_ESTIMATORS = Notice(
    "weak",
    "",
    "No maximum age, growth rate or maturity was given, so this prior uses the other estimators that have a value. "
    "Those from size give M for a fish of that size, which may differ from the M of adults.",
    GIVE_TMAX,
)


class Source(NamedTuple):
    """A family, or a value of the user's, in a pooled prior. A family without weight is a check."""

    id: str
    name: str
    family: str
    m: float
    sd_log: float
    weight: float
    estimators: tuple[str, ...]
    gap: float | None  # for a check, how many SDs it lies above the prior
    ratio: float | None = None  # for a check, its M divided by the prior's median
    at_odds: bool = False  # its input and tmax are unlikely together, whatever the gap

    @property
    def agrees(self) -> bool:
        """Whether there is no clear conflict with the prior. This does not confirm the prior."""
        return abs(self.gap or 0) <= CHECK_LIMIT and not self.at_odds

    @property
    def verdict(self) -> str:
        """The outcome of a check."""
        if not self.agrees:
            return "conflict"
        return "no clear conflict" if abs(self.gap or 0) <= Z95 else "possible conflict"

    @property
    def outcome(self) -> str:
        """`2.0 times the prior's median: no clear conflict`."""
        return f"{times(self.ratio or 1)} the prior's median: {self.verdict}"

    def to_dict(self) -> dict[str, Any]:
        fields = self._asdict() | {"estimators": list(self.estimators)}
        del fields["at_odds"]
        if self.weight:
            del fields["gap"], fields["ratio"]
            return fields
        return fields | {"agrees": self.agrees, "verdict": self.verdict}


def times(ratio: float) -> str:
    """`2.0 times`, `0.45 times`."""
    return f"{ratio:.1f} times" if ratio >= 1 else f"{ratio:#.2g} times"


def sources_of(pool: Pool, names: dict[str, str], growth_at_odds: bool = False) -> list[Source]:
    """Those of the first stock. `names` says what to call the user's values."""
    log_m, sd, weight = (values[0].tolist() for values in pool.over_sets())
    gaps = pool.gaps()[0].tolist()
    counted = [key for key, m in zip(pool.members.ids, pool.members.m[0], strict=True) if (m > 0).any()]
    return [
        Source(
            id=key,
            name=names.get(key) or FAMILIES[key],
            family=_family(key),
            m=math.exp(log_m[at]),
            sd_log=sd[at] if sd[at] > 1e-9 else 0.0,
            weight=weight[at],
            estimators=tuple(member for member in counted if key in (member, family_of(member))),
            gap=None if weight[at] else gaps[at],
            ratio=None if weight[at] else math.exp(log_m[at] - pool.mu_log[0]),
            at_odds=growth_at_odds and key == "growth",
        )
        for at, key in enumerate(pool.sources)
        if not math.isnan(log_m[at])
    ]


def sentence(sources: list[Source], sets: int = 1, for_animal: str = "") -> str:
    """What the prior rests on, and the outcome of each check. `for_animal` is a sentence from `animal_rule`."""
    shares: dict[str, float] = {}
    for source in sources:
        if source.weight:
            shares[source.family] = shares.get(source.family, 0) + source.weight
    if len(shares) == 1:
        rests_on = SUBJECTS[next(iter(shares))]
    else:
        rests_on = join(f"{SUBJECTS[family]} ({share:.0%})" for family, share in shares.items())
    checks = [source for source in sources if source.family not in shares]

    sentences = [f"This prior rests on {rests_on}.", for_animal]
    sentences += [f"{capitalized(SUBJECTS[check.family])} gives {check.outcome}." for check in checks]
    sentences.append(_advice(shares, checks))
    if sets > 1:
        sentences.append(f"The prior includes the spread among {sets} parameter sets.")
    return " ".join(filter(None, sentences))


def animal_rule(animal: str, rule: Longevity) -> str:
    """Which formula and SD another kind of animal gets, and how few data they rest on."""
    return (
        f"For {ANIMALS[animal]}, mtool uses {rule.formula} with a log SD of {rule.sd_log:g}. "
        f"That SD was chosen on few data: {rule.tested_on}."
    )


def by_calibration(block: Block) -> str:
    """What the first stock's prior rests on, when it has no family."""
    by = predicted_from(block)[0]
    return (
        f"No maximum age, k or maturity was given, so this prior is predicted from the stock's {by}. "
        "The prediction uses direct estimates of M in other fish."
    )


def _advice(shares: dict[str, float], checks: list[Source]) -> str:
    if "longevity" in shares:
        return "Such checks are rough: they cannot show that tmax is too low." if checks else ""
    if "fishlife" in shares:
        return (
            "A maximum age would predict M better: FishLife's M is 73% too high for fish that live past 40."
        )
    return "" if shares.keys() == {"user"} else "A maximum age would predict M better."


def conflicts(pool: Pool) -> list[Note]:
    """Sources with weight that conflict, and checks that lie far from the prior."""
    notes = []
    families = [at for at, key in enumerate(pool.sources) if key in FAMILIES]
    for conflict, places in (
        (pool.families_conflict & ~pool.own_values_conflict, families),
        (pool.own_values_conflict, range(len(pool.sources))),
    ):
        for stock, at in first_sets(conflict):
            weighted = [place for place in places if pool.weight[stock, place, at] > 0]
            sides = _sides((pool.log_m[stock, place, at], pool.sources[place]) for place in weighted)
            if sides:
                text = f"The sources of M conflict: {sides}. mtool widened the prior to allow for this. Check their inputs."
                notes.append((stock, Notice("conflict", "", text)))
    gaps, log_m = pool.gaps(), pool.over_sets().log_m
    for stock, place in np.argwhere(np.abs(gaps) > CHECK_LIMIT).tolist():
        family, m = _family(pool.sources[place]), math.exp(log_m[stock, place])
        text = (
            " f"
            f"The estimate from {SUBJECTS[family]} conflicts with the prior. It is M = {brief(m)}, which is "
            f"{times(m / math.exp(pool.mu_log[stock]))} the prior's median. Check the inputs of both."
        )
        field = next((name for key, name in MEMBERS.items() if family_of(key) == family), "user_m")
        notes.append((stock, Notice("conflict", field or "species", text)))
    return notes


def said_once(warnings: list[Notice]) -> list[Notice]:
    """A failed check on growth says all that "tmax and k conflict" does."""
    if not any(is_kind(text, "conflict") and text.field == "k" for text in warnings):
        return warnings
    return [text for text in warnings if not is_kind(text, "at_odds")]


def _sides(values: Iterable[tuple[float, str]]) -> str:
    """From (ln M, source): the sources on each side of the widest gap."""
    ranked = sorted(values)
    if not (gaps := [high[0] - low[0] for low, high in pairwise(ranked)]):
        return ""
    named = [f"{SUBJECTS[_family(key)]} ({brief(math.exp(log_m))})" for log_m, key in ranked]
    cut = gaps.index(max(gaps)) + 1
    return f"M from {join(named[:cut])} is much lower than M from {join(named[cut:])}"


def _family(source: str) -> str:
    return source if source in FAMILIES else "user"


SMALLEST_MODE = 0.03  # a peak or a family counts if it holds this share of the prior
_STEPS = np.linspace(-3, 3, 37)


def modes(mixture: Mixture) -> list[float]:
    """The peaks of the density, on the natural or the log scale, whichever shows more."""
    smooth = mixture.sd > 0
    if not smooth.any():
        return []
    centres = np.log(mixture.m[smooth, None]) + mixture.sd[smooth, None] * (
        _STEPS - mixture.sd[smooth, None] / 2
    )
    x = np.exp(np.unique(centres.round(9)))
    x = x[:: len(x) // (2000 if len(centres) <= 500 else 300) + 1]  # each point costs every component
    density = mixture.pdf(x)
    return max((_peaks(mixture, x, values) for values in (density, density * x)), key=len)


def _peaks(mixture: Mixture, x: Array, density: Array) -> list[float]:
    rising = density[1:] > density[:-1]
    valleys = np.flatnonzero(~rising[:-1] & rising[1:]) + 1
    if not len(valleys):
        return [float(x[density.argmax()])]
    masses = np.diff([0, *mixture.cdf(x[valleys]), 1])
    basins = itertools.pairwise([0, *valleys, len(x)])
    return [
        float(x[start + density[start:end].argmax()])
        for (start, end), mass in zip(basins, masses, strict=True)
        if mass >= SMALLEST_MODE
    ]


def family_centres(parts: Iterable[tuple[str, float, float, float]]) -> dict[str, tuple[float, float, float]]:
    """From (family, m, sd, weight): each family's weighted mean of ln M, mean variance and total weight."""
    sums: dict[str, tuple[float, float, float]] = {}
    for family, m, sd, weight in parts:
        log_m, variance, total = sums.get(family, (0, 0, 0))
        sums[family] = (log_m + weight * math.log(m), variance + weight * sd**2, total + weight)
    return {family: (a / total, b / total, total) for family, (a, b, total) in sums.items()}


def disagreement(peaks: list[float], centres: dict[str, tuple[float, float, float]]) -> list[Notice]:
    """At most one warning, naming the families on each side."""

    def named(family: str) -> str:
        return f"{SUBJECTS[family]} ({brief(math.exp(centres[family][0]))})"

    weighty = sorted(
        (f for f in centres if centres[f][2] >= SMALLEST_MODE), key=lambda family: centres[family][0]
    )
    if len(peaks) > 1:
        start = f"The composite has {len(peaks)} peaks, near M = {join(map(brief, peaks))}."
        if len(weighty) < 2:
            cause = "Its components disagree, although nearly all use the same inputs."
        else:
            gaps = [centres[b][0] - centres[a][0] for a, b in itertools.pairwise(weighty)]
            cut = gaps.index(max(gaps)) + 1
            cause = (
                f"The groups of estimators disagree: M from {join(map(named, weighty[:cut]))} is much lower than M from "
                f"{join(map(named, weighty[cut:]))}."
            )
        return [
            Notice(
                "conflict",
                "",
                f"{start} {cause} A single median and SD hide this disagreement. Check the inputs behind each peak.",
            )
        ]
    for low, high in sorted(
        itertools.combinations(weighty, 2), key=lambda p: centres[p[0]][0] - centres[p[1]][0]
    ):
        spread = math.sqrt(centres[low][1] + centres[high][1])
        if spread and centres[high][0] - centres[low][0] > Z95 * spread:
            return [
                Notice(
                    "conflict",
                    "",
                    f"The estimates of M from {named(low)} and from {named(high)} disagree by more than their SDs allow. "
                    "Check their inputs.",
                )
            ]
    return []


_NAMES = {FISHLIFE: "FishLife", calibrated.ID: "the calibrated prior"}


def other_animals(
    block: Block, ids: list[str], share: Array, own_rules: Mapping[str, Longevity] | None = None
) -> list[Note]:
    """`share` is (stock, estimator, set). The estimators in `own_rules` were given an SD that suits their animal."""
    if not any(block.animals):
        return []
    notes = []
    for stock, has_weight in enumerate(np.asarray(share.any(axis=2)).tolist()):
        animal, used = block.animals[stock], tuple(compress(ids, has_weight))
        if own_rules and animal in own_rules:
            used = tuple(key for key in used if key != own_rules[animal].estimator)
        if notice := _notice(animal, used):
            notes.append((stock, notice))
    return notes


@lru_cache(maxsize=256)
def _notice(animal: str, used: tuple[str, ...]) -> Notice | None:
    if animal == "shark" and BONY_FISH_LONGEVITY in used:
        text = (
            ""
            "This prior uses M = 5.4/tmax, which is too high for sharks and rays. It lies about 60% above their "
            f"direct estimates of M. The recommended prior of this release uses {LONGEVITY_BY_ANIMAL[animal].formula} for them."
        )
        return Notice("animal", "animal", text)
    if unsuited := [key for key in used if not suits(key, animal)]:
        meant = "fish" if all(suits(key, "bony_fish") for key in unsuited) else "other animals"
        text = (
            f"This prior rests on {_listed(unsuited)}, which {'is' if len(unsuited) == 1 else 'are'} for {meant}, "
            f"not for {ANIMALS[animal]}. It may be biased and too narrow."
        )
        if animal in LONGEVITY_BY_ANIMAL:
            text += " If you give tmax and choose the recommended prior, mtool uses a formula and an SD for these animals."
        return Notice("animal", "animal", text)
    measured = [key for key in used if key in CATALOGUE and CATALOGUE[key].sd_origin == "measured"]
    if measured and is_not_fish(animal):
        text = (
            f"The SD of {_listed(measured)} was measured on fish. For {ANIMALS[animal]} it may be too narrow."
        )
        return Notice("animal", "animal", text)
    return None


def _listed(keys: list[str]) -> str:
    return first_few([_NAMES.get(key) or CATALOGUE[key].name for key in keys], 3)
