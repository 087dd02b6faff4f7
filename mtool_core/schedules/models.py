"""The models of natural mortality at age or length.

Each model has a function that calculates M, and directly below it a `CurveModel` record. The record states the
equation, and lists the parameters with their units and defaults. These symbols are common to all the equations:

    M      instantaneous natural mortality (1/yr)
    a      age (yr)
    L      length (cm), from the von Bertalanffy curve L(a) = linf·(1 − exp(−k·(a − t0)))
    linf   asymptotic length (cm)
    k      growth coefficient (1/yr)
    t0     age at which the growth curve has length 0 (yr)
    lm     length at 50% maturity (cm)

Each function takes a `ModelledFish` and the model's parameters `p`, and returns a value for each age or length.
A model whose record has `relative=True` returns only a shape, with no unit. `Scheduler` scales it to a target M.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy import exp
from numpy import log as ln

from mtool_core.base.arrays import Array
from mtool_core.base.errors import InputError, join
from mtool_core.base.parsing import Bounds, positive
from mtool_core.base.remedies import Remedy
from mtool_core.estimators import CATALOGUE, Estimator, growth, longevity, maturity, size
from mtool_core.schedules.fish import Life, ModelledFish

Parameters = dict[str, float]
_Default = Callable[[Life, Parameters], float]

FITTABLE = ("caddy", "siler")  # the models whose parameters mtool can fit to another curve
_NON_NEGATIVE = Bounds(0, 1000)


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model.

    Attributes
    ----------
    label
        What it means, with its unit.
    bounds
        The values that it may have.
    default
        A function that gives its default from the life history and the parameters before it.
        If this is None, the user must give a value.
    origin
        Where the default comes from, in words.
    assumed
        True if the default is mtool's assumption, and not the paper's. The user is then warned.
    optional
        True if it belongs to the model's added term, which the user may leave out.
    """

    label: str
    bounds: Bounds
    default: _Default | None = None
    origin: str = ""
    assumed: bool = False
    optional: bool = False


def _no_kinks(life: Life, p: Parameters) -> list[float]:
    return []


@dataclass(frozen=True)
class CurveModel:
    """One model of M at age or length.

    Attributes
    ----------
    id, name
        The name to type, and the name to show.
    equation
        The equation for M, as the user sees it.
    references
        Keys in the bibliography: the source, and then any review that quotes it.
    rate
        The function that calculates M (1/yr), or its shape.
    parameters
        The model's parameters by name.
    relative
        True if `rate` gives only a shape. The curve is then always scaled to a target.
    kinks
        A function that gives the ages (yr) at which the curve bends sharply or jumps.
        The mean over an age class is integrated separately on each side of them.
    undefined
        The reason to give where the model has no value.
    added
        A function for an optional term (1/yr) that is added to the curve and is not scaled.
    in_recruitment
        True if an assessment's recruitment curve already includes part of this mortality.
    """

    id: str
    name: str
    equation: str
    references: tuple[str, ...]
    rate: Callable[[ModelledFish, Parameters], Array]
    parameters: dict[str, Parameter] = field(default_factory=dict)
    relative: bool = False
    kinks: Callable[[Life, Parameters], list[float]] = _no_kinks
    undefined: str = "the formula is undefined or not positive"
    added: Callable[[ModelledFish, Parameters], Array] | None = None
    in_recruitment: bool = False

    @property
    def follows_growth(self) -> bool:
        """Whether M at age depends on the growth curve."""
        return self.id not in ("caddy", "siler", "lehodey", "constant")


def expit(x: Array) -> Array:
    """Return 1 / (1 + exp(−x)), calculated without overflow."""
    return exp(-np.logaddexp(0, -x))


def _evaluate(formula: Callable[..., Array], *inputs: float) -> float:
    """Apply an estimator's formula, which works on arrays, to single numbers."""
    return float(formula(*map(np.asarray, inputs)))


