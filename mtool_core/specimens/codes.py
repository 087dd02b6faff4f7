"""Sex and maturity as people code them."""

import re
from collections.abc import Iterable

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns import vocabulary as v

_MATURE = frozenset(
    "yes y true t mature mat m adult si s sim oui o maduro madura maturo matura adulto adulte".split()
)
_IMMATURE = frozenset(
    "no n false f immature imm i im juvenile j nao non inmaduro inmadura imaturo imatura juvenil".split()
)
_UNKNOWN = frozenset("u unk unknown nd indeterminate undetermined unsure".split())
_NO_CODE = frozenset(["9", "99", "999", "-9"])
_ROMAN = {numeral: at for at, numeral in enumerate("i ii iii iv v vi vii viii ix x".split(), 1)}
_STAGE = re.compile(r"(?:stage|estadio|stade|[fm])?[ _-]?(\d{1,3}|[ivx]{1,4})(?:\.0)? ?([a-e]?)")


def _key(cell: str) -> str:
    return cell.strip().lower().removesuffix(".0")


def _listed(cells: Iterable[str]) -> str:
    return first_few([quote(cell, 20) for cell in sorted(cells)], 10) or "none"


def females(cells: set[str], female_code: str) -> tuple[dict[str, float], str]:
    """1 for each code of a female and 0 for a male's, and a note where the user's choice parted them. Others are unsexed."""
    known = {cell for cell in cells if not is_missing(cell)}
    named = {cell: v.sex_of(cell) or ("male" if _key(cell) == "m" else "") for cell in known}
    if {"f", "h"} <= {*map(_key, known)}:  # then H is a hermaphrodite, not a hembra
        named = {cell: sex for cell, sex in named.items() if _key(cell) != "h"}
    if not female_code and any(named.values()):
        return {cell: float(sex == "female") for cell, sex in named.items() if sex}, ""
    keys, given = (
        {*map(_key, known)} - _UNKNOWN - _NO_CODE,
        [_key(part) for part in re.split("[,;]", female_code)],
    )
    if given[0] not in keys:
        raise InputError(
            f"the sexes are coded {_listed(known)}, and mtool cannot tell which is female.",
            Remedy("give the code for females", "female_code"),
        )
    if len(males := {*given[1:2]} or keys - {given[0]}) > 1:
        raise InputError(
            f"the sexes are coded {_listed(known)}, and mtool cannot tell which is male.",
            Remedy("give the code for females and then the code for males, as in 2,1", "female_code"),
        )
    states = {cell: float(_key(cell) == given[0]) for cell in known if _key(cell) in {given[0], *males}}
    return states, f"Taken as female: {quote(given[0])}. Taken as male: {_listed(males)}."


def _rank(cell: str) -> tuple[int, str] | None:
    found = _STAGE.fullmatch(_key(cell))
    if not found or not (found[1].isdecimal() or found[1] in _ROMAN):
        return None
    return _ROMAN.get(found[1]) or int(found[1]), found[2]


def maturity(cells: set[str], mature_from: str) -> tuple[dict[str, float], str]:
    """1 for each mature code and 0 for each immature one, and a note where the user's choice parted them."""
    known = {cell for cell in cells if not is_missing(cell) and _key(cell) not in _UNKNOWN}
    if not mature_from:
        words = {cell: "".join(v.words(_key(cell))) for cell in known}
        if {*words.values()} <= {"0", "1"}:
            return {cell: float(word) for cell, word in words.items()}, ""
        if {*words.values()} <= _MATURE | _IMMATURE and {*words.values()} != {"f", "m"}:
            return {cell: float(word in _MATURE) for cell, word in words.items()}, ""
        raise InputError(
            f"maturity is coded in stages ({_listed(known)}), and mtool cannot tell which are mature.",
            Remedy("give the first mature stage, or list the mature stages", "mature_from"),
        )
    ranks, first = {cell: _rank(cell) for cell in known}, _rank(mature_from)
    if all(re.fullmatch("[a-h]", _key(cell)) for cell in (*known, mature_from)):
        ranks, first = {cell: (0, _key(cell)) for cell in known}, (0, _key(mature_from))
    if not {"7", "8"} & {*map(_key, known)}:  # a scale that stops short of 9 uses it for unknown
        ranks = {cell: rank for cell, rank in ranks.items() if _key(cell) not in _NO_CODE}
    if first and any(ranks.values()):
        states = {cell: float(rank >= first) for cell, rank in ranks.items() if rank}
    else:
        wanted = {_key(part) for part in re.split("[,;]", mature_from) if part.strip()}
        if absent := wanted - {*map(_key, known)}:
            raise InputError(f"no fish has stage {_listed(absent)}. The stages are {_listed(known)}.")
        if len({*map(_key, known)}) > 2 and not re.search("[,;]", mature_from):
            raise InputError(
                f"the stages {_listed(known)} have no order, so mtool cannot tell which are mature. "
                "List all the mature stages, as in “ripe,spent”. For one stage, add a final comma: “ripe,”."
            )
        states = {cell: float(_key(cell) in wanted) for cell in known}
    ripe, unripe = (_listed(cell for cell in states if states[cell] == state) for state in (1, 0))
    unread = f" Left out: {_listed(known - states.keys())}." if known - states.keys() else ""
    return states, f"Taken as mature: {ripe}. Taken as immature: {unripe}.{unread}"
