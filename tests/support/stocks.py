"""Stocks that several tests use."""

from mtool_core.analysis.examples import EXAMPLES

YELLOWEYE = EXAMPLES["yelloweye"].fields
BARE_YELLOWEYE = {"tmax": "123", "linf": "64.1", "k": "0.065", "tm": "15.5", "wet_weight": "5000"}
LATE_T0 = {"linf": 110.1, "k": 0.08, "t0": 0.39, "tmax": 25}
