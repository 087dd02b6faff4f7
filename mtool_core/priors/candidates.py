"""Every estimator that could have weight in one stock's composite, each with its own distribution of M.

The composite's density is the weighted mean of these distributions:

    f(M) = Σ wᵢ·gᵢ·fᵢ(M) / Σ wᵢ·gᵢ

where wᵢ is an estimator's weight and gᵢ the weight of its family. So a page can redraw the composite for any weights.
"""

from dataclasses import dataclass, replace

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.estimators.evaluation import possible_ids
from mtool_core.inputs.block import Block
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import weighted_estimates
from mtool_core.priors.distributions import Mixture
from mtool_core.priors.weighting import members, weigh


@dataclass(frozen=True)
class Candidates:
    """The estimators that have a value for one stock.

    Attributes
    ----------
    ids
        Their ids.
    distributions
        The distribution of M (1/yr) that each would bring to the prior, with arrays of shape (estimator, 1, set).
        It has the SD, the extra SD and the error type that the user chose.
    """

    ids: list[str]
    distributions: Mixture

    @property
    def has_points(self) -> bool:
        """Whether any of them has an SD of 0, and so has no density."""
        return bool((self.distributions.sd == 0).any())

    def intervals(self) -> Array:
        """Return a row for each estimator: the 2.5% quantile, the median and the 97.5% quantile of M (1/yr)."""
        return np.asarray(self.distributions.ppf([0.025, 0.5, 0.975]))

    def densities(self, m: Array) -> Array:
        """Return a row for each estimator, with its density at these values of M (1/yr)."""
        return np.asarray(self.distributions.pdf(m))


def candidates(block: Block, choices: PriorChoices) -> Candidates:
    """Return the candidates of the one stock in `block`.

    Examples
    --------
    >>> block = Block((1, 1), {"tmax": np.array([[27.0]])})
    >>> found = candidates(block, PriorChoices(method="mixture"))
    >>> found.intervals()[found.ids.index("hamel_cope_tmax")].round(3).tolist()
    [0.109, 0.2, 0.367]
    """
    with_every_estimator = replace(choices, weights=dict.fromkeys(possible_ids(block), 1.0))
    evaluation = weigh(block, with_every_estimator).evaluation
    m, sd, share = weighted_estimates(evaluation, np.ones((1, len(evaluation.ids))), choices.extra_sd)
    has_value = share[0].any(axis=1)
    m, sd, share = (values[0, has_value, None] for values in (m, sd, share))
    ids = [key for key, is_kept in zip(evaluation.ids, has_value, strict=True) if is_kept]
    return Candidates(ids, Mixture(m, sd, share, normal=choices.error == "normal"))


def preset_weights(block: Block, choices: PriorChoices) -> dict[str, float]:
    """Return the weight that each member with a value has if the user gives it none.

    For an inverse-variance prior these are the overlap weights.

    Examples
    --------
    >>> block = Block((1, 1), {"tmax": np.array([[27.0]])})
    >>> round(preset_weights(block, PriorChoices(method="mixture"))["hamel_cope_tmax"], 1)  # 1 / 0.31²
    10.4
    """
    weighting = weigh(block, choices)
    weights = weighting.preset_overlap if choices.method == "inverse-variance" else weighting.preset_weight
    has_value = ~np.isnan(weighting.evaluation.m[0]).all(axis=1)
    wanted = {*members(block, choices), *choices.weights}
    return {
        key: float(weight)
        for key, weight, is_valued in zip(weighting.evaluation.ids, weights[0], has_value, strict=True)
        if is_valued and (key in wanted or weight)
    }