def _always(value: float) -> _Default:
    """Return a default that is the same for every stock."""
    return lambda life, p: value


def _length_exponent(default: float) -> Parameter:
    return Parameter("Exponent of length", Bounds(-10, 10), _always(default), "as published")


# Models in which M falls with size


def lorenzen(fish: ModelledFish, p: Parameters) -> Array:
    """Return M/M∞ as a power of length.

    M∞ is M at linf (1/yr), and is set by scaling. The exponent c has no unit. It is −1 in Lorenzen (2022),
    and −1.5 in Gulland (1987) as quoted by Maunder et al. (2023).

    Examples
    --------
    >>> fish = ModelledFish(Life(linf=100), np.array([25.0, 50, 100]), by_length=True)
    >>> lorenzen(fish, {"c": -1}).tolist()
    [4.0, 2.0, 1.0]
    """
    return (fish.length / fish.life["linf"]) ** p["c"]


def senescence(fish: ModelledFish, p: Parameters) -> Array:
    """Return the senescent term of Siler's model (1/yr), which can also be added to Lorenzen's.

    a3 is its value at age 0 (1/yr), and b3 is the rate at which it rises with age (1/yr).
    """
    return p["a3"] * exp(p["b3"] * fish.age)


_LORENZEN = CurveModel(
    "lorenzen",
    name="Lorenzen (length-inverse)",
    equation="M∞·(L/linf)^c, and with senescence + a3·exp(b3·a)",
    references=("lorenzen_2022",),
    rate=lorenzen,
    parameters={
        "c": _length_exponent(-1),
        "a3": Parameter("Senescent M at age 0 (1/yr), if any", positive(1000), optional=True),
        "b3": Parameter("Rate at which senescent M rises (1/yr)", Bounds(0, 10), optional=True),
    },
    relative=True,
    added=senescence,
)

_GULLAND = CurveModel(
    "gulland",
    name="Gulland 1987",
    equation="M∞·(L/linf)^c",
    references=("gulland_1987", "maunder_2023"),
    rate=lorenzen,
    parameters={"c": _length_exponent(-1.5)},
    relative=True,
)


def lorenzen_ss3(fish: ModelledFish, p: Parameters) -> Array:
    """Return the shape of Lorenzen M in Stock Synthesis (Methot & Wetzel 2013), its options 2 and 6.

    The value is k times the mean of linf/L over the year that begins at the fish's length.
    `Scheduler` always evaluates it at age a + 0.5, whatever timing the user chose.

    Examples
    --------
    >>> fish = ModelledFish(Life(linf=100, k=0.2), np.array([100.0]), by_length=True)
    >>> lorenzen_ss3(fish, {}).round(6).tolist()
    [0.2]
    """
    linf, k = fish.life["linf"], fish.life["k"]
    return ln(1 + linf * (exp(k) - 1) / fish.length)


_LORENZEN_SS3 = CurveModel(
    "lorenzen_ss3",
    name="Lorenzen as in Stock Synthesis",
    equation="∝ ln(1 + linf·(exp(k) − 1)/L(a + 0.5))",
    references=("methot_2013",),
    rate=lorenzen_ss3,
    relative=True,
)


def brodziak(fish: ModelledFish, p: Parameters) -> Array:
    """Return M/target, which falls with length until maturity and is then 1 (Brodziak et al. 2011).

    The target is the M of mature fish (1/yr).

    Examples
    --------
    >>> fish = ModelledFish(Life(lm=40), np.array([10.0, 40, 80]), by_length=True)
    >>> brodziak(fish, {}).tolist()
    [4.0, 1.0, 1.0]
    """
    return np.maximum(fish.life.length_at_maturity / fish.length, 1)


_BRODZIAK = CurveModel(
    "brodziak",
    name="Brodziak et al. 2011",
    equation="target·lm/L below lm, the target above",
    references=("brodziak_2011",),
    rate=brodziak,
    relative=True,
    kinks=lambda life, p: [life.age_at(life.length_at_maturity)],
)


