"""The page's messages name its controls. Expected: no flag is left, and the advice keeps its subject."""

import pytest

import mtool_core as mt
from mtool_ui.wording.controls import in_page_terms

from support.tables import ages, case, given, lengths


@pytest.mark.parametrize(
    ("read", "source", "advice"),
    [
        (ages, b"age,x q\n1,90\n2,50\n3,20", 'read "x q" as catch; if not, ignore "x q".'),
        (
            ages,
            b"species,age,n\nA,1,9\nA,2,5\nB,1,9\nB,2,5",
            "Pick one under “Read only the rows where”, or fit",
        ),
        (ages, b"a,b\n1,2", "Say which it is under “Read it as”."),
        (ages, b"length,n\n10,2", "Use the Direct estimates page."),
        (lengths, b"length,n\n300,20\n400,10", "say so by choosing the length unit. If"),
        (given, b"stock,linf\nA,500", "State the length unit."),
        (given, case(16), "State the encoding, or save"),
        (given, b"age,length\n1,10\n2,20\n3,25", "say so by choosing the layout."),
    ],
)
def test_advice_names_controls(read, source, advice):
    with pytest.raises(mt.InputError) as stopped:
        read(source)
    shown = in_page_terms(str(stopped.value))
    assert advice in shown and "--" not in shown
