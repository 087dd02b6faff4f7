"""Cases and helpers for the tests of pages."""

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.fields import male_copy
from mtool_core.direct.examples import EXAMPLES as DIRECT

GOPHER = EXAMPLES["gopher"].fields
STATES = {
    "empty": {},
    "one input": {"k": "0,25"},
    "no estimate": {"t0": "-1", "species": "Gaddus morhua"},
    "a name": {"species": "Atlantic cod"},
    "a largest length": {"lmax": "90", "k": "0.2", "derive": "1", "species": "Gadus morhua"},
    **{key: example.fields for key, example in EXAMPLES.items()},
    "bad input": GOPHER
    | {"k": "-1", "tm": "99", "sd": "x", "ages": "9-1", "weights.jensen_tm": "?", "seed": "-3"},
    "two sexes": GOPHER | male_copy(GOPHER) | {"two_sexes": "1", "male.tmax": "20; 24", "derive": "1"},
    "males unknown": GOPHER | {"two_sexes": "1", "male.t0": "0"},
    "points": GOPHER | {"sd": "0", "preset": "nmt", "user_m.1": "0.3", "user_label.1": "<b>=x"},
    "no weight": {"tmax": "28", "weights.hamel_cope_tmax": "0"},
    "product": GOPHER | {"method": "inverse-variance", "error": "normal"},
    "calibrated": GOPHER | {"method": "calibrated", "species": "Sebastes carnatus"},
    "format 1": GOPHER | {"method": "mixture", "legacy": "1", "plus_group": "0"},
    "mollusc": {"tmax": "25", "k": "0.08", "linf": "11", "t0": "0.39", "species": "Pecten maximus"},
    "conflict": {"k": "0.9", "linf": "18", "tm": "1", "gsi": "0.04", "user_m.1": "0.05", "view.compare": "1"},
    "size only": {"wet_weight": "20"},
    "posterior": GOPHER | DIRECT["profile"].fields | {"update_with": "profile"},
    "no F": GOPHER | DIRECT["catch_curve"].fields | {"update_with": "catch_curve"},
    "no posterior": GOPHER | DIRECT["catch_curve"].fields | {"update_with": "catch_curve", "known_f": "5"},
    "points updated": GOPHER | DIRECT["profile"].fields | {"update_with": "profile", "sd": "0"},
    "by length": GOPHER | {"axis": "length", "events": "year,m\n2001,0.5"},
    "short life": {"tmax": "0.4", "k": "5", "linf": "3", "t0": "0.1"},
}
