"""Warnings, notes and progress on standard error.

Messages are collected while a command runs, and shown together at its end, the most serious first.
"""

import shlex
import sys
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field

from mtool_core.analysis.options import is_table
from mtool_core.analysis.record import SETTINGS
from mtool_core.base.errors import InputError, printable, shortened
from mtool_core.base.notices import noticed, ranked
from mtool_core.base.questions import Questions
from mtool_core.base.remedies import Remedy, with_remedies
from mtool_core.base.settings import Number, Span
from mtool_core.inputs.life_history import INPUTS

_QUIET_SECONDS = 0.5  # before progress is shown
_PLACEHOLDERS = {
    "specimens": "FILE",
    "columns": "INPUT",
    "by": "HEADER",
    "stock_columns": "HEADER",
    "header_row": "NUMBER",
    "use_period": "YEAR",
}


@dataclass
class _Run:
    messages: list[str] = field(default_factory=list)
    quiet: bool = False
    progress: str = ""  # what is on the terminal now
    flags: Collection[str] = ()  # of the command that is running


_run = _Run()


def begin(flags: Collection[str], quiet: bool) -> None:
    """Note which flags the running command has, and whether its notes are wanted."""
    _run.flags, _run.quiet = flags, quiet


def warn(messages: Iterable[str]) -> None:
    """Report messages, each at its own level. A plain text is a warning."""
    _run.messages += messages


def note(*texts: str) -> None:
    """Report plain texts as notes. A message keeps its own level."""
    warn(noticed("reading", "", texts))


def show_first(text: str) -> None:
    """Write a note at once, so that it stands above all the collected messages."""
    if not _run.quiet:
        _write(f"Note: {text}")


def show_messages() -> None:
    """Write what was collected, and forget it."""
    for message in ranked(_run.messages):
        if message.level != "note" or not _run.quiet:
            start = "Note" if message.level == "note" else "Warning"
            _write(f"{start}: {with_flags(shortened(message), message.remedies)}")
    _run.messages = []
    show_progress("")


def show_error(error: InputError) -> None:
    """Write an error, with the flags that can put it right."""
    if not isinstance(error, Questions):
        _write(f"Error: {with_flags(error.text, error.remedies)}")
        return
    texts = [with_flags(question.text, question.remedies) for question in error.questions]
    _write(f"Error: {error.listed(texts)}")
    answers = error.likeliest_answers
    if answers and all(flag_of(answer.option) in _run.flags for answer in answers):
        command = " ".join(["mtool", shlex.join(sys.argv[1:]), *map(as_flag, answers)])
        _write(f"If the first answer{' to each' if len(texts) > 1 else ''} is right, run:\n  {command}")


def show_progress(text: str) -> None:
    """Only on a terminal, and on one line that each call replaces. An empty text clears the line."""
    if text != _run.progress and sys.stderr.isatty() and not _run.quiet:
        sys.stderr.write(f"\r{' ' * len(_run.progress)}\r{text}")
        sys.stderr.flush()
        _run.progress = text


def when_slow() -> Callable[[float], None]:
    """A listener that shows the fraction done, once the work has taken a moment."""
    start = time.monotonic()

    def report(done: float) -> None:
        if time.monotonic() - start > _QUIET_SECONDS:
            show_progress(f"{done:.0%} done")

    return report


def with_flags(text: str, remedies: Iterable[Remedy]) -> str:
    """The text, and each remedy that the running command has a flag for."""
    available = [remedy for remedy in remedies if flag_of(remedy.option) in _run.flags]
    return with_remedies(text, available, as_flag)


def flag_of(option: str) -> str:
    """The flag for a keyword of the Python library."""
    if option in SETTINGS:
        return SETTINGS[option].option
    return "--column" if option == "columns" else "--" + option.replace("_", "-")


def as_flag(remedy: Remedy) -> str:
    """A remedy as a flag that can be pasted into a shell, such as `--fix-t0 0` or `--column 'Max age=tmax'`."""
    if remedy.value is True:
        return flag_of(remedy.option)
    if remedy.value is None:
        value = _placeholder(remedy.option)
    else:
        value = remedy.value if isinstance(remedy.value, str) else f"{remedy.value:g}"
    argument = f"{remedy.entry}={value}" if remedy.entry else value
    quoted = f"'{argument}'" if argument in (".", ",") else shlex.quote(argument)
    return f"{flag_of(remedy.option)} {quoted}"


def _placeholder(option: str) -> str:
    """The word that stands for a value which only the user knows, and which says what kind of value that is."""
    if option in _PLACEHOLDERS:
        return _PLACEHOLDERS[option]
    if is_table(option):
        return "FILE"
    kind = SETTINGS[option].kind if option in SETTINGS else None
    if isinstance(kind, Span):
        return "FIRST-LAST"
    if isinstance(kind, Number) or option in INPUTS:
        return "NUMBER"
    return "VALUE"


def _write(line: str) -> None:
    show_progress("")
    sys.stderr.write(printable(line) + "\n")