def crowded_juveniles(fish: ModelledFish, p: Parameters) -> Array:
    """Return length-inverse M (1/yr), plus the density-dependent mortality of juveniles.

    The second term is the density dependence of a Beverton–Holt recruitment curve. It is shared out in proportion
    to the length gained from l0 to lr (cm), and is 0 at other lengths. The idea is from Lorenzen (2005), and this
    form for von Bertalanffy growth is mtool's own derivation. The default lr is from Lorenzen (2022).

    m_inf is M∞, the M at linf (1/yr). h is the steepness of the recruitment curve, and eggs is the egg production
    as a share of that without fishing. These two have no unit, and together they give the strength c.

    Examples
    --------
    Here c = 11, so M = 0.1·150/10 + 11·0.2·140/(28 + 11·8).

    >>> fish = ModelledFish(Life(linf=150, k=0.2), np.array([10.0]), by_length=True)
    >>> crowded_juveniles(fish, {"m_inf": 0.1, "h": 0.75, "l0": 2, "lr": 30, "eggs": 1}).round(3).tolist()
    [4.155]
    """
    linf, k, length = fish.life["linf"], fish.life["k"], fish.length
    l0, lr, h = p["l0"], p["lr"], p["h"]
    if not l0 < lr < linf:
        raise InputError(f"needs l0 ({l0:g}) to be below lr ({lr:g}), and lr to be below linf ({linf:g})")
    c = p["eggs"] * (5 * h - 1) / (1 - h)
    crowding = c * k * (linf - length) / (lr - l0 + c * (length - l0))
    is_crowded = (length >= l0) & (length <= lr)
    return p["m_inf"] * linf / length + np.where(is_crowded, crowding, 0)


def _fifth_of_linf(life: Life, p: Parameters) -> float:
    return 0.2 * life["linf"]


_DENSITY_DEPENDENT = CurveModel(
    "density_dependent",
    name="Lorenzen with density-dependent juveniles",
    equation="M∞·linf/L + c·k·(linf − L)/(lr − l0 + c·(L − l0)) from l0 to lr, with c = eggs·(5h − 1)/(1 − h)",
    references=("lorenzen_2005", "lorenzen_2022"),
    rate=crowded_juveniles,
    parameters={
        "m_inf": Parameter("M at linf, M∞ (1/yr)", positive(100)),
        "h": Parameter("Steepness", Bounds(0.2, 1, open_high=True)),
        "l0": Parameter("Length at which density dependence starts (cm)", positive()),
        "lr": Parameter("Length at which it ends (cm)", positive(), _fifth_of_linf, "a fifth of linf"),
        "eggs": Parameter("Egg production, as a share of unfished", Bounds(0, 10), _always(1), "unfished"),
    },
    kinks=lambda life, p: [life.age_at(p["l0"]), life.age_at(p["lr"])],
    in_recruitment=True,
)


def _model_from_estimator(estimator: Estimator) -> CurveModel:
    """Return a curve that applies an estimator of the size family to the fish's size at each age.

    The equations and sources of these estimators are in `mtool_core.estimators.size`.
    Length is in cm, and wet and dry weight are in g.
    """

    def input_value(fish: ModelledFish, name: str) -> Array:
        if name == "length":
            return fish.length
        if name == "wet_weight":
            return fish.weight
        if name == "dry_weight":
            return estimator.dry_fraction * fish.weight
        return np.asarray(fish.life[name])

    def rate(fish: ModelledFish, p: Parameters) -> Array:
        return estimator.function(*(input_value(fish, name) for name in estimator.inputs))

    return CurveModel(estimator.id, estimator.name, estimator.equation, estimator.references, rate)


_SIZE_ESTIMATORS = [
    _model_from_estimator(estimator)
    for estimator in CATALOGUE.values()
    if estimator.family == "size" and estimator.id != "chen_watanabe"  # which has its own record below
]


