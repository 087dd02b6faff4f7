"""Collecting every question about a table, so that the user is stopped only once.

One question can hide another: the unit of a column is not checked until the column is read. So when a reader stops,
mtool tries again as if the user had given the likeliest answers, and notes what it would ask next.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from mtool_core.base.errors import InputError
from mtool_core.base.questions import Questions
from mtool_core.base.remedies import Remedy
from mtool_core.tables.columns.plan import TableOptions, split_labels

Result = TypeVar("Result")
_MOST_ROUNDS = 3
_TEXTS = (
    "length_unit",
    "decimal",
)  # not the layout, which overrules the checks and is seldom the right answer
_LISTS = ("by", "stock_columns")


def asking_once(read: Callable[[TableOptions], Result], options: TableOptions) -> Result:
    """Return `read(options)`. If that stops with a question, raise it together with those that would follow."""
    try:
        return read(options)
    except InputError as error:
        questions = _questions_in(error)
        if not all(map(_first_answer, questions)):
            raise
        later = _later_questions(read, options, questions)
        if not later:
            raise
        raise Questions([*questions, *later]) from None


def _later_questions(
    read: Callable[[TableOptions], object], options: TableOptions, questions: list[InputError]
) -> list[InputError]:
    asked = {question.text for question in questions}
    later: list[InputError] = []
    for _ in range(_MOST_ROUNDS):
        for answer in filter(None, map(_first_answer, questions)):
            options = _with_answer(options, answer)
        try:
            read(options)
        except InputError as error:
            questions = [new for new in _questions_in(error) if _first_answer(new) and new.text not in asked]
        else:
            break
        if not questions:
            break
        later += questions
        asked |= {question.text for question in questions}
    return later


def _questions_in(error: InputError) -> list[InputError]:
    return error.questions if isinstance(error, Questions) else [error]


def _first_answer(question: InputError) -> Remedy | None:
    """Return the first remedy that is an option for reading a table, and that needs no value from the user."""
    for remedy in question.remedies:
        if remedy.is_complete and remedy.option in ("columns", "where", *_TEXTS, *_LISTS):
            return remedy
    return None


def _with_answer(options: TableOptions, answer: Remedy) -> TableOptions:
    value = str(answer.value)
    if answer.option == "columns":
        return replace(options, columns={**options.columns, answer.key: value})
    if answer.option == "where":
        return replace(options, where={**options.where, answer.key: [value]})
    change: dict[str, Any] = {answer.option: tuple(split_labels(value)) if answer.option in _LISTS else value}
    return replace(options, **change)
