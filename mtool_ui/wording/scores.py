"""Scores and refits as rows for people to read, in the app and on the command line."""

from collections.abc import Sequence
from typing import Any

from mtool_core.evidence.scoring import name_of
from mtool_core.priors.named import NAMED
from mtool_core.priors.rules import LONGEVITY_BY_ANIMAL


def _fixed(value: float | None) -> str:
    """Three decimals. Adding 0.0 turns -0.0 into 0.0, so that no value is shown as -0.000."""
    return "–" if value is None else f"{round(value, 3) + 0.0:.3f}"


def _coefficient(coefficient: dict[str, Any]) -> str:
    interval = (
        "no interval"
        if coefficient["q025"] is None
        else f"{coefficient['q025']:.3g} to {coefficient['q975']:.3g}"
    )
    return f"{coefficient['name']} {coefficient['value']:#.4g} ({interval})"


def score_rows(scores: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """A table row for each method that was scored on direct estimates."""
    return [
        {
            "Method": name_of(row["id"]),
            "id": row["id"],
            **_measures(row),
            "In-sample": "yes" if row["in_sample"] else "no",
        }
        for row in scores
    ]


def refit_rows(fits: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """A table row for each refitted model, with its cross-validated (CV) errors."""
    return [
        {
            "Form of": fit["id"],
            "M =": fit["equation"],
            "n": fit["n"],
            "Coefficients (95% interval)": "; ".join(map(_coefficient, fit["coefficients"])),
            "CV RMSE of M": _fixed(fit["cv_rmse"]),
            "CV RMSE of ln M": _fixed(fit["cv_rmse_log"]),
        }
        for fit in fits
    ]


DATA = {"then": "Then et al. (2015)", "fishbase": "Second set: other species, from FishBase"}
_INPUTS = {
    "all": "Every input, with tmax",
    "growth": "k and linf only",
    "name": "A name alone",
    "lmax": "A name and lmax",
}
FINDINGS = (
    "For bony fish, 5.4/tmax alone predicts M as well as any combination: "
    "if tmax is known, the recommended prior uses only this formula.",
    "Its 95% interval covers only 88% of the second set, so it may be too narrow for your stock.",
    "Without tmax, the typical error is more than a factor of 2. The NMT's weights then predict the second set as well as "
    "ours do, but their interval contains the direct estimates less often.",
    "The estimators were fitted to the Then et al. data. No coefficient was fitted to the second set, "
    "whose method labels were not checked against the papers.",
    "No score here uses FishLife. It was fitted to 166 of the second set's 187 values and 42 of Then et al.'s, "
    "so its score on either set would be too good.",
)


def named_rows(scores: Sequence[dict[str, Any]], data: str) -> list[dict[str, Any]]:
    """The named priors on one of `DATA`."""
    return [
        {"Prior": NAMED[row["id"]].label, "Given": _INPUTS[row["inputs"]]} | _measures(row)
        for row in scores
        if row["data"] == data
    ]


ANIMALS_TITLE = "Other animals, given a maximum age"
ANIMALS_LIMITS = (
    "These data are few, and mtool's SDs were chosen after seeing them, so this is not a blind test. Dureuil et al. may "
    "have fitted their formula to some of the same sharks. Except for sharks and rays, the maximum age is the record "
    "age of the species. Some of the invertebrates' values may not be direct estimates."
)
_SCORED_ANIMALS = {
    "shark": "Sharks and rays",
    "marine_mammal": "Marine mammals",
    "invertebrate": "Molluscs and other invertebrates",
}


def animal_rows(scores: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """For each kind of animal, its own longevity formula and SD, and those of bony fish."""
    rows = []
    for row in scores:
        rule = LONGEVITY_BY_ANIMAL[row["animal"]]
        if row["id"] == "recommended":
            prior = f"Recommended: {rule.formula}, log SD {rule.sd_log:g}"
        else:
            prior = "As for bony fish: 5.4/tmax, log SD 0.31"
        rows.append(
            {"Animals": _SCORED_ANIMALS[row["animal"]], "Prior": prior, "Species": row["species"]}
            | _measures(row)
        )
    return rows


def _measures(row: dict[str, Any]) -> dict[str, Any]:
    return {
        "n": row["n"],
        "RMSE of ln M": _fixed(row["rmse_log"]),
        "Bias of ln M": _fixed(row["bias_log"]),
        "95% coverage": f"{row['coverage95']:.0%}",
    }
