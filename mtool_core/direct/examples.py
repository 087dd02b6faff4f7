"""Simulated data for each direct method, drawn from fixed seeds."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mtool_core.direct import simulation
from mtool_core.direct.length_series import expected_length
from mtool_core.direct.tags import return_rates


class Example(NamedTuple):
    truth: str
    fields: dict[str, str]


def _csv(header: str, *columns: Iterable[float]) -> str:
    return "\n".join(
        [header, *(",".join(f"{cell:.4g}" for cell in row) for row in zip(*columns, strict=True))]
    )


def _more(lengths: str) -> dict[str, Example]:
    random = np.random.RandomState(2)
    effort, catches, f = simulation.cohort_catches(random, 0.2)
    days, fates = simulation.fates(random, 0.25, 0.15)
    stock, years = simulation.fishery(random), range(1995, 2025)
    model = {
        "fishery_table": _csv("year,catch,index", years, stock.catch, stock.index),
        "catch_ages": _csv(
            ",".join(["year", *(f"{age:g}" for age in stock.ages)]), years, *stock.counts[0].T
        ),
        "weight_at_age": _csv("age,weight", stock.ages, stock.weights),
    }
    followed = "\n".join(
        ["start,end,fate", *(f"0,{day:g},{fate}" for day, fate in zip(days, fates, strict=True))]
    )
    return {
        "length_curve": Example("Z = 0.4", {"length_table": lengths, "sample_linf": "80", "sample_k": "0.2"}),
        "cohorts": Example(
            f"M = 0.2 and a mean Z of {0.2 + f:.2f}",
            {"cohort_table": _csv("year,effort,1,2,3,4,5,6,7,8", range(2005, 2025), effort, *catches.T)},
        ),
        "telemetry": Example("M = 0.25 and F = 0.15", {"telemetry_table": followed}),
        "close_kin": Example(
            "Z = 0.15",
            {"kin_table": _csv("cohort1,cohort2,comparisons,half_siblings", *simulation.kin(random, 0.15))},
        ),
        "catch_at_age": Example("M = 0.2", model),
    }


def _simulate() -> dict[str, Example]:
    random = np.random.RandomState(1)  # its stream is the same in every version of NumPy
    growth = {"lc": "30", "sample_linf": "80", "sample_k": "0.2"}
    ages, years = np.arange(1, 15), np.arange(1995.0, 2025.0)
    catch = random.poisson(600 * np.exp(-0.4 * ages) * np.minimum(ages / 3, 1) ** 3)
    lengths = np.unique(
        np.floor(80 - 50 * np.exp(-0.2 * random.exponential(1 / 0.4, 400))) + 0.5, return_counts=True
    )
    means = expected_length(years, np.array([0.25, 0.55]), np.array([2008.0]), 80, 0.2, 30) + random.normal(
        0, 0.7, 30
    )
    effort = np.arange(100, 1300, 100)
    z = 0.2 + 0.0005 * effort + random.normal(0, 0.04, 12)
    returns = random.poisson(
        1500 * return_rates(0.2, np.array([0.2, 0.3, 0.4, 0.3, 0.25]), np.arange(4.0), 0.6)
    )
    m = np.linspace(0.1, 0.34, 13)
    by_age, by_index = 310 + (np.log(m / 0.19) / 0.2) ** 2 / 2, 42 + (np.log(m / 0.24) / 0.35) ** 2 / 2
    tags = _csv("year,released,2020,2021,2022,2023,2024", range(2020, 2024), [1500] * 4, *returns.T)
    profile = _csv("m,nll,ages,index", m, by_age + by_index - 352, by_age - 310, by_index - 42)
    return _more(_csv("length,count", *lengths)) | {
        "catch_curve": Example("Z = 0.4", {"catch_table": _csv("age,catch", ages, catch)}),
        "mean_length": Example("Z = 0.4", {"length_table": _csv("length,count", *lengths)} | growth),
        "length_series": Example(
            "Z = 0.25, then 0.55 from 2008",
            {"series_table": _csv("year,mean_length,n", years, means, [200] * 30)} | growth,
        ),
        "effort": Example("M = 0.2", {"effort_table": _csv("effort,z", effort, z)}),
        "tags": Example("M = 0.2", {"tag_table": tags, "reporting": "0.6"}),
        "profile": Example("M near 0.2", {"profile_table": profile}),
    }


EXAMPLES = _simulate()
