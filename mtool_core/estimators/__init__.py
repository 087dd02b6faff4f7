"""The catalogue of constant-M estimators: one module per family, one function per estimator."""

from mtool_core.estimators import growth, longevity, longevity_growth, maturity, reproduction, size
from mtool_core.estimators.record import FAMILIES, REGISTERED, STATUSES, Estimator

# Importing a family's module registers its estimators.
_IN_FAMILY_ORDER = sorted(REGISTERED, key=lambda estimator: list(FAMILIES).index(estimator.family))
CATALOGUE: dict[str, Estimator] = {estimator.id: estimator for estimator in _IN_FAMILY_ORDER}

__all__ = [
    "CATALOGUE",
    "FAMILIES",
    "STATUSES",
    "Estimator",
    "growth",
    "longevity",
    "longevity_growth",
    "maturity",
    "reproduction",
    "size",
]