# Maunder's models, in which M falls with size until maturity and then changes to an adult level.
# They share these parameters:
#
#     l50      length at 50% maturity (cm)
#     beta     slope of the maturity curve (1/cm), which is negative
#     l_mat    length at first maturity (cm)
#     m_juv    M of an immature fish of length l_mat (1/yr)
#     m_mat    M of mature fish (1/yr)
#     lambda   exponent of length (no unit)

_LOGIT_OF_95_PERCENT = math.log(19)


def _proportion_mature(fish: ModelledFish, p: Parameters) -> Array:
    """Return 1 / (1 + exp(beta·(L − l50)))."""
    return expit(-p["beta"] * (fish.length - p["l50"]))


def _default_l50(life: Life, p: Parameters) -> float:
    return life.length_at_maturity


def _default_beta(life: Life, p: Parameters) -> float:
    return -_LOGIT_OF_95_PERCENT / (0.2 * p["l50"])


def _default_l_mat(life: Life, p: Parameters) -> float:
    return p["l50"] + _LOGIT_OF_95_PERCENT / p["beta"]


def _default_m_juv(life: Life, p: Parameters) -> float:
    return _evaluate(size.lorenzen_1996, life.weight_at(p["l_mat"]))


def _maunder_parameters(exponent: float, default_m_mat: _Default, m_mat_origin: str) -> dict[str, Parameter]:
    return {
        "l50": Parameter("Length at 50% maturity (cm)", positive(), _default_l50, "lm"),
        "beta": Parameter(
            "Slope of the maturity curve (1/cm, negative)",
            bounds=Bounds(-1000, 0, open_high=True),
            default=_default_beta,
            origin="95% of fish are mature at 1.2 times the length at 50% maturity",
            assumed=True,
        ),
        "l_mat": Parameter(
            "Length at first maturity (cm)", positive(), _default_l_mat, "the length at 5% maturity"
        ),
        "m_juv": Parameter(
            "M at first maturity (1/yr)", positive(1000), _default_m_juv, "Lorenzen 1996 at that length"
        ),
        "m_mat": Parameter("M of mature fish (1/yr)", positive(1000), default_m_mat, m_mat_origin),
        "lambda": _length_exponent(exponent),
    }


def maunder_2011(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) as a juvenile term that falls at every length, plus a change at maturity.

    This is one of the two forms in Abstract 11 of Brodziak et al. (2011).
    A positive lambda makes M fall with length.

    Examples
    --------
    At l50, half of the fish are mature, so M = 0.4·20/40 + (0.6 − 0.4)/2.

    >>> fish = ModelledFish(Life(), np.array([40.0]), by_length=True)
    >>> p = {"l50": 40, "beta": -0.3, "l_mat": 20, "m_juv": 0.4, "m_mat": 0.6, "lambda": 1}
    >>> maunder_2011(fish, p).round(6).tolist()
    [0.3]
    """
    juvenile = p["m_juv"] * (p["l_mat"] / fish.length) ** p["lambda"]
    return juvenile + (p["m_mat"] - p["m_juv"]) * _proportion_mature(fish, p)


def _default_m_mat_2011(life: Life, p: Parameters) -> float:
    if "tm" in life:
        return _evaluate(maturity.jensen_tm, life["tm"])
    return _evaluate(growth.jensen_k_theory, life["k"])


_MAUNDER_2011 = CurveModel(
    "maunder_2011",
    name="Maunder 2011",
    equation="m_juv·(l_mat/L)^lambda + (m_mat − m_juv)/(1 + exp(beta·(L − l50)))",
    references=("brodziak_2011",),
    rate=maunder_2011,
    parameters=_maunder_parameters(1, _default_m_mat_2011, "Jensen 1996"),
    kinks=lambda life, p: [life.age_at(p["l50"])],
)


def maunder_2011_split(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) that falls with length up to l_mat, and then moves from m_juv to m_mat as the fish mature.

    This is the other form in Abstract 11 of Brodziak et al. (2011).

    Examples
    --------
    >>> fish = ModelledFish(Life(), np.array([10.0, 40]), by_length=True)
    >>> p = {"l50": 40, "beta": -0.3, "l_mat": 20, "m_juv": 0.4, "m_mat": 0.6, "lambda": 1}
    >>> maunder_2011_split(fish, p).round(6).tolist()
    [0.8, 0.5]
    """
    juvenile = p["m_juv"] * (p["l_mat"] / fish.length) ** p["lambda"]
    maturing = p["m_juv"] + (p["m_mat"] - p["m_juv"]) * _proportion_mature(fish, p)
    return np.where(fish.length < p["l_mat"], juvenile, maturing)


