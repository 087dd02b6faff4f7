"""From a table of fish to the stock's inputs."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import streamlit as st

from mtool_core.analysis.from_specimens import with_fits
from mtool_core.base.errors import join
from mtool_core.inputs.life_history import INPUTS
from mtool_core.specimens.choices import SpecimenChoices
from mtool_core.specimens.examples import simulated
from mtool_core.specimens.fish import Specimens, read_fish
from mtool_core.specimens.fitting import fit_fish
from mtool_core.specimens.longevity import CAUTION
from mtool_core.specimens.record import Fits
from mtool_core.specimens.topics import TITLES
from mtool_core.tables.io.writing import to_csv
from mtool_core.tables.samples.kinds import SPECIMENS, TableKind
from mtool_core.tables.samples.planning import SamplePlan
from mtool_ui.app import state, widgets
from mtool_ui.app.widgets.own_table import SampleUpload, how_read
from mtool_ui.app.widgets.upload import TABLE_TYPES
from mtool_ui.figures.specimens import MOST_DRAWN, specimen_figures
from mtool_ui.paths import PAGES
from mtool_ui.wording import specimens

SLOT = "specimens"


@dataclass
class _Specimens(SampleUpload):
    choices: SpecimenChoices = field(default_factory=SpecimenChoices)
    fish: Specimens | None = None
    fits: Fits | None = None

    @property
    def kind(self) -> TableKind:
        return SPECIMENS

    def changed(self) -> None:
        super().changed()
        self.fish = self.fits = None

    def messages(self) -> Sequence[str]:
        return self.fits.warnings if self.fits else []

    def finish(self) -> None:
        if isinstance(self.plan, SamplePlan):
            self.fish = read_fish(self.plan, self.choices)
            self.fits = fit_fish(self.fish, self.choices, self.name)


def load(name: str, content: str | bytes) -> None:
    """Put a table of fish in use."""
    st.session_state[SLOT] = _Specimens(SLOT, name, content)
    state.name_action(f"loading {name}")


def _load_file() -> None:
    file = st.session_state["file:specimens"]
    if file:
        load(file.name, file.getvalue())


def _current() -> _Specimens | None:
    """The session's fish, fitted with the present choices."""
    upload: _Specimens | None = st.session_state.get(SLOT)
    if upload:
        choices = replace(state.analysis().specimens, fits=None, fitted_cv=False)
        if upload.choices != choices:
            upload.choices = choices
            upload.changed()
        with st.spinner("Fitting…"):
            upload.read()
    return upload


def data() -> None:
    """The controls for the table of fish, and for how it is fitted."""
    st.file_uploader("A table with a row per fish", TABLE_TYPES, key="file:specimens", on_change=_load_file)
    with widgets.section("Or paste its cells", "paste fish") as fold:
        if fold.open:
            st.text_area(
                "Cells, with their headers",
                key="paste:specimens",
                on_change=lambda: load("the cells", st.session_state["paste:specimens"]),
            )
    st.button("Load simulated fish", on_click=lambda: load("the simulated fish", to_csv(simulated())))
    upload = _current()
    if not upload:
        return
    with st.container():
        how_read(upload)
    _choices(upload)


def _choices(upload: _Specimens) -> None:
    """The settings for fitting. Some are shown only if these fish need them, or if they already have a value."""
    unread = upload.fish.unread if upload.fish else {}
    chosen = state.fields()
    widgets.setting("by_sex")
    for column, name in (("mature", "mature_from"), ("female", "female_code")):
        if column in unread or name in chosen:
            widgets.setting(name)
    if "mature_from" in chosen or "unknown_stages" in chosen:
        widgets.setting("unknown_stages")
    widgets.setting("tmax_rule")
    groups = upload.fits.groups if upload.fits else []
    has_withheld_fit = any(relation.withheld for group in groups for relation in group.relations.values())
    if "confirm_tmax" in chosen or has_withheld_fit:
        widgets.setting("confirm_tmax")
    widgets.setting("fix_t0", placeholder="Fitted")
    widgets.setting("log_lengths")
    widgets.setting("fitted_cv")


def results() -> None:
    """The fits to the session's fish or, without any, those that the analysis has kept."""
    upload, kept = st.session_state.get(SLOT), state.analysis().specimens.fits
    if upload:
        if upload.fits and upload.fish:
            _offers(upload.fits, upload.fish)
            _show(upload.fits, upload.fish)
    elif kept:
        st.info(
            widgets.plain(
                f"These fits to {kept.source or 'specimens'} are kept with the analysis. "
                "The data of the individual fish are not saved. Load them again to change a fit."
            )
        )
        _show(kept, None)
    else:
        st.info(
            "Choose a file with any of the columns age, length, weight, sex and maturity. "
            "Missing values are allowed, and units in "
            "the headers are converted. Maturity may be 0 and 1, yes and no, or stages."
        )


def _offers(fits: Fits, fish: Specimens) -> None:
    """The buttons that carry the fits on to other pages."""
    if not fits.of_the_stock:
        st.info("These are several species or stocks. To use the fits for one of them, read only its rows.")
        return
    filled = with_fits(state.fields(), fits, digits=4)
    changes = dict.fromkeys(state.fields().keys() - filled.keys(), "") | filled
    catch_table = fish.catch_table()
    with st.container(horizontal=True):
        if st.button("Use these values", type="primary", help="Fill the stock's inputs, and show its prior."):
            state.update(changes, "using the fitted values")
            st.switch_page(PAGES / "estimate.py")
        if catch_table and st.button("Fit a catch curve to these ages"):
            catch_curve = {"catch_table": catch_table, "first_age": "", "last_age": "", "view.direct": ""}
            state.update(catch_curve, "the catch curve of these fish")
            st.switch_page(PAGES / "direct.py")
    _what_the_stock_keeps(fits)


def _what_the_stock_keeps(fits: Fits) -> None:
    """Name the inputs that these fits would leave in place, as they may belong to another stock."""
    result = state.sexes()[0]
    fitted = {*result.fitted, *(name for group in fits.of_the_stock for name in group.inputs)}
    called = result.analysis.taxon.species or result.analysis.name
    kept = [f"name ({called})"] if called else []
    kept += [INPUTS[name].spelt_out for name in result.stock.values if name not in fitted]
    if kept:
        text = f"The stock keeps its {join(kept)}. If these fish are of another stock, first click Clear on the Estimate page."
        st.caption(widgets.plain(text))


def _show(fits: Fits, fish: Specimens | None) -> None:
    with st.container(gap="xsmall"):
        widgets.messages(fits.warnings)
    widgets.table(specimens.value_rows(fits.groups))
    ages = specimens.tmax_rows(fits.of_the_stock)
    if ages:
        widgets.subheading("Which maximum age?")
        widgets.table(ages)
        st.caption(CAUTION)
    figures = list(specimen_figures(fits, fish).items())
    for start in range(0, len(figures), 2):
        for place, (topic, figure) in zip(st.columns(2), figures[start : start + 2], strict=False):
            with place:
                widgets.subheading(TITLES[topic])
                widgets.chart(figure, topic)
                if topic == "growth":
                    st.caption("If the fish to be aged were picked by length, this fit is biased.")
                if topic == "sex_ratio":
                    st.caption(specimens.sex_ratio(fits, state.sexes() if state.sexes()[0].fitted else ()))
    if fish and len(fish) > MOST_DRAWN:
        st.caption(f"Every fish is in the fits, but a chart draws at most {MOST_DRAWN:,} for each curve.")
    widgets.download("Download the fits", "fits.json", lambda: json.dumps(fits.to_dict(), indent=2))
