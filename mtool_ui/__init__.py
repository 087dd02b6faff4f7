"""The app and the command line. The science is in mtool_core."""

from mtool_core.base.forwarding import Forwarder
from mtool_ui.moves import MOVES

Forwarder(__name__, MOVES).install()
