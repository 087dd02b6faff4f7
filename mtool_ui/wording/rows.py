"""Results as table rows and sentences for people, shared by the pages and the command line."""

from typing import Any

from mtool_core.analysis.results import Result
from mtool_core.base.errors import join
from mtool_core.base.parsing import brief
from mtool_core.base.printing import cell as cell  # mtool 0.1.0 had it here
from mtool_core.direct.fit import Fit
from mtool_core.estimators import CATALOGUE, FAMILIES
from mtool_core.estimators.estimates import Estimate, Estimates, origin_of
from mtool_core.inputs.life_history import INPUTS
from mtool_core.priors.caveats import Source
from mtool_core.priors.prior import Component, Prior
from mtool_core.schedules.curves import Schedule
from mtool_core.tables.io.writing import rows_of
from mtool_ui.wording.notation import notation

_HEADINGS = {
    "aic": "AIC",
    "m": "M (1/yr)",
    "nll": "Total",
    "z_over_k": "Z/k",
    "r": "Trend in adults, r (1/yr)",
    "first_length": "First class (cm)",
    "last_length": "Last class (cm)",
    "delta_aic": "ΔAIC",
    "c_hat": "ĉ",
    "se": "SE",
    "df": "Degrees of freedom",
    "n": "Fish",
    "lc": "Lc used (cm)",
    "q": "Catchability, q",
    "q_se": "SE of q",
    "year": "Year of change",
    "lowest_at_m": "Lowest at M (1/yr)",
    "first_age": "First age (yr)",
    "last_age": "Last age (yr)",
    "mean_length": "Mean length (cm)",
}


def interval(found: Estimate | Prior) -> str:
    return f"{brief(found.q025)}–{brief(found.q975)}"


def estimate(row: Estimate) -> dict[str, Any]:
    return {
        "Method": row.name + (f" [{row.basis} input]" if row.basis else ""),
        "Family": FAMILIES[row.family],
        "M (1/yr)": row.m,
        "95% interval": interval(row),
        "Log SD": row.sd_log,
        "Annual mortality": f"{row.annual_mortality:.1%}",
        "M/K": row.m_over_k,
    }


def prior(found: Prior) -> dict[str, Any]:
    name = notation(found.name) if found.kind == "prior" else "Posterior"
    return {
        "Prior": "; ".join(filter(None, [name, found.caveat])),
        "Median M (1/yr)": found.median,
        "Mean": found.mean,
        "2.5%": found.q025,
        "97.5%": found.q975,
        "Mean of ln M": f"{found.mu_log:.4f}",
        "Log SD": found.sd_log,
    }


def headline(found: Prior) -> dict[str, Any]:
    return {
        "Median M (1/yr)": found.median,
        "95% interval": interval(found),
        "Log SD": found.sd_log,
        "Mean": found.mean,
    }


def component(part: Component) -> dict[str, Any]:
    return {"Component": part.name, "M (1/yr)": part.m, "Log SD": part.sd_log, "Share": f"{part.weight:.1%}"}


def source(part: Source) -> dict[str, Any]:
    role = f"{part.weight:.1%}" if part.weight else f"None (a check). {part.outcome}"
    return {
        "Source": part.name,
        "M (1/yr)": part.m,
        "Log SD": part.sd_log,
        "Weight": role,
        "Estimators": "; ".join(CATALOGUE[key].name for key in part.estimators if key in CATALOGUE),
    }


def role(found: Prior | None, row: Estimate) -> str:
    """An estimate's part in a prior. An estimator has a row for each value that its parameter sets give."""
    if found and (
        share := sum(part.weight for part in found.components if (part.id, part.m) == (row.id, row.m))
    ):
        return f"{share:.0%}"
    return "check" if found and any(row.id in check.estimators for check in found.checks) else "–"


