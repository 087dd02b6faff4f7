"""Priors for every stock in a table."""

from mtool_core.inputs.life_history import INPUTS
from mtool_ui.app import problems, widgets
from mtool_ui.app.views import many_reading, many_results

widgets.heading("Many stocks", "A prior for every stock in your spreadsheet.")
many_reading.restore()
controls, results = widgets.panes(results_first=True)
with controls:
    upload = many_reading.source()
    stocks = many_reading.reading(upload) if upload else None
    if stocks:
        many_results.choices()
        many_results.keep(stocks)
with results:
    if not upload:
        many_reading.starters()
    elif stocks:
        problems.keep_a_place(tuple(INPUTS))
        many_results.show(upload, stocks)
