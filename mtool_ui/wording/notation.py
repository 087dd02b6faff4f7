"""Equations as a paper would write them, with symbols in place of code names."""

import re

SYMBOLS = {
    "wet_weight": "Wwet",
    "dry_weight": "Wdry",
    "body_energy": "E",
    "lw_b": "b",
    "l_mat": "Lmat",
    "m_juv": "Mjuv",
    "m_mat": "Mmat",
    "m_inf": "M∞",
}


def notation(equation: str) -> str:
    """Put symbols in place of code names. Use it only on mtool's own text: other underscores become spaces."""
    return re.sub(r"\w+_\w+", lambda code: SYMBOLS.get(code[0], code[0].replace("_", " ")), equation)
