"""Installing the data sets, from a server on loopback."""

import pytest

from mtool_core.base.errors import InputError
from mtool_core.evidence.observations import load_then
from mtool_core.sources.datasets import THEN
from mtool_core.sources.installing import install


def test_a_download_shows_progress_and_credit(mirror, mtool, on_a_terminal):
    run = mtool("data", "install", "then2015")
    assert run.stderr == "" and "Hoenig" in run.stdout
    assert "100% downloaded" in on_a_terminal("data", "install", "then2015")
    assert len(load_then().m) == 229
    THEN.path.write_bytes(b"x")
    with pytest.raises(InputError, match="damaged"):
        load_then()


@pytest.mark.parametrize(
    "fault, message",
    [("cut", "interrupted"), ("silent", "connection failed"), ("corrupt", "checksum"), ("missing", "404")],
)
def test_a_failed_download_leaves_nothing(mirror, tmp_path, fault, message):
    mirror.fault = fault
    with pytest.raises(InputError, match=message):
        install("then2015")
    assert not list(tmp_path.iterdir())


def test_a_download_in_small_chunks_is_whole(mirror):
    mirror.fault, done = "trickle", []
    assert THEN.matches(install("then2015", progress=done.append).read_bytes())
    assert done[10] < 0.1 and done[-1] == 1
