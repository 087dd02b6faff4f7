"""Estimators from the gonadosomatic index (ovary over somatic weight)."""

from mtool_core.base.arrays import Array
from mtool_core.estimators.record import MAUNDER, SILVA, family

estimator = family("reproduction")


@estimator("hamel_2015", "recommended", "GSI", quoted_by=MAUNDER, published_sd=0.43, nmt_weight=1)
def hamel_gsi(gsi: Array) -> Array:
    return 1.817 * gsi


@estimator("gunderson_1997", "superseded", quoted_by=MAUNDER)
def gunderson_1997(gsi: Array) -> Array:
    return 1.79 * gsi


@estimator("gunderson_1988", "other", "GSI", quoted_by=SILVA)
def gunderson_dygert_gsi(gsi: Array) -> Array:
    return 0.03 + 1.68 * gsi


@estimator("gunderson_1980", "other", quoted_by=SILVA)
def gunderson_1980(gsi: Array) -> Array:
    return 4.64 * gsi - 0.370
