"""Total mortality from the mean length of one sample (Beverton & Holt 1956)."""

import numpy as np

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError
from mtool_core.base.notices import Notice
from mtool_core.direct.fit import Fit, Rate
from mtool_core.tables.numeric import read_numbers

_COLUMNS = {
    "length": "lengths len l sl tl fl size totallength forklength standardlength",
    "count": "n number numbers freq frequency counts catch",
}
FEWEST_FISH = 10


def read_lengths(text: str) -> tuple[Array, Array, list[str]]:
    """Lengths, the number of fish at each, and notes."""
    table = read_numbers(text, _COLUMNS, ["length"])
    table = table.complete(*table.columns)
    table.require("length", table["length"] > 0, "above 0")
    if "count" not in table.columns:
        return table["length"], np.ones(len(table.rows)), table.notes
    table.require("count", (table["count"] >= 0) & (table["count"] % 1 == 0), "a whole number of fish")
    return table["length"], table["count"], table.notes


def require_between(what: str, mean: float, lc: float, linf: float) -> None:
    if not lc < mean < linf:
        raise InputError(
            f"{what} is {mean:g}, but must lie between Lc ({lc:g}) and linf ({linf:g}). Are all three in one unit?"
        )


def beverton_holt(lengths: Array, counts: Array, linf: float, k: float, lc: float) -> Fit:
    """Z = k (linf − mean) / (mean − Lc), with a delta-method standard error."""
    used = (lengths >= lc) & (counts > 0)
    x, w = lengths[used], counts[used]
    if (n := w.sum()) < FEWEST_FISH:
        raise InputError(f"Too few fish: {n:g} are at least Lc ({lc:g}) long, and {FEWEST_FISH} are needed.")
    mean = w @ x / n
    require_between("The mean length", mean, lc, linf)
    if np.ptp(x) == 0:
        raise InputError("Every fish from Lc up has the same length, so Z has no standard error.")
    z = k * (linf - mean) / (mean - lc)
    se = k * (linf - lc) / (mean - lc) ** 2 * np.sqrt(w @ (x - mean) ** 2 / (n - 1) / n)
    rate = Rate.of("beverton_holt", "Beverton–Holt", "z", z, se, int(n) - 1)
    warnings = []
    if (share := w[x > linf].sum() / n) > 0.1:
        message = f"{share:.0%} of the fish are longer than linf. If linf is too low, so is Z."
        warnings.append(Notice("fit", "linf", message))
    edges = np.linspace(lc, x.max(), min(15, len(np.unique(x))) + 1)
    longer = (np.maximum(linf - edges, 0) / (linf - lc)) ** (z / k)
    middles = (edges[1:] + edges[:-1]) / 2
    observed = np.histogram(x, edges, weights=w)[0].astype(float)
    lines: dict[str, tuple[Array, Array]] = {"Expected at this Z": (middles, -n * np.diff(longer))}
    return Fit(
        [rate], rate.id, (middles, observed), lines, warnings, {"n": int(n), "mean_length": float(mean)}
    )
