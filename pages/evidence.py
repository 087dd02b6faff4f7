"""How well the estimators and priors predict direct estimates of M."""

from mtool_ui.app import state, widgets
from mtool_ui.app.views import evidence

widgets.heading(
    "Evidence", "How closely each method predicts M in stocks where it has been estimated directly."
)
views = {"named": "The named priors", "then": "Every method", "own": "Your table"}
# A link that picks a taxon or a method, and no view, is to the scores of every method.
linked = any(f"view.{key}" in state.fields() for key in ("taxon", "scored", "all_scores"))
view = widgets.choice("view.evidence", "Scores of", views, "then" if linked else "named", listed=True)
if view == "named":
    evidence.named_priors()
elif view == "then":
    evidence.then_data()
else:
    evidence.own_table()
