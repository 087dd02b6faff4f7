"""Priors and estimates for many stocks, by the same code as for one."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.options import build_analysis
from mtool_core.analysis.record import Analysis
from mtool_core.base.arrays import Array, Mask
from mtool_core.base.equality import by_value
from mtool_core.base.errors import unknown
from mtool_core.base.notices import Level, Notice, noticed, ranked
from mtool_core.base.parsing import is_absent
from mtool_core.base.printing import printed
from mtool_core.base.settings import settings_of
from mtool_core.compat.defaults import LEGACY, RELEASES, prior_choices
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, evaluate, possible_ids
from mtool_core.inputs.block import Block, Note
from mtool_core.inputs.checks import unusual
from mtool_core.inputs.completion import complete
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, term_of
from mtool_core.inputs.stock import values_text
from mtool_core.priors.caveats import animal_rule, said_once
from mtool_core.priors.choices import PriorChoices
from mtool_core.priors.combination import (
    LOGNORMAL_TOLERANCE,
    NAME_BASED,
    Combination,
    combine,
    may_use_fishlife,
    misfit_note,
    rests_on_a_name,
)
from mtool_core.priors.named import full_name, name_for_animal
from mtool_core.priors.prior import SUMMARY, choice_warnings, longevity_rule
from mtool_core.priors.rules import Longevity
from mtool_core.sources import fishlife, names
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns.plan import options_of
from mtool_core.tables.io.loading import grid_of
from mtool_core.tables.io.writing import Columns, columns_of, to_csv, to_xlsx
from mtool_core.tables.stocks.layouts import TableOptions, holds_stocks, plan_table
from mtool_core.tables.stocks.reading import StockTable, read_stocks

if TYPE_CHECKING:
    import pandas as pd


@by_value
@dataclass(frozen=True)
class Batch:
    """One entry per stock, in the order of the table. NaN is no value."""

    stocks: StockTable
    summary: dict[str, Array]
    estimates: dict[str, Array]  # the geometric mean where parameter sets give several
    notes: list[str]
    warnings: list[Notice]
    notices: dict[int, list[Notice]] = field(default_factory=dict)  # the records behind `notes`
    name: str = ""  # of the prior
    rests_on: list[str] = field(default_factory=list)  # the families that have weight
    prior_names: dict[int, str] = field(
        default_factory=dict
    )  # of the stocks that have their animal's own formula

    def __len__(self) -> int:
        return len(self.stocks)

    def __repr__(self) -> str:
        title = f"Prior: {self.name}, for {np.isfinite(self.summary['median']).sum():,} of {len(self):,} stocks (M per year)"
        figures = {name: self.summary[name].tolist() for name in ("median", "q025", "q975", "sd_log")}
        table = {"stock": self.stocks.names, **figures, "rests_on": self.rests_on}
        noted = sum(map(bool, self.notes))
        remark = (
            f"There are notes on {noted:,} of these stocks: see .notes, or .to_pandas()." if noted else ""
        )
        return printed(title, table, self.messages, remark)

    @property
    def messages(self) -> list[Notice]:
        """All that there is to say about the table as a whole, the most serious first."""
        return ranked([*noticed("reading", "", self.stocks.messages), *self.warnings, *self.overview()])

    def columns(self) -> Columns:
        stocks = self.stocks
        table: dict[str, Any] = {"stock": stocks.names, **self.summary, "notes": self.notes}
        for name in TAXONOMY:
            if any(values := [getattr(taxon, name) for taxon in stocks.taxa]):
                table[name] = values
        table |= {name: self._as_read(name) for name in stocks.values} | self.estimates
        if len(stocks.plan.stock_columns) > 1:  # so that results can be joined back to the table
            for column in stocks.plan.stock_columns:
                table.setdefault(column.label, [column.cells[row] for row in stocks.rows])
        if self.rests_on:
            priors = [self.name if families else "" for families in self.rests_on]
            for at, name in self.prior_names.items():
                priors[at] = name
            table.setdefault("prior", priors)
            table.setdefault("rests_on", self.rests_on)
        return table

    def _as_read(self, name: str) -> Any:
        lists = {at: given[name] for at, given in self.stocks.several.items() if name in given}
        if not lists:
            return self.stocks.values[name]
        cells = self.stocks.values[name].tolist()
        for at, values in lists.items():
            cells[at] = values_text(values)
        return cells

    def relative_to_mean(self, positions: list[int]) -> dict[str, Array]:
        """Each method's M as a percentage of the stock's mean over methods (Silva et al. 2021, Table 4)."""
        used = {key: m[positions] for key, m in self.estimates.items() if not np.isnan(m[positions]).all()}
        table = np.array(list(used.values())).reshape(len(used), len(positions))
        mean = np.nansum(table, axis=0) / np.maximum(np.isfinite(table).sum(axis=0), 1)
        return {key: 100 * m / np.where(mean > 0, mean, np.nan) for key, m in used.items()}

    def overview(self) -> list[Notice]:
        """How many stocks lost a value, have no prior, or have another warning."""
        without_prior = set(np.flatnonzero(np.isnan(self.summary["median"])).tolist())
        warned = {at for at, said in self.notices.items() if any(one.level != "note" for one in said)}
        counts: list[tuple[str, int, Level]] = [
            ("A value could not be used for", len(self.stocks.notes), "warning"),
            ("There is no prior for", len(without_prior), "warning"),
            (
                "The prior has a warning for",
                len(warned - without_prior - self.stocks.notes.keys()),
                "warning",
            ),
            ("A range, or a value with its error, was read for", len(self.stocks.remarks), "note"),
        ]
        return [
            Notice("reading", "", f"{text} {count:,} of {len(self):,} stocks; see the notes.", level=level)
            for text, count, level in counts
            if count
        ]

    def readings(self) -> list[dict[str, str]]:
        """How each column of the table was read."""
        return self.stocks.plan.readings()

    def analysis(self, at: int, base: Analysis) -> Analysis:
        """One stock on its own, with the prior choices of `base`."""
        stocks = self.stocks
        taxon = stocks.taxa[at] if stocks.taxa else Taxon()
        return Analysis(
            stocks.stock(at),
            None,
            replace(taxon, animal=""),
            base.prior,
            name=stocks.names[at][:200],
            derive=base.derive,
            borrow=base.borrow,
            animal=taxon.animal or base.animal,
        )

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.columns())

    def to_csv(self) -> str:
        return to_csv(self.columns())

    def to_xlsx(self) -> bytes:
        messages = {
            "message": [one.text for one in self.messages],
            "level": [one.level for one in self.messages],
        }
        return to_xlsx(
            {"Stocks": self.columns(), "Columns": columns_of(self.readings()), "Messages": messages}
        )


def read_batch(source: Any, **options: Any) -> Batch:
    """Priors for every stock in a table: a path, a file's content, text, a data frame or a mapping.

    Options are `sheet`, `encoding`, the fields of `TableOptions`, the prior's choices, `derive`, `borrow` and `animal`.
    """
    of_table = [item.name for item in fields(TableOptions)]
    known = ["sheet", "encoding", *of_table, *settings_of(PriorChoices), "derive", "borrow", "animal"]
    known.append(LEGACY.name)
    for name in options:
        if name not in known:
            raise unknown("option", name, known)
    options = {name: value for name, value in options.items() if not is_absent(value)}
    sheet, encoding = str(options.pop("sheet", "")), options.pop("encoding", "")
    table = {name: options.pop(name) for name in of_table if name in options}
    analysis = build_analysis(options)
    stocks = read_stocks(plan_table(grid_of(source, sheet, encoding, holds_stocks), options_of(table)))
    return run_batch(stocks, analysis.prior, analysis.derive, analysis.borrow, animal=analysis.animal)


def run_batch(
    stocks: StockTable,
    choices: PriorChoices,
    derive: bool = False,
    borrow: bool = False,
    progress: Callable[[float], object] | None = None,
    animal: str = "",
) -> Batch:
    choices = prior_choices(choices)
    ignore_common_names = RELEASES[choices.defaults].ignore_common_names
    prior_names: dict[int, str] = {}
    summary = {name: np.full(len(stocks), np.nan) for name in SUMMARY}
    estimates = {key: np.full(len(stocks), np.nan) for key in CATALOGUE}
    notes = {at: noticed("reading", "", texts, "warning") for at, texts in stocks.notes.items()}
    rests_on = np.full(len(stocks), "", object)
    for at, texts in stocks.remarks.items():
        notes.setdefault(at, []).extend(noticed("reading", "", texts))
    done, names_matter, any_by_name = 0, False, False
    for where, block in stocks.blocks():
        found = complete(block, derive, borrow, animal, ignore_common_names) + unusual(block)
        named = may_use_fishlife(block, choices)
        names_matter |= bool(named.any())
        combination = combine(block, choices)
        by_name = _resting_on_names(block, combination, named)
        any_by_name |= bool(by_name)
        found += _block_notes(block, named, by_name)
        for name, values in combination.priors.summary().items():
            if name in summary:
                summary[name][where] = np.where(combination.found, values, np.nan)
        rests_on[where] = combination.rests_on(block)
        for at, rule in _own_longevity_rules(block, combination, choices).items():
            prior_names[where[at]] = name_for_animal(choices, block.animal(at), rule)
            found.append((at, Notice.note("placed", "animal", animal_rule(block.animal(at), rule))))
        gap = combination.priors.lognormal_gap()
        found += combination.notes + [
            (at, misfit_note(gap[at])) for at in np.flatnonzero(gap > LOGNORMAL_TOLERANCE).tolist()
        ]
        found += [(at, _no_prior(block, at, choices)) for at in np.flatnonzero(~combination.found).tolist()]
        evaluation = evaluate(
            block, [key for key in possible_ids(block) if key in CATALOGUE or key == FISHLIFE]
        )
        for key, m in zip(evaluation.ids, evaluation.m.swapaxes(0, 1), strict=True):
            if key not in estimates:
                estimates[key] = np.full(len(stocks), np.nan)
            estimates[key][where] = _over_sets(m)
        for at, text in found:
            notes.setdefault(where[at], []).append(text)
        done += len(where)
        if progress:
            progress(done / len(stocks))
    warnings = choice_warnings(choices)
    if any(stocks.taxa) and names_matter and (problem := fishlife.problem()):
        warnings.append(Notice("taxon", "species", problem, level="warning" if any_by_name else "note"))
    notes = {at: ranked(said_once(texts)) for at, texts in notes.items()}
    joined = [" ".join(dict.fromkeys(notes.get(at, ()))) for at in range(len(stocks))]
    return Batch(
        stocks,
        summary,
        estimates,
        joined,
        warnings,
        notes,
        full_name(choices),
        rests_on.tolist(),
        prior_names,
    )


def _own_longevity_rules(
    block: Block, combination: Combination, choices: PriorChoices
) -> dict[int, Longevity]:
    """The stocks whose prior uses the longevity formula and SD of another kind of animal."""
    rules = {}
    for at, animal in enumerate(block.animals):
        if animal in choices.rules.longevity_by_animal:
            with_weight = list(compress(combination.ids, combination.share[at].any(axis=1)))
            if rule := longevity_rule(choices, animal, with_weight):
                rules[at] = rule
    return rules


def _no_prior(block: Block, at: int, choices: PriorChoices) -> Notice:
    text = "No prior: this stock has no tmax, k, maturity or other input that gives M."
    if choices.method != "pooled":
        text = f"No prior: this stock lacks the inputs of “{full_name(choices)}”. The recommended prior needs fewer inputs."
    if block.taxa and block.taxa[at].species and not names.placed(block.taxa[at]):
        close = names.misspelt(block.taxa[at].species)
        text += (
            f" Did you mean {close[0].species}?"
            if close
            else " mtool does not know its name as that of a fish."
        )
    return Notice("weak", "", text)


def _over_sets(m: Array) -> Array:
    if m.shape[1] == 1:
        return m[:, 0]
    largest = np.fmax.reduce(m, axis=1)  # dividing by it keeps a value that all sets share exact
    return largest * np.exp(
        np.nansum(np.log(m / largest[:, None]), axis=1) / np.maximum(np.isfinite(m).sum(axis=1), 1)
    )


def _resting_on_names(block: Block, combination: Combination, named: Mask) -> set[int]:
    """Among the `named` stocks, those whose name is the main evidence for their prior."""
    if not block.taxa:
        return set()
    return set(np.flatnonzero(named & rests_on_a_name(block, combination.with_weight(NAME_BASED))).tolist())


def _block_notes(block: Block, named: Mask, by_name: set[int]) -> list[Note]:
    notes = []
    for at, match in enumerate(block.fishlife):
        if named[at] and block.taxa[at] and (text := fishlife.describe(block.taxa[at], match)):
            notes.append((at, Notice("taxon", "species", text, level="warning" if at in by_name else "note")))
    if block.shape[1] > 1:
        text = f"{block.shape[1]} parameter sets were used for this prior. Each estimator's column is their geometric mean."
        notes += [(at, Notice.note("reading", "", text)) for at in range(block.shape[0])]
    for name in INPUTS:
        for origin, masks in (("derived", block.derived), ("borrowed from FishLife", block.borrowed)):
            if name in masks:
                values = block.values[name]
                for at in np.flatnonzero(masks[name].any(axis=1)).tolist():
                    text = f"The value of {term_of(name)}, {values[at, masks[name][at].argmax()]:.4g}, is {origin}."
                    notes.append((at, Notice.note("filled", name, text)))
    return notes


def template() -> Columns:
    """A table to fill in, with one published stock as a guide (gopher rockfish, Cope & Hamel 2022)."""
    example = EXAMPLES["gopher"]
    table: dict[str, list[Any]] = {"stock": [example.name], "species": [""]}
    for name, item in INPUTS.items():
        table[f"{name} ({item.unit})" if item.unit else name] = [example.inputs.get(name)]
    return table
