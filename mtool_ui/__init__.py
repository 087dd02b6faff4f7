"""The app, the command line, and `plot` for notebooks. The science is in mtool_core."""

from typing import TYPE_CHECKING, Any

from mtool_core.compat.forwarding import Forwarder
from mtool_ui.moves import MOVES

if TYPE_CHECKING:
    import plotly.graph_objects as go


def plot(result: Any, what: str = "") -> "go.Figure":
    """A plotly figure of a result, which a notebook draws. Elsewhere, call its `show()` or `write_html(path)`.

    Parameters
    ----------
    result
        What `prior`, `estimate`, `curve`, `analyse`, `batch_priors`, `fit` or `read_ss3` returns, or a direct fit.
    what
        For the results of `analyse`: prior (the default), estimates or curve. For those of `fit`: growth,
        maturity_length, maturity_age, weight or sex_ratio; by default the first that was fitted.
    """
    from mtool_ui.plotting import figure_of  # plotly is slow to import, and the command line rarely needs it

    return figure_of(result, what)


Forwarder(__name__, MOVES).install()
