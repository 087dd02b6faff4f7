"""Refit the figures in mtool_core/sources/fitted.

    python -m scripts.refit [Mlifehist_ver1.0.csv [fishbase_direct_m.csv [shark_direct_m.csv third_test_set.csv]]]

Without a file it uses the installed data (mtool data install then2015). The named priors are scored only when the
second file is given, and the priors for other animals only when the last two are.
"""

import json
import sys
from typing import Any

from mtool_core.base.errors import InputError
from mtool_core.base.files import read_bytes, write_whole
from mtool_core.evidence import animal_scores, calibration, named_scores
from mtool_core.evidence.observations import load_then, read_then
from mtool_core.sources import shipped
from mtool_core.sources.datasets import THEN


def _write(name: str, figures: Any, **layout: Any) -> None:
    rounded = json.loads(
        json.dumps(figures, allow_nan=False), parse_float=lambda text: round(float(text), 6) + 0.0
    )
    write_whole(shipped.FOLDER / f"{name}.json", (json.dumps(rounded, **layout) + "\n").encode())
    for cached in (shipped.calibration, shipped.scores, shipped.measured_sd):
        cached.cache_clear()


def main() -> None:
    if len(sys.argv) == 1:
        then = load_then()
    elif THEN.matches(content := read_bytes(sys.argv[1])):
        then = read_then(content)
    else:
        raise InputError(f"This is not {THEN.file_name}: its checksum differs.")
    _write("calibration", calibration.fit(then), separators=(",", ":"))
    for _ in range(2):  # coverage and weights use the SDs that the first pass measures
        _write("scores", calibration.measure(then), indent=1)
    if len(sys.argv) > 2:
        second = named_scores.read_second_set(read_bytes(sys.argv[2]))
        _write("named_scores", named_scores.measure(then, second), indent=1)
    if len(sys.argv) > 4:
        _write("animal_scores", animal_scores.measure(*map(read_bytes, sys.argv[3:5])), indent=1)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"Error: {error}")
