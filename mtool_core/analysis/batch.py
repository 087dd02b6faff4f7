"""Priors and estimates for many stocks, by the same code as for one."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from mtool_core.analysis.examples import EXAMPLES
from mtool_core.analysis.options import build_analysis
from mtool_core.analysis.record import SHORT_TEXT, Analysis
from mtool_core.base.arrays import Array, Mask
from mtool_core.base.equality import by_value
from mtool_core.base.errors import InputError, counted, first_few, join, quote, unknown
from mtool_core.base.notices import Level, Notice, noticed, ranked
from mtool_core.base.parsing import is_absent
from mtool_core.base.printing import printed
from mtool_core.base.remedies import Remedy
from mtool_core.base.settings import settings_of
from mtool_core.compat.defaults import LEGACY, RELEASES, prior_choices
from mtool_core.estimators import CATALOGUE
from mtool_core.estimators.evaluation import FISHLIFE, evaluate, possible_ids
from mtool_core.inputs.block import Block, Note, first_sets
from mtool_core.inputs.checks import unusual
from mtool_core.inputs.completion import complete
from mtool_core.inputs.life_history import INPUTS, TAXONOMY, term_of
from mtool_core.inputs.stock import values_text
from mtool_core.priors.caveats import SUBJECTS, animal_rule, said_once
from mtool_core.priors.choice_messages import choice_warnings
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
from mtool_core.priors.prior import SUMMARY, longevity_rule
from mtool_core.priors.rules import Longevity
from mtool_core.priors.weighting import members
from mtool_core.sources import fishlife, names
from mtool_core.sources.taxon import Taxon
from mtool_core.tables.columns.plan import options_of
from mtool_core.tables.io.grid import grid_of
from mtool_core.tables.io.writing import Columns, columns_of, to_csv, to_xlsx
from mtool_core.tables.stocks.layouts import TableOptions, holds_stocks
from mtool_core.tables.stocks.reading import StockTable, stocks_in
from mtool_core.tables.stocks.validation import NAME_A_COLUMN, USE_THE_TEMPLATE

if TYPE_CHECKING:
    import pandas as pd

_NAME_ALONE = "name, by regression"  # as `Combination.rests_on` words it
_ONLY_A_NAME_IS_LEFT = Notice(
    "weak",
    "",
    "No prior: the numbers given for this stock cannot be used. The other messages for this stock say what to correct. "
    "If you delete these numbers instead, mtool gives a rough prior from the scientific name.",
)


@by_value
@dataclass(frozen=True)
class Batch:
    """The priors and estimates for a table of stocks. `batch_priors` returns one.

    Each array and list has one entry per stock, in the order of the table. NaN means that there is no value.
    A stock's position counts from 0.

    Attributes
    ----------
    stocks : StockTable
        The table as it was read. `stocks.names` has the stocks' names, and `stocks.values` their inputs.
    summary : dict of arrays
        Each stock's prior. "median", "mean", "q025" and "q975" are M (1/yr), and the last two are the ends of
        its 95% interval. "mu_log" and "sd_log" are the mean and SD of ln M.
    estimates : dict of arrays
        M (1/yr) by the id of each estimator. For a stock with several parameter sets, it is their geometric mean.
    notes : list of str
        Each stock's warnings and notes, as one text.
    warnings : list of Notice
        The messages about the choices and about FishLife. `messages` adds the others about the whole table.
    notices : dict of lists of Notice
        The separate messages behind `notes`, by the stock's position. A stock without any is left out.
    name : str
        The name of the prior.
    rests_on : list of str
        What each stock's prior rests on, such as "maximum age". It is empty for a stock without a prior.
    prior_names : dict of str
        The prior's name, by position, for the stocks that use the formula of their own kind of animal.

    Examples
    --------
    >>> import mtool_core as mt
    >>> batch = mt.batch_priors({"stock": ["North", "South"], "tmax": [27, 54]})
    >>> batch.summary["median"].round(3).tolist()  # 5.4 / tmax
    [0.2, 0.1]
    >>> batch.rests_on
    ['maximum age', 'maximum age']
    >>> list(batch.columns())[:4]
    ['stock', 'median', 'mean', 'mu_log']
    """

    stocks: StockTable
    summary: dict[str, Array]
    estimates: dict[str, Array]
    notes: list[str]
    warnings: list[Notice]
    notices: dict[int, list[Notice]] = field(default_factory=dict)
    name: str = ""
    rests_on: list[str] = field(default_factory=list)
    prior_names: dict[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.stocks)

    def __repr__(self) -> str:
        with_prior = np.isfinite(self.summary["median"]).sum()
        title = f"Prior: {self.name}, for {with_prior:,} of {len(self):,} stocks (M per year)"
        figures = {name: self.summary[name].tolist() for name in ("median", "q025", "q975", "sd_log")}
        table = {"stock": self.stocks.names, **figures, "rests_on": self.rests_on}
        with_notes = sum(map(bool, self.notes))
        remark = ""
        if with_notes:
            remark = f"There are notes on {with_notes:,} of these stocks: see .notes, or .to_pandas()."
        return printed(f"{title}\n{self.basis}", table, self.messages, remark)

    @property
    def basis(self) -> str:
        """A sentence that counts the stocks by what their priors rest on, with the most common first.

        Examples
        --------
        >>> read_batch({"tmax": [10, 20, None], "k": [0.3, 0.2, 0.1]}).basis
        'The priors are based on: maximum age (2 stocks); growth (1 stock).'
        """
        counts = Counter(self.rests_on)
        without_prior = counts.pop("", 0)
        parts = [
            f"{_in_a_sentence(subject)} ({counted(count, 'stock')})"
            for subject, count in counts.most_common()
        ]
        sentences = [f"The priors are based on: {'; '.join(parts)}."] if parts else []
        if without_prior:
            sentences.append(f"There is no prior for {counted(without_prior, 'stock')}.")
        return " ".join(sentences)

    @property
    def messages(self) -> list[Notice]:
        """All the messages about the table as a whole, with the most serious first."""
        return ranked([*noticed("reading", "", self.stocks.messages), *self.warnings, *self.overview()])

    def columns(self) -> Columns:
        """Return the whole table of results by header: names, priors, notes, inputs and estimates."""
        stocks = self.stocks
        table: dict[str, Any] = {"stock": stocks.names, **self.summary, "notes": self.notes}
        for rank in TAXONOMY:
            taxon_names = [getattr(taxon, rank) for taxon in stocks.taxa]
            if any(taxon_names):
                table[rank] = taxon_names
        for name in stocks.values:
            table[name] = self._input_column(name)
        table |= self.estimates
        if len(stocks.plan.stock_columns) > 1:  # so that results can be joined back to the table
            for column in stocks.plan.stock_columns:
                table.setdefault(column.label, [column.cells[row] for row in stocks.rows])
        if self.rests_on:
            table.setdefault("prior", self._prior_name_column())
            table.setdefault("rests_on", self.rests_on)
        return table

    def _input_column(self, name: str) -> Any:
        """Return an input as it was read. A stock with several values has them as text, such as `50; 60`."""
        several = {
            position: inputs[name] for position, inputs in self.stocks.several.items() if name in inputs
        }
        if not several:
            return self.stocks.values[name]
        cells = self.stocks.values[name].tolist()
        for position, values in several.items():
            cells[position] = values_text(values)
        return cells

    def _prior_name_column(self) -> list[str]:
        cells = [self.name if basis else "" for basis in self.rests_on]
        for position, name in self.prior_names.items():
            cells[position] = name
        return cells

    def relative_to_mean(self, positions: list[int]) -> dict[str, Array]:
        """Return each estimator's M as a percentage of the stock's mean M, for the stocks at these positions.

            percentage = 100 · M / mean(M)

        M is in 1/yr, and the arithmetic mean is over the estimators that have a value for the stock
        (Silva et al. 2021, Table 4). An estimator with no value for any of these stocks is left out.

        Examples
        --------
        Tanaka's M is 2.5 / tmax, which is half of Beverton and Holt's 5 / tmax.

        >>> percentages = read_batch({"tmax": [10]}).relative_to_mean([0])
        >>> (percentages["tanaka"] / percentages["beverton_holt_tmax"]).round(3).tolist()
        [0.5]
        """
        estimates = {
            key: m[positions] for key, m in self.estimates.items() if not np.isnan(m[positions]).all()
        }
        table = np.array(list(estimates.values())).reshape(len(estimates), len(positions))
        mean = np.nansum(table, axis=0) / np.maximum(np.isfinite(table).sum(axis=0), 1)
        mean = np.where(mean > 0, mean, np.nan)
        return {key: 100 * m / mean for key, m in estimates.items()}

    def overview(self) -> list[Notice]:
        """Return messages that count the stocks with an unusable value, no prior, another warning or a range."""
        without_prior = set(np.flatnonzero(np.isnan(self.summary["median"])).tolist())
        warned = set()
        for position, notices in self.notices.items():
            if any(notice.level != "note" for notice in notices):
                warned.add(position)
        with_other_warning = warned - without_prior - self.stocks.notes.keys()
        counts: list[tuple[str, int, Level]] = [
            ("A value could not be used for", len(self.stocks.notes), "warning"),
            ("There is no prior for", len(without_prior), "warning"),
            ("There is a warning about the prior for", len(with_other_warning), "warning"),
            (
                "A cell held more than a plain number (such as 13-16 or 28 ± 2) for",
                len(self.stocks.remarks),
                "note",
            ),
        ]
        return [
            Notice(
                "reading",
                "",
                f"{text} {count:,} of {len(self):,} stocks. The messages for each stock say why.",
                level=level,
            )
            for text, count, level in counts
            if count
        ]

    def readings(self) -> list[dict[str, str]]:
        """Return a record for each column of the user's table, which says how it was read."""
        return self.stocks.plan.readings()

    def analysis(self, at: int, base: Analysis) -> Analysis:
        """Return the stock at position `at` as an analysis of its own.

        `base` gives the prior's choices, `derive` and `borrow`, and the kind of animal if the table has none.
        """
        stocks = self.stocks
        taxon = stocks.taxa[at] if stocks.taxa else Taxon()
        return Analysis(
            stock=stocks.stock(at),
            taxon=replace(taxon, animal=""),
            prior=base.prior,
            name=stocks.names[at][: SHORT_TEXT.limit],
            derive=base.derive,
            borrow=base.borrow,
            animal=taxon.animal or base.animal,
        )

    def to_pandas(self) -> "pd.DataFrame":
        """Return `columns()` as a data frame, with a row per stock."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def to_csv(self) -> str:
        """Return `columns()` as the text of a CSV file."""
        return to_csv(self.columns())

    def to_xlsx(self) -> bytes:
        """Return a workbook with three sheets: the stocks, how the columns were read, and the messages."""
        messages = [Notice.note("reading", "", self.basis), *self.messages]
        message_columns = {
            "message": [message.text for message in messages],
            "level": [message.level for message in messages],
        }
        return to_xlsx(
            {"Stocks": self.columns(), "Columns": columns_of(self.readings()), "Messages": message_columns}
        )


def read_batch(source: Any, **options: Any) -> Batch:
    """Return the priors for every stock in a table: a path, a file's content, text, a data frame or a mapping.

    The options are `sheet`, `encoding`, the fields of `TableOptions`, the prior's choices, `derive`, `borrow`
    and `animal`.
    """
    table_names = [option.name for option in fields(TableOptions)]
    choice_names = [*settings_of(PriorChoices), "derive", "borrow", "animal", LEGACY.name]
    known = ["sheet", "encoding", *table_names, *choice_names]
    for name in options:
        if name not in known:
            raise unknown("option", name, known)
    options = {name: value for name, value in options.items() if not is_absent(value)}
    sheet = str(options.pop("sheet", ""))
    encoding = options.pop("encoding", "")
    table_options = {name: options.pop(name) for name in table_names if name in options}
    analysis = build_analysis(options)
    grid = grid_of(source, sheet, encoding, holds_stocks)
    stocks = stocks_in(grid, options_of(table_options))
    return run_batch(stocks, analysis.prior, analysis.derive, analysis.borrow, animal=analysis.animal)


def run_batch(
    stocks: StockTable,
    choices: PriorChoices,
    derive: bool = False,
    borrow: bool = False,
    progress: Callable[[float], object] | None = None,
    animal: str = "",
) -> Batch:
    """Return the prior and every estimate for each stock of a table that has been read.

    `derive`, `borrow` and `animal` are as in `Analysis`. The stocks are computed in blocks, and after each
    block `progress` is called with the share of the stocks that is done, from 0 to 1.
    """
    choices = prior_choices(choices)
    ignore_common_names = RELEASES[choices.defaults].ignore_common_names
    builder = _BatchBuilder(stocks, choices)
    done = 0
    for positions, block in stocks.blocks():
        builder.add_notes(positions, complete(block, derive, borrow, animal, ignore_common_names))
        builder.add_notes(positions, unusual(block))
        builder.add_priors(positions, block)
        builder.add_estimates(positions, block)
        done += len(positions)
        if progress:
            progress(done / len(stocks))
    batch = builder.finish()
    _require_a_result(batch)
    return batch


def _require_a_result(batch: Batch) -> None:
    """A table that gives no prior and no estimate was probably misread. With a stated layout, it is accepted."""
    has_result = any(batch.rests_on) or any(np.isfinite(m).any() for m in batch.estimates.values())
    if has_result or batch.stocks.plan.options.layout:
        return
    read = [quote(row["column"]) for row in batch.readings() if row["read_as"] != "ignored"]
    raise InputError(
        "No stock in this table gets a prior. "
        f"For example, the message for {quote(batch.stocks.names[0])} is: “{batch.notes[0]}” "
        f"Add or correct the values. If they are there, mtool may have missed their columns: it read only {first_few(read)}. "
        f"{USE_THE_TEMPLATE}",
        NAME_A_COLUMN,
        Remedy("list the stocks anyway, without priors", "layout", batch.stocks.plan.layout),
    )


class _BatchBuilder:
    """Collects the results of each block of stocks into columns for the whole table.

    A stock has a `row` in its block and a `position` in the table: `position = positions[row]`.
    """

    def __init__(self, stocks: StockTable, choices: PriorChoices) -> None:
        self.stocks = stocks
        self.choices = choices
        self.summary = {name: self._empty_column() for name in SUMMARY}
        self.estimates = {key: self._empty_column() for key in CATALOGUE}
        self.rests_on = np.full(len(stocks), "", object)
        self.prior_names: dict[int, str] = {}
        self.any_may_use_fishlife = False
        self.resting_on_name: set[int] = set()  # positions
        self.notices: dict[int, list[Notice]] = {}
        for position, texts in stocks.notes.items():
            self.notices[position] = noticed("reading", "", texts, "warning")
        for position, texts in stocks.remarks.items():
            self.notices.setdefault(position, []).extend(noticed("reading", "", texts))

    def _empty_column(self) -> Array:
        return np.full(len(self.stocks), np.nan)

    def add_notes(self, positions: list[int], notes: list[Note]) -> None:
        for row, notice in notes:
            self.notices.setdefault(positions[row], []).append(notice)

    def add_priors(self, positions: list[int], block: Block) -> None:
        name_matters = may_use_fishlife(block, self.choices)
        combination = combine(block, self.choices)
        resting_on_name = _rows_resting_on_names(block, combination, name_matters)
        self.any_may_use_fishlife |= bool(name_matters.any())
        self.resting_on_name.update(positions[row] for row in resting_on_name)

        for name, values in combination.priors.summary().items():
            if name in self.summary:
                self.summary[name][positions] = np.where(combination.found, values, np.nan)
        self.rests_on[positions] = combination.rests_on(block)

        notes = _name_notes(block, name_matters, resting_on_name)
        notes += _parameter_set_notes(block)
        notes += _filled_input_notes(block)
        for row, rule in _own_longevity_rules(block, combination, self.choices).items():
            animal = block.animal(row)
            self.prior_names[positions[row]] = name_for_animal(self.choices, animal, rule)
            notes.append((row, Notice.note("placed", "animal", animal_rule(animal, rule))))
        notes += _prior_notes(block, combination, self.choices)
        self.add_notes(positions, notes)

    def add_estimates(self, positions: list[int], block: Block) -> None:
        ids = [key for key in possible_ids(block) if key in CATALOGUE or key == FISHLIFE]
        evaluation = evaluate(block, ids)
        m_by_estimator = evaluation.m.swapaxes(0, 1)  # (estimator, stock, parameter set)
        for key, m in zip(evaluation.ids, m_by_estimator, strict=True):
            if key not in self.estimates:
                self.estimates[key] = self._empty_column()
            self.estimates[key][positions] = _geometric_mean_over_sets(m)

    def _withhold_priors_that_hide_a_loss(self) -> None:
        """A prior from the name alone would look plausible, and hide that the stock's own values were not read."""
        for position, reasons in self.stocks.notes.items():
            if self.rests_on[position] in (_NAME_ALONE, SUBJECTS[FISHLIFE]):
                for values in self.summary.values():
                    values[position] = np.nan
                self.rests_on[position] = ""
                self.resting_on_name.discard(position)
                self.notices[position] = [*noticed("reading", "", reasons, "warning"), _ONLY_A_NAME_IS_LEFT]

    def finish(self) -> Batch:
        self._withhold_priors_that_hide_a_loss()
        warnings = choice_warnings(self.choices)
        if any(self.stocks.taxa) and self.any_may_use_fishlife:
            problem = fishlife.problem()
            if problem:
                level: Level = "warning" if self.resting_on_name else "note"
                warnings.append(Notice("taxon", "species", problem, level=level))
        notices = {position: ranked(said_once(messages)) for position, messages in self.notices.items()}
        notes = [" ".join(dict.fromkeys(notices.get(position, ()))) for position in range(len(self.stocks))]
        return Batch(
            stocks=self.stocks,
            summary=self.summary,
            estimates=self.estimates,
            notes=notes,
            warnings=warnings,
            notices=notices,
            name=full_name(self.choices),
            rests_on=self.rests_on.tolist(),
            prior_names=self.prior_names,
        )


