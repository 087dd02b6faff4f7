"""The named priors, their weights and their components."""

from mtool_ui.app import form, problems, state, stock, widgets
from mtool_ui.app.views import priors, weights

widgets.heading("Prior for M", "Choose the prior that curves, exports and the report will use.")
controls, results = widgets.panes()
with (
    results,
    widgets.explained(),
):  # first, so that the browser shows the new answer before it redraws the rest
    form.prepare()
    problems.keep_a_place()
    stock.require("one value, such as the maximum age,")
    priors.show(state.sexes())
with controls:
    stock.summary(unfolded=not stock.is_given())
    stock.answer_on_a_phone()
    weights.show(state.sexes())
