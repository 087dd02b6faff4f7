"""Read the codes that people use for sex and maturity.

Each reader takes the distinct cells of a column. It returns the state of each code, as 1 or 0, and a note for the
user. A code that is not in the result is unknown. The note is empty unless the user said how to read the codes.
"""

import re
from collections.abc import Iterable

from mtool_core.base.errors import InputError, first_few, quote
from mtool_core.base.parsing import is_missing
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns import vocabulary

_MATURE_WORDS = frozenset(
    "yes y true t mature mat m adult si s sim oui o maduro madura maturo matura adulto adulte".split()
)
_IMMATURE_WORDS = frozenset(
    "no n false f immature imm i im juvenile j nao non inmaduro inmadura imaturo imatura juvenil".split()
)
_UNKNOWN_WORDS = frozenset("u unk unknown nd indeterminate undetermined unsure".split())
_UNKNOWN_NUMBERS = frozenset(["9", "99", "999", "-9"])
_ROMAN = {numeral: number for number, numeral in enumerate("i ii iii iv v vi vii viii ix x".split(), 1)}
# A numbered stage, such as 3, III, "stage 2b" or F4.
_STAGE = re.compile(
    r"(?:stage|estadio|stade|[fm])?[ _-]?(?P<number>\d{1,3}|[ivx]{1,4})(?:\.0)? ?(?P<letter>[a-e]?)"
)
_MOST_REMEDIES = 4
_SEPARATOR = re.compile("[,;]")

_Rank = tuple[int, str]  # a stage's number and letter, which sort in the order of the stages


def _normalised(cell: str) -> str:
    return cell.strip().lower().removesuffix(".0")


def _codes_in(cells: Iterable[str]) -> set[str]:
    return {_normalised(cell) for cell in cells}


def _listed(cells: Iterable[str]) -> str:
    return first_few([quote(cell, 20) for cell in sorted(cells)], 10) or "none"


def females(cells: set[str], female_code: str) -> tuple[dict[str, float], str]:
    """Return 1 for each code of a female and 0 for each code of a male, and a note.

    `female_code` is the user's code for females. The code for males may follow it, as in "2,1".
    If it is empty, the cells must be words or letters for the sexes.

    Examples
    --------
    >>> states, note = females({"F", "M", "?"}, "")
    >>> sorted(states.items())
    [('F', 1.0), ('M', 0.0)]
    """
    filled_cells = {cell for cell in cells if not is_missing(cell)}
    if not female_code:
        states = _sexes_by_name(filled_cells)
        if states:
            return states, ""
    return _sexes_by_user_code(filled_cells, female_code)


def _sexes_by_name(cells: set[str]) -> dict[str, float]:
    # H is "hembra" (female) in Spanish. Beside F, it must be a hermaphrodite.
    has_hermaphrodites = {"f", "h"} <= _codes_in(cells)
    states = {}
    for cell in cells:
        code = _normalised(cell)
        if has_hermaphrodites and code == "h":
            continue
        sex = vocabulary.sex_of(cell)
        if sex or code == "m":
            states[cell] = float(sex == "female")
    return states


def _sexes_by_user_code(cells: set[str], female_code: str) -> tuple[dict[str, float], str]:
    codes = _codes_in(cells) - _UNKNOWN_WORDS - _UNKNOWN_NUMBERS
    female, *other_user_codes = [_normalised(part) for part in _SEPARATOR.split(female_code)]
    if female not in codes:
        raise InputError(
            f"the sexes are coded {_listed(cells)}, and mtool cannot tell which is female.",
            Remedy("give the code for females", "female_code"),
        )
    male = other_user_codes[0] if other_user_codes else ""
    male_codes = {male} if male else codes - {female}
    if len(male_codes) > 1:
        raise InputError(
            f"the sexes are coded {_listed(cells)}. You said that {quote(female)} is female, but mtool cannot tell "
            "which of the other codes is male.",
            *(
                Remedy(
                    f"give both codes, with {quote(female)} for females and {quote(code)} for males",
                    "female_code",
                    f"{female},{code}",
                )
                for code in sorted(male_codes)[:_MOST_REMEDIES]
            ),
        )
    states = {}
    for cell in cells:
        if _normalised(cell) == female:
            states[cell] = 1.0
        elif _normalised(cell) in male_codes:
            states[cell] = 0.0
    return states, f"mtool read the sex code {quote(female)} as female, and {_listed(male_codes)} as male."