def _in_a_sentence(subject: str) -> str:
    if subject == _NAME_ALONE:
        return "the scientific name alone"
    inputs = subject.removesuffix(", by regression")
    return subject if inputs == subject else f"a regression on {inputs.replace('name', 'scientific name')}"


def _geometric_mean_over_sets(m: Array) -> Array:
    """Return exp(mean(ln M)) for each stock, over the parameter sets that have an M. `m` is (stock, set)."""
    if m.shape[1] == 1:
        return m[:, 0]
    largest = np.fmax.reduce(m, axis=1)  # dividing by it keeps a value that all sets share exact
    sum_of_logs = np.nansum(np.log(m / largest[:, None]), axis=1)
    count = np.maximum(np.isfinite(m).sum(axis=1), 1)
    return largest * np.exp(sum_of_logs / count)


def _own_longevity_rules(
    block: Block, combination: Combination, choices: PriorChoices
) -> dict[int, Longevity]:
    """Return the rule, by row, for each stock whose prior uses the longevity formula of its own kind of animal."""
    rules = {}
    for row, animal in enumerate(block.animals):
        if animal in choices.rules.longevity_by_animal:
            with_weight = list(compress(combination.ids, combination.share[row].any(axis=1)))
            rule = longevity_rule(choices, animal, with_weight)
            if rule:
                rules[row] = rule
    return rules


