"""Cases and helpers for the tests of curves."""

from math import exp, log

import mtool_core as mt

GROWTH = {"tmax": 20, "linf": 60, "k": 0.2, "t0": -0.8}
STOCK = GROWTH | {"tm": 4, "lm": 35, "lw_a": 0.01, "lw_b": 3.1, "temperature": 12}
MAUNDER = {"l50": 35, "beta": -0.4, "l_mat": 28, "m_juv": 0.3, "m_mat": 0.45}
PARAMETERS = {
    "siler": {"a1": 0.9, "b1": 0.7, "a2": 0.15, "a3": 0.01, "b3": 0.15},
    "lehodey": {"a1": 0.9, "b1": 0.7, "a2": 0.3, "b2": -1.1, "a50": 6.4},
    "caddy": {"A": 0.15, "B": 0.6},
    "density_dependent": {"m_inf": 0.1, "h": 0.6, "l0": 2, "lr": 28},
} | dict.fromkeys(["maunder_2011", "maunder_2011_split", "maunder_2023"], MAUNDER)
ONSET = -0.8 - log(1 - exp(-0.16)) / 0.2
E = exp(-0.2 * (ONSET + 0.8))


def length(a):
    return 60 * (1 - exp(-0.2 * (a + 0.8)))


def weight(a):
    return 0.01 * length(a) ** 3.1


def mature(a):
    return 1 / (1 + exp(-0.4 * (length(a) - 35)))


def chen_watanabe(a):
    x = a - ONSET
    return 0.2 / (1 - exp(-0.2 * (a + 0.8)) if x <= 0 else 1 - E + 0.2 * E * x - 0.02 * E * x * x)


FORMULAS = {
    "constant": lambda a: 1,
    "lorenzen": lambda a: 1 / length(a),
    "gulland": lambda a: length(a) ** -1.5,
    "lorenzen_1996": lambda a: 3 * weight(a) ** -0.288,
    "lorenzen_ocean": lambda a: 3.69 * weight(a) ** -0.305,
    "peterson_wroblewski": lambda a: 1.92 * (0.2 * weight(a)) ** -0.25,
    "mcgurk": lambda a: 3.07 * (0.2 * weight(a)) ** -0.397,
    "mccoy_gillooly": lambda a: 3.2 * (0.25 * weight(a)) ** -0.27 * exp(-7540 * (1 / 285.15 - 1 / 293.15)),
    "lorenzen_2022": lambda a: exp(0.28) * (length(a) / 60) ** -1.3 * 0.2**1.08,
    "gislason": lambda a: exp(0.55) * length(a) ** -1.61 * 60**1.44 * 0.2,
    "charnov": lambda a: 0.2 * (60 / length(a)) ** 1.5,
    "chen_watanabe": chen_watanabe,
    "brodziak": lambda a: max(35 / length(a), 1),
    "maunder_2011": lambda a: 0.3 * 28 / length(a) + 0.15 * mature(a),
    "maunder_2011_split": lambda a: 0.3 * 28 / length(a) if length(a) < 28 else 0.3 + 0.15 * mature(a),
    "maunder_2023": lambda a: 0.3 * (28 / length(a)) ** 1.5 * (1 - mature(a)) + 0.45 * mature(a),
    "siler": lambda a: 0.9 * exp(-0.7 * a) + 0.15 + 0.01 * exp(0.15 * a),
    "lehodey": lambda a: 0.9 * exp(-0.7 * a) + 0.3 / (1 + exp(-1.1 * (a - 6.4))),
    "caddy": lambda a: 0.15 + 0.6 / a,
    "density_dependent": lambda a: 6 / length(a) + (length(a) < 28) * (60 - length(a)) / (16 + 5 * length(a)),
}


def curve(model, **options):
    return mt.curve(**STOCK | {"model": model, "params": PARAMETERS.get(model, {})} | options)


BY_YEAR = {
    "model": "constant",
    "target_m": 0.1,
    "ages": "0-2",
    "predators": "year,seals,cod\n2000,1,2\n2001,3,0\n",
    "predation": "age,cod,seals\n0,0.1,0.2\n1,0,0.05\n",
    "events": "year,m,first_age\n2001,0.5,1\n",
}
