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
    "kappa": "Factor for slow mixing, κ",
    "kappa_se": "SE of κ",
    "m_by_period": "M (1/yr)",
    "log_likelihood": "Log-likelihood",
    "detection_se": "SE of detection",
    "ratio": "Dead per live animal",
    "se_log": "SE of ln M",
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
    """The 95% interval, as in 0.105–0.354."""
    return f"{brief(found.q025)}–{brief(found.q975)}"


def estimate(row: Estimate) -> dict[str, Any]:
    """The table row for one estimator's value."""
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
    """The table row for a prior or a posterior."""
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
    """The few figures of a prior that stand at the top of a page."""
    return {
        "Median M (1/yr)": found.median,
        "95% interval": interval(found),
        "Log SD": found.sd_log,
        "Mean": found.mean,
    }


def component(part: Component) -> dict[str, Any]:
    """The table row for one component of a prior."""
    return {"Component": part.name, "M (1/yr)": part.m, "Log SD": part.sd_log, "Share": f"{part.weight:.1%}"}


def source(part: Source) -> dict[str, Any]:
    """The table row for one source of a pooled prior. A source with no weight is only a check."""
    role = f"{part.weight:.1%}" if part.weight else f"None (a check). {part.outcome}"
    return {
        "Source": part.name,
        "M (1/yr)": part.m,
        "Log SD": part.sd_log,
        "Weight": role,
        "Estimators": "; ".join(CATALOGUE[key].name for key in part.estimators if key in CATALOGUE),
    }


def role(found: Prior | None, row: Estimate) -> str:
    """An estimate's part in a prior: its share of the weight, "check", or a dash if it has no part."""
    if not found:
        return "–"
    # An estimator has a row for each value that its parameter sets give, so M must match as well as the id.
    share = sum(part.weight for part in found.components if (part.id, part.m) == (row.id, row.m))
    if share:
        return f"{share:.0%}"
    if any(row.id in check.estimators for check in found.checks):
        return "check"
    return "–"


def curve(schedule: Schedule) -> list[dict[str, Any]]:
    """The table of M at each age or length."""
    names = {
        "age": "Age (yr)",
        "length": "Length (cm)",
        "m": "M (1/yr)",
        "m_q025": "2.5%",
        "m_q975": "97.5%",
        "note": "Note",
    }
    names |= {model.id: model.name for model in schedule.curves}
    columns = schedule.columns() | {schedule.axis: [f"{x:g}" for x in schedule.x]}
    return rows_of({names[key]: values for key, values in columns.items()})


def updating(result: Result) -> list[dict[str, Any]]:
    """The prior, and each direct estimate that updates it. Their intervals hold both kinds of error."""
    prior = result.prior
    rows: list[tuple[object, ...]] = [("Prior (median)", prior.median, None, "", prior.q025, prior.q975)]
    for direct in result.direct:
        rate = direct.rate
        rows.append((rate.name, rate.value, rate.se, f"{direct.model_error:.0%}", rate.low, rate.high))
    headings = ("Source", "M (1/yr)", "Sampling SE", "Model error", "95% from", "95% to")
    return [dict(zip(headings, row, strict=True)) for row in rows]


def filled(estimates: Estimates) -> list[str]:
    """A sentence for each input that mtool filled in, with its value and where that came from."""
    sentences = []
    for name, entry in estimates.filled.items():
        values = "; ".join(map(brief, entry["values"]))
        sentences.append(f"{INPUTS[name].term} {values} {INPUTS[name].unit} is {origin_of(entry)}.")
    return sentences


def unlocks(estimates: Estimates) -> list[str]:
    """Sentences that say which further inputs would give which further estimates."""
    sentences = []
    for inputs, keys in estimates.unlocks.items():
        names = [CATALOGUE[key].name for key in keys]
        if len(names) > 3:
            names = [*names[:2], f"{len(names) - 2} more"]
        sentences.append(f"Add {join(INPUTS[name].spelt_out for name in inputs)} to get {join(names)}.")
    return sentences


def spread(found: Prior) -> str:
    """The median and the 95% interval, as part of a sentence."""
    return f"median {brief(found.median)} per year (95% interval {interval(found)})"


def figures(found: Prior) -> str:
    """The median, the 95% interval and the log SD, as a short list."""
    return f"median {brief(found.median)}, 95% interval {interval(found)}, log SD {brief(found.sd_log)}"


def beside_its_lognormal(found: Prior) -> list[dict[str, Any]]:
    """The distribution and, if that differs, what a model that takes a lognormal is given in its place."""
    if not found.differs_from_its_lognormal:
        return [prior(found)]
    return [prior(found), prior(found.as_lognormal()) | {"Prior": "Its lognormal, as exported"}]


def lognormal(found: Prior) -> str:
    """What is lost when a model is given a lognormal in place of the distribution."""
    return f"The {found.kind} has {spread(found)}. Its lognormal approximation has {spread(found.as_lognormal())}."


def fit_details(fit: Fit) -> list[list[dict[str, Any]]]:
    """A direct method's statistics and further tables, with headings for people."""
    tables = [rows for rows in fit.tables.values() if rows]
    if fit.statistics:
        tables.insert(0, [fit.statistics])
    return [list(map(_readable_row, rows)) for rows in tables]


def rates_by_group(fit: dict[str, Any]) -> list[dict[str, Any]]:
    """From a fit's `to_dict`: its estimates, and then each group's."""
    rates = list(fit["estimates"])
    for group in fit.get("groups", ()):
        rates += [rate | {"group": group["group"]} for rate in group["estimates"]]
    return rates


def group_rows(fit: Fit) -> list[dict[str, Any]]:
    """Each group's leading estimate, or why it has none."""
    rows = []
    for name, group_fit in fit.groups.items():
        if isinstance(group_fit, Fit):
            row = group_fit.lead.row()
            note = " ".join(
                text for text in group_fit.warnings if text not in fit.warnings and text.kind != "reading"
            )
        else:
            row = dict.fromkeys(fit.lead.row())
            note = group_fit  # the reason why this group has no fit
        if "mean_length" in fit.statistics:
            mean_length = group_fit.statistics["mean_length"] if isinstance(group_fit, Fit) else None
            row[_HEADINGS["mean_length"]] = mean_length
        rows.append({fit.group_label: name} | row | {"Note": note})
    return rows


def _readable_row(row: dict[str, Any]) -> dict[str, Any]:
    return dict(_readable(key, value) for key, value in row.items())


def _readable(key: str, value: object) -> tuple[str, object]:
    """Three significant figures are too few for years and AIC, and too many for ages."""
    if key in ("year", "aic", "delta_aic", "log_likelihood", "objective", "adults_in_year"):
        value = f"{value:.1f}"
    elif key.endswith("_age"):
        value = f"{value:g}"
    return _HEADINGS.get(key, key.replace("_", " ").capitalize()), value