_MAUNDER_2011_SPLIT = CurveModel(
    "maunder_2011_split",
    name="Maunder 2011 (split)",
    equation="m_juv·(l_mat/L)^lambda below l_mat; above, m_juv + (m_mat − m_juv)/(1 + exp(beta·(L − l50)))",
    references=("brodziak_2011",),
    rate=maunder_2011_split,
    parameters=_MAUNDER_2011.parameters,
    kinks=lambda life, p: [life.age_at(p["l_mat"]), life.age_at(p["l50"])],
)


def maunder_2023(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) as the mean of juvenile and adult M, weighted by maturity (Maunder et al. 2023).

    J is the M of an immature fish of length L (1/yr). The ratio of lengths is the inverse of that in the
    2011 forms, so here a negative lambda makes M fall with length.

    Examples
    --------
    At l50, M is halfway between J = 0.2 and m_mat.

    >>> fish = ModelledFish(Life(), np.array([40.0]), by_length=True)
    >>> p = {"l50": 40, "beta": -0.3, "l_mat": 20, "m_juv": 0.4, "m_mat": 0.6, "lambda": -1}
    >>> maunder_2023(fish, p).round(6).tolist()
    [0.4]
    """
    juvenile = p["m_juv"] * (fish.length / p["l_mat"]) ** p["lambda"]
    return juvenile + (p["m_mat"] - juvenile) * _proportion_mature(fish, p)


def _default_m_mat_2023(life: Life, p: Parameters) -> float:
    if "tmax" in life:
        return _evaluate(longevity.hamel_cope_tmax, life["tmax"])
    return _evaluate(growth.then_growth, life["linf"], life["k"])


_MAUNDER_2023 = CurveModel(
    "maunder_2023",
    name="Maunder et al. 2023",
    equation="J + (m_mat − J)/(1 + exp(beta·(L − l50))), with J = m_juv·(L/l_mat)^lambda",
    references=("maunder_2023",),
    rate=maunder_2023,
    parameters=_maunder_parameters(
        -1.5, _default_m_mat_2023, "Hamel & Cope 2022, or Then et al. 2015 without tmax"
    ),
    kinks=lambda life, p: [life.age_at(p["l50"])],
)


# Models that are written in terms of age


def constant(fish: ModelledFish, p: Parameters) -> Array:
    """Return M/target, which is 1 at every age."""
    return np.ones_like(fish.x)


_CONSTANT = CurveModel(
    "constant", name="Constant", equation="the target", references=(), rate=constant, relative=True
)


def chen_watanabe(fish: ModelledFish, p: Parameters) -> Array:
    """Return the M (1/yr) of Chen & Watanabe (1989), as quoted by Maunder et al. (2023).

    M falls with age until the onset of senescence, and then rises. `onset`, `first_phase` and `senescent_phase`
    in `mtool_core.estimators.size` calculate the parts. If senescence is 0, the first phase is used at all ages.

    Examples
    --------
    >>> fish = ModelledFish(Life(k=0.2, t0=-0.5), np.array([0.5, 100]))
    >>> chen_watanabe(fish, {"senescence": 0}).round(3).tolist()
    [1.103, 0.2]
    """
    formula = size.chen_watanabe if p["senescence"] else size.first_phase
    return formula(fish.age, np.asarray(fish.life["k"]), np.asarray(fish.life["t0"]))


_CHEN_WATANABE = CurveModel(
    "chen_watanabe",
    name="Chen & Watanabe 1989",
    equation="k/(1 − exp(−k(a − t0))), then a rise from the onset of senescence",
    references=CATALOGUE["chen_watanabe"].references,
    rate=chen_watanabe,
    parameters={
        "senescence": Parameter("Senescence (1 on, 0 off)", Bounds(0, 1), _always(1), "as published")
    },
    kinks=lambda life, p: [_evaluate(size.onset, life["k"], life["t0"])],
    undefined="with senescence, its M rises to infinity at old ages. "
    "With its parameter “Senescence” set to 0, the curve has a value at those ages",
)

_JUVENILE_PARAMETERS = {
    "a1": Parameter("Juvenile M at age 0 (1/yr)", _NON_NEGATIVE),
    "b1": Parameter("Rate at which juvenile M falls (1/yr)", _NON_NEGATIVE),
}


def siler(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) as the sum of a juvenile, a constant and a senescent term.

    The model is from Siler (1979), as quoted by Maunder et al. (2023). The juvenile term starts at a1 and falls at
    the rate b1, a2 is constant, and the senescent term starts at a3 and rises at the rate b3. All are in 1/yr.

    Examples
    --------
    >>> fish = ModelledFish(Life(), np.array([0.0, 10]))
    >>> siler(fish, {"a1": 1, "b1": 2, "a2": 0.2, "a3": 0.01, "b3": 0.1}).round(3).tolist()
    [1.21, 0.227]
    """
    juvenile = p["a1"] * exp(-p["b1"] * fish.age)
    return juvenile + p["a2"] + senescence(fish, p)