def _rows_resting_on_names(block: Block, combination: Combination, name_matters: Mask) -> set[int]:
    """Return the rows of the stocks whose name is the main evidence for their prior."""
    if not block.taxa:
        return set()
    resting = name_matters & rests_on_a_name(block, combination.with_weight(NAME_BASED))
    return set(np.flatnonzero(resting).tolist())


def _name_notes(block: Block, name_matters: Mask, resting_on_name: set[int]) -> list[Note]:
    """Say how FishLife matched each name. It is a warning where the prior rests on the name."""
    notes = []
    for row, match in enumerate(block.fishlife):
        if not name_matters[row] or not block.taxa[row]:
            continue
        text = fishlife.describe(block.taxa[row], match)
        if text:
            level: Level = "warning" if row in resting_on_name else "note"
            notes.append((row, Notice("taxon", "species", text, level=level)))
    return notes


def _parameter_set_notes(block: Block) -> list[Note]:
    stock_count, set_count = block.shape
    if set_count <= 1:
        return []
    text = (
        f"This stock has several values for an input, so mtool estimated M from {set_count} sets of inputs. "
        "The prior uses all of these estimates. The table of results shows their geometric mean for each estimator."
    )
    return [(row, Notice.note("reading", "", text)) for row in range(stock_count)]