def maturity(cells: set[str], mature_from: str, unknown_stages: str = "") -> tuple[dict[str, float], str]:
    """Return 1 for each code of a mature fish and 0 for each code of an immature one, and a note.

    `mature_from` is the first mature stage, or a list of the mature stages' names.
    If it is empty, the cells must be 0 and 1, or words such as yes and no. `unknown_stages` are left out.

    Examples
    --------
    >>> states, note = maturity({"I", "II", "III"}, "2")
    >>> sorted(states.items())
    [('I', 0.0), ('II', 1.0), ('III', 1.0)]
    """
    unknown = _UNKNOWN_WORDS | _codes_in(_SEPARATOR.split(unknown_stages))
    stages = {cell for cell in cells if not is_missing(cell) and _normalised(cell) not in unknown}
    if not mature_from:
        return _maturity_by_yes_or_no(stages), ""
    states = _maturity_by_order(stages, mature_from)
    if not states:
        states = _maturity_by_list(stages, mature_from)

    mature = [stage for stage, state in states.items() if state == 1]
    immature = [stage for stage, state in states.items() if state == 0]
    note = f"Stages read as mature: {_listed(mature)}. Stages read as immature: {_listed(immature)}."
    left_out = stages - states.keys()
    if left_out:
        note += f" Left out: {_listed(left_out)}."
    return states, note


def _maturity_by_yes_or_no(stages: set[str]) -> dict[str, float]:
    word_of = {stage: "".join(vocabulary.words(_normalised(stage))) for stage in stages}
    words = set(word_of.values())
    if words <= {"0", "1"}:
        return {stage: float(word) for stage, word in word_of.items()}
    looks_like_sexes = words == {"f", "m"}
    if words <= _MATURE_WORDS | _IMMATURE_WORDS and not looks_like_sexes:
        return {stage: float(word in _MATURE_WORDS) for stage, word in word_of.items()}
    raise InputError(
        f"maturity is recorded in stages ({_listed(stages)}), and mtool cannot tell which stages are mature.",
        Remedy("give the first mature stage, or a list of the mature stages", "mature_from"),
    )


def _maturity_by_order(stages: set[str], first_mature: str) -> dict[str, float]:
    """Count a stage as mature if it is `first_mature` or later. The result is empty if the stages have no order."""
    codes = _codes_in(stages)
    is_lettered = all(re.fullmatch("[a-h]", code) for code in (*codes, _normalised(first_mature)))
    rank_of = _rank_by_letter if is_lettered else _rank_by_number
    first_mature_rank = rank_of(first_mature)
    if first_mature_rank is None:
        return {}
    nine_is_unknown = codes.isdisjoint({"7", "8"})  # a scale that ends well before 9 uses 9 for unknown
    states = {}
    for stage in stages:
        if nine_is_unknown and _normalised(stage) in _UNKNOWN_NUMBERS:
            continue
        rank = rank_of(stage)
        if rank is not None:
            states[stage] = float(rank >= first_mature_rank)
    return states


def _rank_by_letter(stage: str) -> _Rank | None:
    return 0, _normalised(stage)


def _rank_by_number(stage: str) -> _Rank | None:
    match = _STAGE.fullmatch(_normalised(stage))
    if match is None:
        return None
    number, letter = match["number"], match["letter"]
    if number.isdecimal():
        return int(number), letter
    if number in _ROMAN:
        return _ROMAN[number], letter
    return None


def _maturity_by_list(stages: set[str], mature_stages: str) -> dict[str, float]:
    codes = _codes_in(stages)
    mature_codes = {_normalised(part) for part in _SEPARATOR.split(mature_stages) if part.strip()}
    absent = mature_codes - codes
    if absent:
        raise InputError(f"no fish has stage {_listed(absent)}. The stages are {_listed(stages)}.")
    if len(codes) > 2 and not _SEPARATOR.search(mature_stages):
        raise InputError(
            f"you named one mature stage, but mtool does not know the order of the stages {_listed(stages)}. "
            "So it cannot tell which others are mature. List all the mature stages, as in “ripe,spent”. "
            "If only one stage is mature, write it with a comma after it, as in “ripe,”."
        )
    known = [stage for stage in stages if _normalised(stage) in mature_codes or not stage.startswith("-")]
    return {stage: float(_normalised(stage) in mature_codes) for stage in known}  # -9 means missing
