"""The choices that shape M at age."""

from dataclasses import dataclass

from mtool_core.base.errors import unknown
from mtool_core.base.parsing import Bounds
from mtool_core.base.settings import Choice, Flag, Many, Number, Span, Table, one_of, setting
from mtool_core.inputs.life_history import INPUTS
from mtool_core.schedules.models import MODELS

OWN = "own"  # the value of `fit_to` that means the user's own table of M at age
TIMINGS = {"start": "Start of the age", "mid": "Middle of the age", "mean": "Mean within the age class"}
_AGE = Number(INPUTS["age"].bounds)
_LENGTH = Number(INPUTS["length"].bounds)
_TARGET = Number(Bounds(1e-6, 1000))


def check_parameter(key: str) -> str:
    """Return a parameter's name in its correct case, or raise `InputError` if no model has it.

    A full name, such as `siler.a1`, is one model's parameter.
    A bare name, such as `a1`, is that of every chosen model that has it.
    """
    bare_names: list[str] = []
    full_names: list[str] = []
    for model in MODELS.values():
        bare_names.extend(model.parameters)
        full_names.extend(f"{model.id}.{name}" for name in model.parameters)
    known_names = [*dict.fromkeys(bare_names), *full_names]
    for name in known_names:
        if name.lower() == key.lower():
            return name
    raise unknown("parameter", key, known_names)


@dataclass(frozen=True)
class CurveChoices:
    """The user's choices for M at age. Each attribute is declared with its label, unit and help text."""

    model: tuple[str, ...] = setting(
        ("lorenzen",),
        Many(one_of("model", MODELS)),
        "Models",
        "The curves to draw. The first, or their mean, is the one that is exported.",
    )
    mean: bool = setting(
        False, Flag(), "Use their mean", "Average the chosen curves at each age, and export that."
    )
    ages: tuple[float, float] | None = setting(
        None, Span(_AGE), "Ages (yr)", "The first and last age, as in 1-28. By default 0 to tmax."
    )
    step: float | None = setting(
        None,
        Number(Bounds(0.001, 10)),
        "Step (yr)",
        "The width of an age class. By default 1, or about a month when tmax is below 1. M is always per year.",
    )
    timing: str = setting(
        "mid",
        Choice(TIMINGS),
        "Timing",
        "The point in each age class at which M is calculated. The NMT uses the start.",
    )
    axis: str = setting(
        "age", Choice({"age": "Age", "length": "Length"}), "Against", "Give M against age or length."
    )
    lengths: tuple[float, float] | None = setting(
        None,
        Span(_LENGTH),
        "Lengths (cm)",
        "The first and last length, as in 10-60. By default 10% to 98% of linf.",
    )
    scale_all: bool = setting(
        False,
        Flag(),
        "Scale every curve",
        "Some curves, such as Charnov's, predict their own level of M. Scale these to the target too.",
    )
    target_m: float | None = setting(
        None,
        _TARGET,
        "Target M (1/yr)",
        "The M to scale to. By default the prior's median, with a band from its interval.",
    )
    male_target_m: float | None = setting(
        None,
        _TARGET,
        "Target M of males (1/yr)",
        "By default, the target M that you entered for females. If there is none, the males' prior.",
    )
    scale_ages: tuple[float, float] | None = setting(
        None,
        Span(_AGE),
        "Scale over ages (yr)",
        "The ages over which the curve's mean equals the target. By default from maturity to tmax.",
    )
    scale_age: float | None = setting(
        None, _AGE, "Scale at one age (yr)", "The age at which the curve equals the target."
    )
    scale_length: float | None = setting(
        None, _LENGTH, "Scale at one length (cm)", "The length at which the curve equals the target."
    )
    params: dict[str, float] = setting(
        None,
        Number(),
        "Parameter",
        "A model's parameter, as c=-1.2 or siler.a1=0.8.",
        keys=check_parameter,
        flag="--param",
    )
    fit_to: str = setting(
        "",
        Choice(
            {"": "Nothing: use the parameters that I entered", OWN: "My own values"}
            | {model.id: model.name for model in MODELS.values()}
        ),
        "Fit Caddy and Siler to",
        "Another model's curve, or “own” for your own values. Typed parameters are held fixed.",
    )
    own_curve: str = setting("", Table(), "Your own M at age", "A table with columns age and m.")
    years: tuple[float, float] | None = setting(
        None,
        Span(Number(Bounds(0, 3000), whole=True)),
        "Years",
        "The first and last year of M by year and age, as in 1990-2024. By default those of the predator indices.",
    )
    predators: str = setting(
        "", Table(), "Predator indices", "A table with a column year and one column per predator."
    )
    predation: str = setting(
        "",
        Table(),
        "Predation per unit of index",
        "A table with a column age and the same predator columns: the M that one unit of index causes. "
        "Ages that are not listed have no predation.",
    )
    events: str = setting(
        "",
        Table(),
        "Episodic events",
        "A table with columns year and m, and optionally first age and last age. "
        "It gives extra M in some years, such as from a red tide.",
    )
    min_length: float | None = setting(
        None,
        _LENGTH,
        "Smallest length (cm)",
        "Smaller fish get the M of this length. This avoids a very high M at the youngest ages when t0 is near or above 0.",
    )
