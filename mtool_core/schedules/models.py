"""Every model of M at age or length, as an instantaneous rate."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy import exp
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import Bounds, positive
from mtool_core.estimators import CATALOGUE, Estimator, growth, longevity, maturity, size
from mtool_core.schedules.fish import Life, ModelledFish

Parameters = dict[str, float]


@dataclass(frozen=True)
class Parameter:
    label: str
    bounds: Bounds
    default: Callable[[Life, Parameters], float] | None = None  # may use the parameters before it
    origin: str = ""  # of the default
    assumed: bool = False  # the default is mtool's assumption, not the paper's
    optional: bool = False  # it belongs to the model's added term


@dataclass(frozen=True)
class CurveModel:
    id: str
    name: str
    equation: str
    references: tuple[str, ...]
    rate: Callable[[ModelledFish, Parameters], Array]
    parameters: dict[str, Parameter] = field(default_factory=dict)
    relative: bool = False  # only a shape, so always scaled to a target
    kinks: Callable[[Life, Parameters], list[float]] = lambda life, p: []  # ages at which it is not smooth
    undefined: str = "the formula is undefined or not positive"
    added: Callable[[ModelledFish, Parameters], Array] | None = (
        None  # a term in 1/yr, which scaling leaves as it is
    )
    in_recruitment: bool = False  # an assessment's recruitment curve already holds it

    @property
    def follows_growth(self) -> bool:
        return self.id not in (*FITTABLE, "lehodey", "constant")


def expit(x: Array) -> Array:
    """1/(1 + exp(−x)), without overflow."""
    return exp(-np.logaddexp(0, -x))


def lorenzen(fish: ModelledFish, p: Parameters) -> Array:
    return (fish.length / fish.life["linf"]) ** p["c"]


def senescence(fish: ModelledFish, p: Parameters) -> Array:
    return p["a3"] * exp(p["b3"] * fish.age)


def crowded_juveniles(fish: ModelledFish, p: Parameters) -> Array:
    """The density dependence of a Beverton–Holt recruitment curve, shared out by length gained from l0 to lr."""
    linf, k, length = fish.life["linf"], fish.life["k"], fish.length
    if not p["l0"] < p["lr"] < linf:
        raise InputError(f"needs l0 ({p['l0']:g}) below lr ({p['lr']:g}), and that below linf ({linf:g})")
    c = p["eggs"] * (5 * p["h"] - 1) / (1 - p["h"])
    crowding = c * k * (linf - length) / (p["lr"] - p["l0"] + c * (length - p["l0"]))
    return p["m_inf"] * linf / length + np.where((length >= p["l0"]) & (length <= p["lr"]), crowding, 0)


def lorenzen_ss3(fish: ModelledFish, p: Parameters) -> Array:
    return ln(1 + fish.life["linf"] * (exp(fish.life["k"]) - 1) / fish.length)


def chen_watanabe(fish: ModelledFish, p: Parameters) -> Array:
    phases = size.chen_watanabe if p["senescence"] else size.first_phase
    return phases(fish.age, np.asarray(fish.life["k"]), np.asarray(fish.life["t0"]))


def brodziak(fish: ModelledFish, p: Parameters) -> Array:
    return np.maximum(fish.life.length_at_maturity / fish.length, 1)


def _mature(fish: ModelledFish, p: Parameters) -> Array:
    return expit(-p["beta"] * (fish.length - p["l50"]))


def maunder_2011(fish: ModelledFish, p: Parameters) -> Array:
    return p["m_juv"] * (p["l_mat"] / fish.length) ** p["lambda"] + (p["m_mat"] - p["m_juv"]) * _mature(
        fish, p
    )


def maunder_2011_split(fish: ModelledFish, p: Parameters) -> Array:
    juvenile = p["m_juv"] * (p["l_mat"] / fish.length) ** p["lambda"]
    return np.where(
        fish.length < p["l_mat"], juvenile, p["m_juv"] + (p["m_mat"] - p["m_juv"]) * _mature(fish, p)
    )


def maunder_2023(fish: ModelledFish, p: Parameters) -> Array:
    juvenile = p["m_juv"] * (fish.length / p["l_mat"]) ** p["lambda"]
    return juvenile + (p["m_mat"] - juvenile) * _mature(fish, p)


def siler(fish: ModelledFish, p: Parameters) -> Array:
    return p["a1"] * exp(-p["b1"] * fish.age) + p["a2"] + senescence(fish, p)


def lehodey(fish: ModelledFish, p: Parameters) -> Array:
    return p["a1"] * exp(-p["b1"] * fish.age) + p["a2"] * expit(-p["b2"] * (fish.age - p["a50"]))


def caddy(fish: ModelledFish, p: Parameters) -> Array:
    return p["A"] + p["B"] / fish.age


def _value(function: Callable[..., Array], *inputs: float) -> float:
    return float(function(*map(np.asarray, inputs)))


def _adult_2011(life: Life, p: Parameters) -> float:
    return (
        _value(maturity.jensen_tm, life["tm"]) if "tm" in life else _value(growth.jensen_k_theory, life["k"])
    )


def _adult_2023(life: Life, p: Parameters) -> float:
    if "tmax" in life:
        return _value(longevity.hamel_cope_tmax, life["tmax"])
    return _value(growth.then_growth, life["linf"], life["k"])


def _maunder_parameters(
    exponent: float, adult: Callable[[Life, Parameters], float], source: str
) -> dict[str, Parameter]:
    logit_95 = math.log(19)
    return {
        "l50": Parameter(
            "Length at 50% maturity (cm)", positive(), lambda life, p: life.length_at_maturity, "lm"
        ),
        "beta": Parameter(
            "Slope of the maturity curve (1/cm, negative)",
            bounds=Bounds(-1000, 0, open_high=True),
            default=lambda life, p: -logit_95 / (0.2 * p["l50"]),
            origin="95% are mature at 1.2 times l50",
            assumed=True,
        ),
        "l_mat": Parameter(
            "Length at first maturity (cm)",
            bounds=positive(),
            default=lambda life, p: p["l50"] + logit_95 / p["beta"],
            origin="the length at 5% maturity",
        ),
        "m_juv": Parameter(
            "M at first maturity (1/yr)",
            bounds=positive(1000),
            default=lambda life, p: _value(size.lorenzen_1996, life.weight_at(p["l_mat"])),
            origin="Lorenzen 1996 at that length",
        ),
        "m_mat": Parameter("M of mature fish (1/yr)", positive(1000), adult, source),
        "lambda": Parameter("Exponent of length", Bounds(-10, 10), lambda life, p: exponent, "as published"),
    }


def _at_size(estimator: Estimator) -> CurveModel:
    def rate(fish: ModelledFish, p: Parameters) -> Array:
        sizes = {
            "length": lambda: fish.length,
            "wet_weight": lambda: fish.weight,
            "dry_weight": lambda: estimator.dry_fraction * fish.weight,
        }
        return estimator.function(
            *(sizes[n]() if n in sizes else np.asarray(fish.life[n]) for n in estimator.inputs)
        )

    return CurveModel(estimator.id, estimator.name, estimator.equation, estimator.references, rate)


def _exponent(default: float) -> dict[str, Parameter]:
    return {"c": Parameter("Exponent of length", Bounds(-10, 10), lambda life, p: default, "as published")}


def _onset(life: Life, p: Parameters) -> list[float]:
    return [_value(size.onset, life["k"], life["t0"])]


_LEVEL = Bounds(0, 1000)
_JUVENILE = {
    "a1": Parameter("Juvenile M at age 0 (1/yr)", _LEVEL),
    "b1": Parameter("Rate of its decline (1/yr)", _LEVEL),
}
_MAUNDER_2011 = _maunder_parameters(1, _adult_2011, "Jensen 1996")

MODELS: dict[str, CurveModel] = {
    model.id: model
    for model in (
        CurveModel(
            "lorenzen",
            name="Lorenzen (length-inverse)",
            equation="M∞·(L/linf)^c, and with senescence + a3·exp(b3·a)",
            references=("lorenzen_2022",),
            rate=lorenzen,
            parameters=_exponent(-1)
            | {
                "a3": Parameter("Senescent M at age 0 (1/yr), if any", positive(1000), optional=True),
                "b3": Parameter("Rate of its rise (1/yr)", Bounds(0, 10), optional=True),
            },
            relative=True,
            added=senescence,
        ),
        CurveModel(
            "lorenzen_ss3",
            name="Lorenzen as in Stock Synthesis",
            equation="∝ ln(1 + linf·(exp(k) − 1)/L(a + 0.5))",
            references=("methot_2013",),
            rate=lorenzen_ss3,
            relative=True,
        ),
        CurveModel(
            "gulland",
            name="Gulland 1987",
            equation="M∞·(L/linf)^c",
            references=("gulland_1987", "maunder_2023"),
            rate=lorenzen,
            parameters=_exponent(-1.5),
            relative=True,
        ),
        CurveModel(
            "constant", "Constant", "the target", (), lambda fish, p: np.ones_like(fish.x), relative=True
        ),
        *(
            _at_size(item)
            for item in CATALOGUE.values()
            if item.family == "size" and item.id != "chen_watanabe"
        ),
        CurveModel(
            "chen_watanabe",
            name="Chen & Watanabe 1989",
            equation="k/(1 − exp(−k(a − t0))), then a rise from the onset of senescence",
            references=CATALOGUE["chen_watanabe"].references,
            rate=chen_watanabe,
            parameters={
                "senescence": Parameter(
                    "Senescence (1 on, 0 off)", Bounds(0, 1), lambda life, p: 1, "as published"
                )
            },
            kinks=_onset,
            undefined="its senescent phase has risen without limit; switch senescence off to get a value",
        ),
        CurveModel(
            "brodziak",
            name="Brodziak et al. 2011",
            equation="target·lm/L below lm, the target above",
            references=("brodziak_2011",),
            rate=brodziak,
            relative=True,
            kinks=lambda life, p: [life.age_at(life.length_at_maturity)],
        ),
        CurveModel(
            "maunder_2011",
            name="Maunder 2011",
            equation="m_juv·(l_mat/L)^lambda + (m_mat − m_juv)/(1 + exp(beta·(L − l50)))",
            references=("brodziak_2011",),
            rate=maunder_2011,
            parameters=_MAUNDER_2011,
            kinks=lambda life, p: [life.age_at(p["l50"])],
        ),
        CurveModel(
            "maunder_2011_split",
            name="Maunder 2011 (split)",
            equation="m_juv·(l_mat/L)^lambda below l_mat; above, m_juv + (m_mat − m_juv)/(1 + exp(beta·(L − l50)))",
            references=("brodziak_2011",),
            rate=maunder_2011_split,
            parameters=_MAUNDER_2011,
            kinks=lambda life, p: [life.age_at(p["l_mat"]), life.age_at(p["l50"])],
        ),
        CurveModel(
            "maunder_2023",
            name="Maunder et al. 2023",
            equation="J + (m_mat − J)/(1 + exp(beta·(L − l50))), with J = m_juv·(L/l_mat)^lambda",
            references=("maunder_2023",),
            rate=maunder_2023,
            parameters=_maunder_parameters(
                -1.5, _adult_2023, "Hamel & Cope 2022, or Then et al. 2015 without tmax"
            ),
            kinks=lambda life, p: [life.age_at(p["l50"])],
        ),
        CurveModel(
            "siler",
            name="Siler 1979",
            equation="a1·exp(−b1·a) + a2 + a3·exp(b3·a)",
            references=("siler_1979", "maunder_2023"),
            rate=siler,
            parameters=_JUVENILE
            | {
                "a2": Parameter("Constant M (1/yr)", _LEVEL),
                "a3": Parameter("Senescent M at age 0 (1/yr)", _LEVEL),
                "b3": Parameter("Rate of its rise (1/yr)", _LEVEL),
            },
        ),
        CurveModel(
            "lehodey",
            name="Lehodey et al. 2008",
            equation="a1·exp(−b1·a) + a2/(1 + exp(b2·(a − a50)))",
            references=("lehodey_2008", "maunder_2023"),
            rate=lehodey,
            parameters=_JUVENILE
            | {
                "a2": Parameter("M of old fish (1/yr)", _LEVEL),
                "b2": Parameter("Slope (1/yr, negative for a rise)", Bounds(-1000, 1000)),
                "a50": Parameter("Age at half of a2 (yr)", _LEVEL),
            },
            kinks=lambda life, p: [p["a50"]],
        ),
        CurveModel(
            "caddy",
            name="Caddy 1991",
            equation="A + B/a",
            references=("caddy_1991", "lorenzen_2022"),
            rate=caddy,
            parameters={
                "A": Parameter("M of old fish (1/yr)", _LEVEL),
                "B": Parameter("Juvenile coefficient", _LEVEL),
            },
            undefined="B/a is infinite at age 0",
        ),
        CurveModel(
            "density_dependent",
            name="Lorenzen with density-dependent juveniles",
            equation="M∞·linf/L + c·k·(linf − L)/(lr − l0 + c·(L − l0)) from l0 to lr, with c = eggs·(5h − 1)/(1 − h)",
            references=("lorenzen_2005", "lorenzen_2022"),
            rate=crowded_juveniles,
            parameters={
                "m_inf": Parameter("M at linf, M∞ (1/yr)", positive(100)),
                "h": Parameter("Steepness", Bounds(0.2, 1, open_high=True)),
                "l0": Parameter("Length at which density dependence starts (cm)", positive()),
                "lr": Parameter(
                    "Length at which it ends (cm)",
                    positive(),
                    lambda life, p: 0.2 * life["linf"],
                    "a fifth of linf",
                ),
                "eggs": Parameter(
                    "Egg production, as a share of unfished", Bounds(0, 10), lambda life, p: 1, "unfished"
                ),
            },
            kinks=lambda life, p: [life.age_at(p["l0"]), life.age_at(p["lr"])],
            in_recruitment=True,
        ),
    )
}
FITTABLE = ("caddy", "siler")


def resolve(model: CurveModel, life: Life, typed: Parameters) -> Parameters:
    """The typed parameters, and defaults for the others."""
    adds = any(item.optional and name in typed for name, item in model.parameters.items())
    wanted = {name: item for name, item in model.parameters.items() if adds or not item.optional}
    if missing := [name for name, item in wanted.items() if name not in typed and not item.default]:
        labels = join(f"“{wanted[name].label}”" for name in missing)
        text = f"needs values for {labels}. The paper gives no defaults"
        if model.id in FITTABLE:
            text += (
                ". You can also choose another M-at-age curve, and mtool then fits these values to that curve"
            )
        raise InputError(text)
    values: Parameters = {}
    for name, item in wanted.items():
        try:
            values[name] = typed[name] if name in typed or not item.default else item.default(life, values)
        except InputError as error:
            raise InputError(f"{error.text}, or a value for “{item.label}”") from None
        if values[name] not in item.bounds:
            raise InputError(f"has {values[name]:g} for “{item.label}”, which must be {item.bounds}")
    return values
