"""Stock Synthesis models as files, and changes to the invented one in examples/."""

import gzip
import io
import re
import zipfile

from support import ROOT

SAMPLES = [
    "Simple",
    "Simple_Lorenzen_tv_trend",
    "three_area_nomove",
    "growth_timevary",
    "Spinydogfish_2011",
    "vermillion_snapper",
]
EXAMPLE = ROOT / "examples" / "model"
ROW = "0 9 {} 0 9 0 -2 0 0 0 0 0 0 0\n"


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def bare(files):
    return {name: re.sub(rb"#.*", b"", content) for name, content in files.items()}


def invented(*changes):
    """Each change is a pattern and what replaces it."""
    texts = {name: content.decode() for name, content in files_of(EXAMPLE).items()}
    for old, new in changes:
        assert any(re.search(old, text) for text in texts.values()), old
        texts = {name: re.sub(old, new, text) for name, text in texts.items()}
    return {name: text.encode() for name, text in texts.items()}


def with_lines(folder, name, lines):
    """A model's files, with some lines of one of them replaced. The keys of `lines` count from 1."""
    files = files_of(folder)
    old = files[name].decode("latin-1").splitlines()
    new = [lines.get(number, "{}").format(line) for number, line in enumerate(old, start=1)]
    return files | {name: "\n".join([*new, ""]).encode("latin-1")}


def fitted_files(shared, name="constant", without=()):
    """The files of a fitted sample, with its report unpacked."""
    files = files_of(shared / "data" / "ss3-fits" / "fitted" / name)
    files["Report.sso"] = gzip.decompress(files.pop("Report.sso.gz"))
    return {name: content for name, content in files.items() if name not in without}


def changed(files, name, old, new):
    """The files, with the first match of a pattern replaced in one of them."""
    content, count = re.subn(old.encode(), new.encode(), files[name], count=1)
    assert count, old
    return files | {name: content}


def zipped(files, folder=""):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(folder + name, content)
    return buffer.getvalue()


def warned(result):
    return " ".join(message for message in result.warnings if message.level == "warning")
