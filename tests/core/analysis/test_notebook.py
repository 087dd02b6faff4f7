"""The library as a notebook uses it. Expected: the same calls with plain values."""

import inspect
import pickle
from copy import deepcopy

import numpy as np
import pandas as pd
import pytest

import mtool_core as mt
from mtool_core.analysis.saved import save_analysis
from mtool_core.direct.examples import EXAMPLES
from mtool_core.specimens.examples import simulated

from support.ss3 import EXAMPLE

STOCK = {"linf": 30.6, "k": 0.1, "t0": -2.89, "tm": 9}
UPDATE = EXAMPLES["profile"].fields | {"update_with": "profile"}
# Each makes a result from a maximum age, or from something else that the age stands for.
MAKERS = {
    "estimates": lambda tmax: mt.estimate(tmax=tmax, **STOCK),
    "prior": lambda tmax: mt.prior(tmax=tmax, **STOCK, preset="nmt"),
    "named": lambda tmax: mt.prior(lmax=tmax, species="Gadus morhua"),
    "posterior": lambda tmax: mt.prior(tmax=tmax, **UPDATE),
    "curve": lambda tmax: mt.curve(tmax=tmax, **STOCK, model="lorenzen,chen_watanabe"),
    "results": lambda tmax: mt.analyse(tmax=tmax, male={"tmax": 20}),
    "analysis": lambda tmax: mt.analyse(tmax=tmax)[0].analysis,
    "batch": lambda tmax: mt.batch_priors({"stock": ["a", "b"], "tmax": [tmax, None]}),
    "fits": lambda tmax: mt.fit(simulated(), fix_t0=-1 / tmax),
    "written": lambda tmax: mt.write_ss3(EXAMPLE, tmax=tmax),
}


@pytest.mark.parametrize("missing", [np.nan, pd.NA, np.float32("nan")])
def test_a_row_with_gaps_gives_a_prior(missing):
    row = pd.Series({"tmax": missing, "k": 0.2, "species": missing, "tm": [3, missing]})
    assert mt.prior(**row).median == mt.prior(k=0.2, tm="3; NA").median


def test_help_lists_the_keywords_with_their_units():
    assert {"tmax", "method", "known_f"} <= inspect.signature(mt.prior).parameters.keys()
    assert "Maximum age (yr)" in mt.prior.__doc__ and "Target M (1/yr)" in mt.curve.__doc__


def test_estimates_hold_their_ids():
    estimates = mt.estimate(tmax=9)
    assert ["then_nls" in estimates, estimates["then_nls"] in estimates, "then_k" in estimates] == [
        True,
        True,
        False,
    ]


def test_a_changed_fit_does_not_change_the_next():
    def fit():
        return mt.analyse(**EXAMPLES["catch_curve"].fields)[0].fit("catch_curve")

    first = fit()
    catch, count = first.points[1].tolist(), len(first.estimates)
    first.points[1][:] = 0
    first.estimates.clear()
    assert (fit().points[1].tolist(), len(fit().estimates)) == (catch, count)


def test_a_saved_analysis_opens():
    (result,) = mt.analyse(tmax=27)
    assert mt.open_analysis(save_analysis(result.analysis).encode()) == result.analysis


def test_and_so_does_its_path(tmp_path):
    (path := tmp_path / "saved.json").write_text(
        save_analysis(mt.analyse(tmax=27)[0].analysis), encoding="utf-8"
    )
    assert mt.prior(path).median == pytest.approx(5.4 / 27)
    assert mt.analyse(str(path), tmax=54)[0].prior.median == pytest.approx(0.1)


@pytest.mark.parametrize("name", MAKERS)
def test_results_compare_and_pickle_by_value(name):
    one = MAKERS[name](28)
    assert one == MAKERS[name](28) == pickle.loads(pickle.dumps(one))
    assert one != MAKERS[name](29) and one != 28


@pytest.mark.parametrize("method", EXAMPLES)
def test_a_result_pickles_with_all_that_it_has_computed(method):
    (result,) = mt.analyse(
        **{"tmax": 20} | EXAMPLES[method].fields | {"update_with": method, "known_f": 0.05}
    )
    final, fit = result.final, result.fit(method)
    again, fit_again = pickle.loads(pickle.dumps((result, fit)))
    assert (again, again.final, fit_again) == (result, final, fit)
    at = np.array([0.1, 0.3])
    assert again.direct[0].log_likelihood(at).tolist() == result.direct[0].log_likelihood(at).tolist()


def wreck(thing, seen):
    """Overwrite every array and empty every list and mapping that can be reached from `thing`."""
    if id(thing) in seen or isinstance(thing, str | type):
        return
    seen[id(thing)] = thing
    if isinstance(thing, np.ndarray):
        if thing.flags.writeable:
            thing[...] = 0
    elif isinstance(thing, dict | list | tuple):
        for item in list(thing.values() if isinstance(thing, dict) else thing):
            wreck(item, seen)
        if not isinstance(thing, tuple):
            thing.clear()
    elif type(thing).__module__.startswith("mtool_core") and hasattr(thing, "__dict__"):
        wreck(list(vars(thing).values()), seen)