def curve(schedule: Schedule) -> list[dict[str, Any]]:
    names = {
        "age": "Age (yr)",
        "length": "Length (cm)",
        "m": "M (1/yr)",
        "m_q025": "2.5%",
        "m_q975": "97.5%",
        "note": "Note",
    }
    names |= {one.id: one.name for one in schedule.curves}
    columns = schedule.columns() | {schedule.axis: [f"{x:g}" for x in schedule.x]}
    return rows_of({names[key]: values for key, values in columns.items()})


def updating(result: Result) -> list[dict[str, Any]]:
    """The prior, and each direct estimate that updates it. Their intervals hold both kinds of error."""
    prior = result.prior
    found: list[tuple[object, ...]] = [("Prior (median)", prior.median, None, "", prior.q025, prior.q975)]
    for used in result.direct:
        rate = used.rate
        found.append((rate.name, rate.value, rate.se, f"{used.model_error:.0%}", rate.low, rate.high))
    headings = ("Source", "M (1/yr)", "Sampling SE", "Model error", "95% from", "95% to")
    return [dict(zip(headings, row, strict=True)) for row in found]


def filled(estimates: Estimates) -> list[str]:
    return [
        f"{INPUTS[name].term} {'; '.join(map(brief, entry['values']))} {INPUTS[name].unit} is {origin_of(entry)}."
        for name, entry in estimates.filled.items()
    ]


def unlocks(estimates: Estimates) -> list[str]:
    sentences = []
    for inputs, keys in estimates.unlocks.items():
        names = [CATALOGUE[key].name for key in keys]
        listed = join(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2} more"])
        sentences.append(f"Add {join(INPUTS[name].spelt_out for name in inputs)} to get {listed}.")
    return sentences


def spread(found: Prior) -> str:
    return f"median {brief(found.median)} per year (95% interval {interval(found)})"


def figures(found: Prior) -> str:
    return f"median {brief(found.median)}, 95% interval {interval(found)}, log SD {brief(found.sd_log)}"


def beside_its_lognormal(found: Prior) -> list[dict[str, Any]]:
    """The distribution and, if that differs, what a model that takes a lognormal is given in its place."""
    if not found.differs_from_its_lognormal:
        return [prior(found)]
    return [prior(found), prior(found.as_lognormal()) | {"Prior": "Its lognormal, as exported"}]


def lognormal(found: Prior) -> str:
    """What is lost when a model is given a lognormal in place of the distribution."""
    return f"The lognormal has {spread(found.as_lognormal())}; the {found.kind} itself has {spread(found)}."


def fit_details(fit: Fit) -> list[list[dict[str, Any]]]:
    """A direct method's statistics and further tables."""
    tables = filter(None, [[fit.statistics] if fit.statistics else [], *fit.tables.values()])
    return [[dict(_readable(key, value) for key, value in row.items()) for row in rows] for rows in tables]


def rates_by_group(fit: dict[str, Any]) -> list[dict[str, Any]]:
    """From a fit's `to_dict`: its estimates, and then each group's."""
    groups = fit.get("groups", ())
    return [*fit["estimates"], *(row | {"group": one["group"]} for one in groups for row in one["estimates"])]


def group_rows(fit: Fit) -> list[dict[str, Any]]:
    """Each group's leading estimate, or why it has none."""
    found = []
    for name, part in fit.groups.items():
        row: dict[str, Any] = dict.fromkeys(fit.lead.row()) | {"Note": part}
        if isinstance(part, Fit):
            own = [text for text in part.warnings if text not in fit.warnings and text.kind != "reading"]
            row = part.lead.row() | {"Note": " ".join(own)}
        if "mean_length" in fit.statistics:
            row[_HEADINGS["mean_length"]] = part.statistics["mean_length"] if isinstance(part, Fit) else None
        note = row.pop("Note")
        found.append({fit.group_label: name} | row | {"Note": note})
    return found


def _readable(key: str, value: object) -> tuple[str, object]:
    """Three significant figures are too few for years and AIC, and too many for ages."""
    if key in ("year", "aic", "delta_aic", "objective", "adults_in_year"):
        value = f"{value:.1f}"
    elif key.endswith("_age"):
        value = f"{value:g}"
    return _HEADINGS.get(key, key.replace("_", " ").capitalize()), value
