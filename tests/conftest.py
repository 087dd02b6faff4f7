"""Fixtures: other people's data, the command line, a running app and a browser."""

import os
import shutil
import subprocess
import sys
import sysconfig
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from hypothesis import settings

from mtool_core.evidence.observations import read_then
from mtool_core.sources import datasets
from mtool_ui.paths import PAGES, SHELL
from scripts.serving import CHROMIUM_FLAGS, running_app

from support import ROOT, need

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# The app, the long simulations, and tests that start many processes. Each entry is the start of a test's id.
SLOW = (
    "tests/ui/app/",
    "tests/ui/cli/test_direct.py",
    "tests/ui/cli/test_messages.py",
    "tests/ui/cli/test_ss3.py",
    "tests/ui/cli/test_output.py",
    "tests/core/direct/test_coverage.py",
    "tests/core/direct/test_faulty_data.py",
    "tests/core/direct/test_model_error.py",
    "tests/core/specimens/test_fits.py::test_intervals_cover_the_truth",
    "tests/core/tables/test_samples.py::test_half_a_million",
    "tests/project/test_messages.py",
    "tests/project/test_docs.py::test_examples_run",
    "tests/project/test_install.py",
    "tests/project/test_r_package.py",
    "tests/project/test_tutorials.py",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW) or "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def no_data_installed(tmp_path_factory):
    """Tests never see the user's data folder. One that needs data sets MTOOL_DATA_DIR itself."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MTOOL_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    need(folder.is_dir(), "../shared is absent")
    return folder


@pytest.fixture
def mirror(shared, tmp_path, monkeypatch):
    """Serves the data, or fails in the way its `fault` says."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            content = (shared / "data" / self.path[1:]).read_bytes()
            if server.fault == "silent":
                return
            if server.fault == "trickle":  # no fault, but in small chunks
                self.wfile.write(
                    b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\nConnection: close\r\n\r\n"
                )
                for part in (content[at : at + 100] for at in range(0, len(content) + 100, 100)):
                    self.wfile.write(b"%x\r\n%s\r\n" % (len(part), part))
                return
            self.send_response(404 if server.fault == "missing" else 200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(
                {"cut": content[:999], "corrupt": content[::-1], "missing": b""}.get(server.fault, content)
            )

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.fault = ""
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("MTOOL_DATA_MIRROR", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("MTOOL_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture(scope="session")
def mtool():
    def run(*arguments):
        command = [sys.executable, "-m", "mtool_ui.cli", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=ROOT)

    return run


@pytest.fixture(scope="session")
def r_environment(tmp_path_factory, no_data_installed):
    """Environment variables with which R finds the package in r/, and that package finds this mtool."""
    need(shutil.which("Rscript"), "R is not on PATH")
    has_jsonlite = subprocess.run(["Rscript", "-e", "library(jsonlite)"], capture_output=True).returncode == 0
    need(has_jsonlite, "R lacks the package jsonlite")
    library = tmp_path_factory.mktemp("r_library")
    subprocess.run(["R", "CMD", "INSTALL", "-l", library, ROOT / "r"], check=True, capture_output=True)
    command = shutil.which("mtool", path=sysconfig.get_path("scripts"))
    return os.environ | {"R_LIBS": str(library), "MTOOL_BIN": command}


@pytest.fixture(scope="session")
def on_a_terminal():
    """All that a command shows on a terminal."""
    pty = pytest.importorskip("pty", reason="Windows has no pseudo-terminals")

    def run(*arguments):
        screen, terminal = pty.openpty()
        command = [sys.executable, "-m", "mtool_ui.cli", *map(str, arguments)]
        with subprocess.Popen(command, stdout=terminal, stderr=terminal, cwd=ROOT):
            os.close(terminal)
            shown = b""
            with suppress(OSError):  # Linux ends the stream with an error
                while chunk := os.read(screen, 4096):
                    shown += chunk
        os.close(screen)
        return shown.decode()

    return run


@pytest.fixture
def opened():
    """A page run without a browser, with some fields set."""
    from streamlit.testing.v1 import AppTest

    def run(page, fields):
        app = AppTest.from_file(str(SHELL), default_timeout=120).run().switch_page(str(PAGES / f"{page}.py"))
        app.session_state["fields"] = dict(fields)
        return app.run()

    return run


@pytest.fixture(scope="session")
def app_url(no_data_installed):
    with running_app() as (url, _):
        yield url


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    need(path := shutil.which("chromium"), "chromium is not on PATH")
    expect.set_options(timeout=40_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture
def page(browser, app_url):
    """A fresh browser tab. `page.goto("/prior?tmax=28")` opens the app. It must show and raise no error."""
    context = browser.new_context(base_url=app_url, viewport={"width": 1280, "height": 720})
    context.set_default_timeout(60_000)
    tab = context.new_page()
    script_errors = []
    tab.on("pageerror", lambda error: script_errors.append(error.message))
    yield tab
    exceptions = tab.get_by_test_id("stException").count()
    context.close()
    assert not exceptions
    assert not script_errors


@pytest.fixture(scope="session")
def then(shared):
    return read_then((shared / "data" / datasets.THEN.file_name).read_bytes())
