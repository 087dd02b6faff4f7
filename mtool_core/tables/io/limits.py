"""How large a table may be. The limit in bytes is `files.MAX_BYTES`."""

from mtool_core.base.errors import InputError

MAX_ROWS = 500_000
MAX_CELLS = 30_000_000
SAMPLED_ROWS = 200  # the first rows, by which the contents of a sheet or a column are judged
HEAD_ROWS = 50  # titles and the header, which do not count against MAX_ROWS


def check_size(rows: int, columns: int = 1) -> None:
    """Raise an InputError if a table of this size has too many rows or cells."""
    if rows > MAX_ROWS + HEAD_ROWS:
        raise InputError(
            f"The table has more than the limit of {MAX_ROWS:,} rows. Split it into smaller files."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table spans {rows:,} rows by {columns:,} columns, more than the limit of {MAX_CELLS:,} cells. "
            "Delete unused rows and columns, or split it."
        )