@pytest.mark.parametrize("name", MAKERS)
def test_no_change_to_a_result_reaches_the_next(name):
    first = MAKERS[name](28)
    before = deepcopy(first)
    wreck(first, {})
    assert first != before and MAKERS[name](28) == before


def test_results_print_their_figures_and_warnings():
    """Expected: 5.4/27, and its interval at exp(±1.96 × 0.31)."""
    assert repr(mt.prior(tmax=27)).splitlines() == [
        "Prior: Recommended (5.4/tmax), M per year",
        "  median  q025   q975   mean   mu_log  sd_log",
        "  0.200   0.109  0.367  0.210  -1.61   0.310",
        "This prior is based on maximum age.",
    ]
    assert "Warning: linf" in str(mt.prior(tmax=27, linf=640))
    assert "no prior" in repr(mt.analyse(t0=0)) and "\nMales: " in repr(MAKERS["results"](28))
    for make in MAKERS.values():
        text = repr(make(28))
        assert "array(" not in text and " at 0x" not in text and len(text.splitlines()) < 70


@pytest.mark.parametrize("ages", [range(0, 21, 5), np.arange(0, 21, 5), [0, 5, 10, 15, 20]])
def test_a_step_picks_ages_from_the_same_curve(ages):
    some, whole = (mt.curve(tmax=28, **STOCK, ages=given) for given in (ages, (0, 20)))
    assert some.x.tolist() == [0, 5, 10, 15, 20] and some.m == pytest.approx(whole.m[::5])


def test_and_lengths():
    """Expected: Lorenzen's M is inverse to length."""
    found = mt.curve(tmax=28, **STOCK, axis="length", lengths=range(4, 29, 8))
    assert found.x.tolist() == [4, 12, 20, 28] and found.m * found.x == pytest.approx(found.m[0] * 4)


@pytest.mark.parametrize(
    "call, advice",
    [
        (lambda: mt.prior(max_age=28), "Did you mean tmax?"),
        (lambda: mt.prior(K=0.1), "Did you mean k?"),
        (lambda: mt.prior(tmax=9, stock="Cod"), 'To give the name of the stock, use "name".'),
        (lambda: mt.prior(28), "as in prior(tmax=28)"),
        (lambda: mt.prior(pd.Series({"tmax": 28})), "write prior(**row)"),
        (lambda: mt.prior(tmax={3: 4}), "must be a number or a list"),
        (lambda: mt.prior(tmax=b"28"), "must be a number or a list"),
        (lambda: mt.prior(tmax=9, species=["cod", "hake"]), "use batch_priors"),
        (lambda: mt.prior(tmax=9, cv=0.2), "as in cv={'k': 0.2}"),
        (lambda: mt.prior(tmax=9, user_m={"a": (1, 2, 3)}), "M alone, or the pair (M, SD)"),
        (lambda: mt.analyse(tmax=9, male=24), "as in male={'tmax': 24}"),
        (lambda: mt.analyse(tmax=9, ages=range(0, 9, 2)), "has a step of 2"),
        (lambda: mt.curve(tmax=28, **STOCK, ages=[3, 2, 1]), "must be in increasing order"),
        (lambda: mt.analyse(tmax=9)[0].named_prior("nm"), "Choose from recommended"),
        (lambda: mt.open_analysis(1), "path of a file"),
        (lambda: mt.batch_priors({"tmax": [3]}, columns=3), "as in columns="),
        (lambda: mt.batch_priors({"tmax": [3]}, header_row="x"), "a row's number"),
    ],
)
def test_a_wrong_keyword_or_type_gets_advice(call, advice):
    with pytest.raises(mt.InputError) as refused:
        call()
    assert advice in str(refused.value)


def test_gaps_are_missing_in_every_kind_of_keyword():
    gaps = {
        "user_m": [np.nan],
        "derive": np.nan,
        "sd": pd.NA,
        "k": np.ma.masked,
        "weights": {"then_nls": np.nan},
    }
    assert mt.prior(tmax=np.array(27.0), **gaps) == mt.prior(tmax=27)
    assert mt.batch_priors({"tmax": [9]}, length_unit=np.nan) == mt.batch_priors({"tmax": [9]})


@pytest.mark.parametrize("two_sexes", ["0", "no", False])
def test_new_males_take_the_females_inputs_however_two_sexes_was_turned_off(two_sexes):
    _, male = mt.analyse(tmax=27, two_sexes=two_sexes, male={"k": 0.2})
    assert male.prior.median == pytest.approx(5.4 / 27)