def _filled_input_notes(block: Block) -> list[Note]:
    """Give each derived or borrowed value, from the first parameter set in which it was filled."""
    notes = []
    for name in INPUTS:
        for origin, masks in (("derived", block.derived), ("borrowed from FishLife", block.borrowed)):
            if name not in masks:
                continue
            for row, first_set in first_sets(masks[name]):
                text = f"The value of {term_of(name)}, {block.values[name][row, first_set]:.4g}, is {origin}."
                notes.append((row, Notice.note("filled", name, text)))
    return notes


def _prior_notes(block: Block, combination: Combination, choices: PriorChoices) -> list[Note]:
    """Return the combination's own notes, and one for each prior that is far from lognormal or is missing."""
    gap = combination.priors.lognormal_gap()
    notes = list(combination.notes)
    for row in np.flatnonzero(gap > LOGNORMAL_TOLERANCE).tolist():
        notes.append((row, misfit_note(gap[row])))
    for row in np.flatnonzero(~combination.found).tolist():
        notes.append((row, _no_prior(block, row, choices)))
    return notes


def _no_prior(block: Block, row: int, choices: PriorChoices) -> Notice:
    if choices.method == "pooled":
        text = "No prior: this stock has no usable tmax, k, maturity or other input that gives M."
    elif choices.method == "calibrated":
        text = (
            "No prior: you chose the calibrated prior, which needs tmax, k, linf, lmax or the scientific name of a fish. "
            "Add one of them for this stock."
        )
    else:
        needed = join(_inputs_of_members(block, choices), "or") or "more inputs"
        text = (
            f"No prior: this stock lacks the inputs that the prior “{full_name(choices)}” uses. "
            f"Add {needed}, or choose the recommended prior."
        )
    if block.taxa and block.taxa[row].species and not names.placed(block.taxa[row]):
        similar = names.misspelt(block.taxa[row].species)
        if similar:
            text += f" mtool does not know the species name. Did you mean {similar[0].species}?"
        else:
            text += " mtool does not know a fish with this name. Check the spelling."
    return Notice("weak", "", text)


def _inputs_of_members(block: Block, choices: PriorChoices) -> list[str]:
    """Return the inputs that would each be enough for one of the prior's estimators with weight."""
    keys = [key for key in members(block, choices) if key in CATALOGUE and choices.weights.get(key) != 0]
    names = [CATALOGUE[key].inputs[0] for key in keys if len(CATALOGUE[key].inputs) == 1]
    return [term_of(name) for name in INPUTS if name in names]


def template() -> Columns:
    """Return a table to fill in, with one published stock as a guide (gopher rockfish, Cope & Hamel 2022)."""
    example = EXAMPLES["gopher"]
    table: dict[str, list[Any]] = {"stock": [example.name], "species": [""]}
    for name, declared in INPUTS.items():
        header = f"{name} ({declared.unit})" if declared.unit else name
        table[header] = [example.inputs.get(name)]
    return table
