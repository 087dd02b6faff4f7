"""Advice that names a flag of the command line, put in terms of the page's controls."""

import re

WHERE = "Read only the rows where"
BY = "A result for each"
READ_AS = "Read it as"

_HEADER = r'("[^"]*"|\w[^=]{0,80})'
_SWAPS = (
    (r" \(--(?!where\)|by\))[a-z0-9-]+(?: [^)]*)?\)", ""),
    (r": --length-unit mm or .*?Python\)\.|: --decimal \. or --decimal ,", "."),
    (r"\(--by\)", f"under “{BY}”"),
    (r"\(--where\)", f"under “{WHERE}”"),
    (r"with --where(?: " + _HEADER + "=VALUE)?", f"under “{WHERE}”"),
    (r'fit each with --by (?:"[^"]*"|\w+)', f"fit each under “{BY}”"),
    (r"(?:add |use )?--column " + _HEADER + "=ignore", r"ignore \1"),
    (r"add --column " + _HEADER + r"=(\w+)", r"read \1 as \2"),
    (r", as in --column .*?(?=\.(?: |$))", f" under “{READ_AS}”"),
    (r"pool them with ignore HEADER", "ignore a column to pool its groups"),
    (r"with --(layout|length-unit) \w+", r"by choosing the \1"),
    (r" with --(?:by|stock-columns)\b", ""),
    (r"length-unit", "length unit"),
    (r"Use mtool .*?, or the ([\w ]+) page", r"Use the \1 page"),
    (r"in mtool batch or on", "on"),
    (r" or with: mtool data install \w+", ", under the inputs."),
)


def in_page_terms(message: str) -> str:
    if "--" in message or "mtool " in message:
        for pattern, swap in _SWAPS:
            message = re.sub(pattern, swap, message)
    return message
