"""The catch-at-age model computes the equations of its docstring."""

from dataclasses import replace

import numpy as np
import pytest

from mtool_core.direct.records import RECORDS
from mtool_core.direct.simulation import fishery


@pytest.mark.parametrize("unfished", [False, True])
def test_the_objective_follows_the_written_equations(unfished):
    random = np.random.RandomState(1)
    years, classes = 10, 6
    model = fishery(random, years=years, classes=classes)
    counts = np.stack([model.counts[0], model.counts[0][::-1]])
    model = replace(model, counts=counts, timing=0.4, unfished=unfished)
    vector = model.start(0.2)
    vector += random.normal(0, 0.1, len(vector))
    m, r, q, f0 = np.exp(vector[:4])
    a50, log_delta = vector[[4, 6]], vector[[5, 7]]
    log_f, epsilon, eta = np.split(vector[8:], [years, 2 * years])
    sigma = model.recruitment_sd

    s, v = (1 / (1 + 19 ** (-(model.ages - a50[i]) / np.exp(log_delta[i]))) for i in (0, 1))
    fishing = np.outer(np.exp(log_f), s)
    z = m + fishing
    z0 = m + (0 if unfished else f0) * s
    n = np.zeros((years, classes))
    n[:, 0] = r * np.exp(epsilon - sigma**2 / 2)
    for age in range(1, classes):
        n[0, age] = r * np.exp(-z0[:age].sum()) * np.exp(eta[age - 1] - sigma**2 / 2)
    n[0, -1] /= 1 - np.exp(-z0[-1])
    for year in range(years - 1):
        for age in range(classes):
            n[year + 1, min(age + 1, classes - 1)] += n[year, age] * np.exp(-z[year, age])
    caught = n * fishing / z * (1 - np.exp(-z))
    vulnerable = n * v * np.exp(-0.4 * z)

    def normal(residuals, sd):
        return np.sum((residuals / sd) ** 2) / 2

    def multinomial(observed, numbers):
        expected = observed.sum(axis=1)[:, None] * numbers / numbers.sum(axis=1)[:, None]
        seen = observed > 0
        return observed[seen] @ np.log(observed[seen] / expected[seen])

    assert model.parts(vector) == pytest.approx(
        [
            normal(np.log(caught @ model.weights / model.catch), model.catch_sd),
            normal(np.log(q * vulnerable @ model.weights / model.index), model.index_sd),
            multinomial(counts[0], caught),
            multinomial(counts[1], vulnerable),
            normal(epsilon, sigma) + normal(eta, sigma),
            normal(np.log(f0 / 0.1), 2) + normal(a50 - 1, classes) + normal(log_delta - np.log(2), 1.5),
        ]
    )


def test_only_this_method_starts_from_the_prior():
    assert [method for method, record in RECORDS.items() if record.uses_prior] == ["catch_at_age"]
