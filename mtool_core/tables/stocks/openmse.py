"""DLMtool and openMSE files: one stock, with a row for each slot of a Data or Stock object."""

from mtool_core.base.notices import Notice
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import ignore_column
from mtool_core.tables.columns import headers as h
from mtool_core.tables.io.grid import Grid, Table, unique_labels

# Their other rows, such as Mean length, are time series or describe the fishery.
_READ = ("tmax", "k", "linf", "t0", "tm", "lm", "lw_a", "lw_b", h.OBSERVED, "species")


def one_stock(grid: Grid) -> Table | None:
    """The stock, if the grid is such a file. Two values of an input are its bounds."""
    rows = [
        (row[0], [cell for cell in row[1:] if not is_missing(cell)]) for row in grid.rows[:2000] if any(row)
    ]
    if not rows:
        return None
    corner, names = rows[0]
    bounds = [name.lower() for name in names] == ["lower", "upper"]
    if corner.lower() not in ("name", "slot") or (len(names) > 1 and not bounds) or any(map(_is_read, names)):
        return None
    read = {label: values for label, values in rows if _is_read(label) or label in ("a", "b")}
    inputs = {label: values for label, values in read.items() if h.read_header(label).role != h.OBSERVED}
    if not inputs or max(map(len, inputs.values())) > 2:
        return None
    name = [values[0] for label, values in rows if label.lower() == "name" and values][-1:] or ["The stock"]
    notes = [*grid.notes, "The table was read as a DLMtool or openMSE file, which holds one stock."]
    if any(len(set(values)) > 1 for values in inputs.values()):
        notes.append("The lower bounds were taken as one parameter set, and the upper bounds as another.")
    if any(h.read_header(label).role == "tmax" for label in inputs):
        label = next(label for label in inputs if h.read_header(label).role == "tmax")
        text = "In DLMtool and openMSE files, the maximum age is often a plus group. If so, M is too high."
        notes.append(Notice("reading", "", text, ignore_column(label)))
    headers = ["stock", *read]
    cells = ["; ".join(dict.fromkeys(values[:2])) for values in read.values()]
    return Table(headers, unique_labels(headers), [[cell] for cell in (*name, *cells)], [1], [], notes)


def _is_read(label: str) -> bool:
    return h.read_header(label).role in _READ