_SILER = CurveModel(
    "siler",
    name="Siler 1979",
    equation="a1·exp(−b1·a) + a2 + a3·exp(b3·a)",
    references=("siler_1979", "maunder_2023"),
    rate=siler,
    parameters={
        **_JUVENILE_PARAMETERS,
        "a2": Parameter("Constant M (1/yr)", _NON_NEGATIVE),
        "a3": Parameter("Senescent M at age 0 (1/yr)", _NON_NEGATIVE),
        "b3": Parameter("Rate at which senescent M rises (1/yr)", _NON_NEGATIVE),
    },
)


def lehodey(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) as the sum of a juvenile term and a logistic term for old fish.

    The model is from Lehodey et al. (2008), as quoted by Maunder et al. (2023). The juvenile term starts at
    a1 (1/yr) and falls at the rate b1 (1/yr). With a negative slope b2 (1/yr), the second term rises to a2 (1/yr).
    It is half of a2 at the age a50 (yr).

    Examples
    --------
    >>> fish = ModelledFish(Life(), np.array([0.0, 10, 30]))
    >>> lehodey(fish, {"a1": 1, "b1": 2, "a2": 0.4, "b2": -1, "a50": 10}).round(3).tolist()
    [1.0, 0.2, 0.4]
    """
    juvenile = p["a1"] * exp(-p["b1"] * fish.age)
    old_age = p["a2"] * expit(-p["b2"] * (fish.age - p["a50"]))
    return juvenile + old_age


_LEHODEY = CurveModel(
    "lehodey",
    name="Lehodey et al. 2008",
    equation="a1·exp(−b1·a) + a2/(1 + exp(b2·(a − a50)))",
    references=("lehodey_2008", "maunder_2023"),
    rate=lehodey,
    parameters={
        **_JUVENILE_PARAMETERS,
        "a2": Parameter("M of old fish (1/yr)", _NON_NEGATIVE),
        "b2": Parameter("Slope (1/yr, negative for a rise)", Bounds(-1000, 1000)),
        "a50": Parameter("Age at half the M of old fish (yr)", _NON_NEGATIVE),
    },
    kinks=lambda life, p: [p["a50"]],
)


def caddy(fish: ModelledFish, p: Parameters) -> Array:
    """Return M (1/yr) that falls with the inverse of age: Caddy (1991), as quoted by Lorenzen (2022).

    A is the M that old fish approach (1/yr). B has no unit, and sets how much higher the M of young fish is.

    Examples
    --------
    >>> caddy(ModelledFish(Life(), np.array([1.0, 10])), {"A": 0.2, "B": 0.5}).round(6).tolist()
    [0.7, 0.25]
    """
    return p["A"] + p["B"] / fish.age


_CADDY = CurveModel(
    "caddy",
    name="Caddy 1991",
    equation="A + B/a",
    references=("caddy_1991", "lorenzen_2022"),
    rate=caddy,
    parameters={
        "A": Parameter("M of old fish (1/yr)", _NON_NEGATIVE),
        "B": Parameter("Juvenile coefficient", _NON_NEGATIVE),
    },
    undefined="its formula divides by the age",
)


# Every model by its id, in the order in which users see them.
MODELS: dict[str, CurveModel] = {
    model.id: model
    for model in (
        _LORENZEN,
        _LORENZEN_SS3,
        _GULLAND,
        _CONSTANT,
        *_SIZE_ESTIMATORS,
        _CHEN_WATANABE,
        _BRODZIAK,
        _MAUNDER_2011,
        _MAUNDER_2011_SPLIT,
        _MAUNDER_2023,
        _SILER,
        _LEHODEY,
        _CADDY,
        _DENSITY_DEPENDENT,
    )
}


def resolve(model: CurveModel, life: Life, typed: Parameters) -> Parameters:
    """Return the values of a model's parameters: those that the user typed, and defaults for the others.

    The parameters of an added term are left out, unless the user typed at least one of them.

    Examples
    --------
    >>> resolve(MODELS["lorenzen"], Life(), {})
    {'c': -1}
    """
    parameters = _parameters_in_use(model, typed)
    _refuse_missing(model, parameters, typed)
    values: Parameters = {}
    for name, parameter in parameters.items():
        if name in typed:
            values[name] = typed[name]
        elif parameter.default is not None:
            try:
                values[name] = parameter.default(life, values)
            except InputError as error:
                if parameter.default is _default_l50:
                    raise  # this parameter is lm, which the error already asks for
                raise InputError(f"{error.text}, or a value for “{parameter.label}”") from None
        if values[name] not in parameter.bounds:
            raise InputError(
                f"has {values[name]:g} for “{parameter.label}”, which must be {parameter.bounds}"
            )
    return values


def _parameters_in_use(model: CurveModel, typed: Parameters) -> dict[str, Parameter]:
    if any(parameter.optional and name in typed for name, parameter in model.parameters.items()):
        return model.parameters
    return {name: parameter for name, parameter in model.parameters.items() if not parameter.optional}


def _refuse_missing(model: CurveModel, parameters: dict[str, Parameter], typed: Parameters) -> None:
    missing = [
        name for name, parameter in parameters.items() if name not in typed and parameter.default is None
    ]
    if not missing:
        return
    labels = [f"“{parameters[name].label}”" for name in missing]
    if len(missing) == 1:
        text = f"needs a value for its parameter {labels[0]}"
    else:
        text = f"needs values for its parameters {join(labels)}"
    remedies = [
        Remedy(f"enter {label}", "params", key=f"{model.id}.{name}")
        for name, label in zip(missing, labels, strict=True)
    ]
    if all(parameters[name].optional for name in missing):
        text += ", because you gave another parameter of senescence"
    if model.id in FITTABLE:
        text += ". mtool can also estimate the parameters from another curve"
        remedies.append(Remedy("choose the curve to estimate them from", "fit_to"))
    raise InputError(text, *remedies)
