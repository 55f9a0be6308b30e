"""A file that someone has brought, with their answers about it and what has been noticed while reading it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ..engine.errors import InputError, quote

if TYPE_CHECKING:
    from .table import Table

MAX_FILE_BYTES = 10_000_000
# What a page asks, and the API and the command line take as options.
ANSWERS = {
    "sheet": "Which table to read, where a file has several: a sheet's name, or one that the refusal lists.",
    "encoding": "The code page of a text file that is not Unicode, such as cp1250.",
    "decimal": "point or comma: the decimal mark, where the file does not settle it.",
    "dates": "day-first or month-first, where the file does not settle it.",
    "unit": "The budget's unit, and that of any figure without one.",
    "k": "The coverage factor, where a sheet states several.",
    "columns": "Columns' meanings, such as C=estimate,D=ignored.",
    "rows": "Rows that are contributors or not, whatever they look like: 7=ignored,9=counted.",
}
BUDGET_ANSWERS = [name for name in ANSWERS if name != "dates"]


class SheetError(InputError):
    """The file cannot be read as it is."""


class Question(NamedTuple):
    name: str
    words: str
    choices: Mapping[str, str]
    default: str = ""


@dataclass
class Upload:
    content: bytes
    name: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Kept here, so that a page can offer them even when the reading then fails.
    questions: dict[str, Question] = field(default_factory=dict)
    table: "Table | None" = None
    counted_rows: set[int] | None = None  # of a budget's table

    def note(self, words: str) -> None:
        if len(self.notes) < 200 and words not in self.notes:
            self.notes.append(words)

    def ask(self, question: Question) -> str:
        question = self.questions.setdefault(question.name, question)
        answer = self.answers.get(question.name) or question.default
        if answer not in question.choices:
            found = f" Found {quote(answer)}." if answer else ""
            choices = " or ".join(map(quote, list(question.choices)[:20]))
            raise SheetError(f"{question.words}{found} Set the option “{question.name}” to {choices}.")
        return answer
