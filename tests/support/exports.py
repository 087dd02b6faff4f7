"""Cases and helpers for the tests of exports."""

import re

from mtool_core.analysis.fields import from_fields
from mtool_core.analysis.results import results
from mtool_core.exports.targets import export

from support import ROOT

V1 = ROOT / "tests/reference/analysis_v1.json"
NAME = '="x"\n#\' <script>alert(1)</script>'
SOLE = {"tmax": 32, "linf": 54, "k": 0.14, "t0": -1, "tm": 5}
FIELDS = SOLE | {"preset": "longevity", "name": NAME, "years": "2000-2002", "scale_ages": "5-20"}
ONE = results(from_fields(FIELDS))
TWO = results(
    from_fields(FIELDS | {"two_sexes": 1} | {f"male.{k}": v for k, v in (SOLE | {"tmax": 29}).items()})
)


def values(kind, what="prior", found=ONE):
    text = re.sub(r"(#|//|Natural).*", "", export(kind, found, what)[0])
    return [float(word) for word in re.findall(r"-?\d[\d.e-]*", text)]
