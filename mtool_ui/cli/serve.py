"""`mtool app`."""

import sys
from typing import Annotated

import typer

from mtool_ui.cli.common import app, with_help
from mtool_ui.paths import ROOT


@app.command("app")
@with_help("app")
def serve(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other computers in.")
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
) -> None:
    """Start the app."""
    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit would ask an outside service for this.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    sys.argv = ["streamlit", "run", str(ROOT / "app.py"), "--server.address", host]
    if port:
        sys.argv += ["--server.port", str(port)]
    if not browser:
        sys.argv += ["--server.headless", "true"]
    cli.main()
