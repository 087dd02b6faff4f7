"""The names of the fits to specimens, and of the inputs that they give."""

from typing import Literal

FITTED = ("tmax", "linf", "k", "t0", "lm", "tm", "lw_a", "lw_b")
SAME_VALUE = 6e-4  # a typed value counts as the fitted one if it is this close: a form shows four figures
Topic = Literal["longevity", "growth", "maturity_length", "maturity_age", "weight", "sex_ratio"]
TITLES: dict[Topic, str] = {
    "longevity": "Maximum age",
    "growth": "Growth",
    "maturity_length": "Maturity by length",
    "maturity_age": "Maturity by age",
    "weight": "Length–weight",
    "sex_ratio": "Sex ratio at age",
}
TMAX_RULES = {
    "oldest": "Oldest fish",
    "oldest-five": "Mean of the oldest five",
    "p99": "99th percentile",
    "p99.9": "99.9th percentile",
}
