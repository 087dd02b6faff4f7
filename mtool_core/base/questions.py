"""Stopping once, with every question that mtool has about a table."""

from collections.abc import Sequence

from mtool_core.base.errors import InputError
from mtool_core.base.remedies import Remedy
from mtool_core.base.units import UNITS


class Questions(InputError):
    """mtool cannot tell how to read a table, and the user must decide.

    Attributes
    ----------
    questions
        Each doubt as an `InputError` of its own. Its remedies are the possible answers, with the likeliest first.

    Examples
    --------
    >>> unit = InputError("Linf looks like mm.", Remedy("read the lengths as mm", "length_unit", "mm"))
    >>> layout = InputError("Is each row a stock?", Remedy("read each row as a stock", "layout", "wide"))
    >>> print(Questions([unit, layout]))
    mtool has 2 questions about this table.
    1. Linf looks like mm. To read the lengths as mm, use length_unit='mm'.
    2. Is each row a stock? To read each row as a stock, use layout='wide'.
    """

    def __init__(self, questions: Sequence[InputError]) -> None:
        self.questions: list[InputError] = []
        for question in questions:
            self.questions += question.questions if isinstance(question, Questions) else [question]
        remedies = dict.fromkeys(remedy for question in questions for remedy in question.remedies)
        super().__init__(" ".join(question.text for question in questions), *remedies)

    def __str__(self) -> str:
        return self.listed([str(question) for question in self.questions])

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Questions, (self.questions,)

    def within(self, before: str, after: str = "") -> "Questions":
        """Return the same questions, each with more context before and after its text."""
        return Questions([question.within(before, after) for question in self.questions])

    @staticmethod
    def listed(texts: Sequence[str]) -> str:
        """Return the texts of the questions as a numbered list. A single question needs no number."""
        if len(texts) == 1:
            return texts[0]
        numbered = [f"{number}. {text}" for number, text in enumerate(texts, 1)]
        return "\n".join([f"mtool has {len(texts)} questions about this table.", *numbered])

    @property
    def likeliest_answers(self) -> list[Remedy]:
        """The first answer to each question. The list is empty if one of them needs a value from the user."""
        answers = [question.remedies[0] for question in self.questions if question.remedies]
        if len(answers) < len(self.questions) or not all(answer.is_complete for answer in answers):
            return []
        return list(dict.fromkeys(answers))


class UnitNeeded(Questions):
    """The unit of some lengths is in doubt, and the user must state it. The attribute `doubt` says why.

    `units` are the possible answers, with the likeliest first.
    """

    def __init__(self, doubt: str, units: Sequence[str] = ("mm", "cm")) -> None:
        super().__init__([InputError(doubt, *map(read_lengths_as, units))])
        self.doubt, self._units = doubt, units

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return UnitNeeded, (self.doubt, self._units)


def read_lengths_as(unit: str) -> Remedy:
    """Return the remedy that gives this unit to the lengths that have none."""
    return Remedy(f"read the lengths as {UNITS['cm'][unit].name}", "length_unit", unit)


def ask(questions: Sequence[InputError]) -> None:
    """Raise one error that holds all the questions, if there are any."""
    if len(questions) == 1 and isinstance(questions[0], Questions):
        raise questions[0]
    if questions:
        raise Questions(questions)
