"""Any spreadsheet, as rows of text."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from labapp.text import cleaned

MAX_ROWS = 50_000
TOO_MANY_ROWS = f"The file has more than {MAX_ROWS:,} rows. Split it, or delete what lies below the table."
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x00\ud800-\udfff]")


class Number(str):
    """A cell that the workbook holds as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


class Row(NamedTuple):
    number: int  # as the spreadsheet counts
    cells: Sequence[str]

    def at(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def filled(self) -> list[tuple[int, str]]:
        return [(column, cell) for column, cell in enumerate(self.cells) if cell]

    def place(self, column: int) -> str:
        return f"{letter(column)}{self.number}"


class Sheet(NamedTuple):
    name: str
    rows: Sequence[Row]  # those that hold something
    separator: str = ""  # of a text file


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def tidied(text: str) -> str:
    """Without what cannot be seen: outer and repeated spaces, control codes, and two ways to write é."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", cleaned(_UNSEEN.sub("", text)))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def one_line(text: str) -> str:
    """For words and figures that are to be understood, not kept."""
    return " ".join(text.translate(_FULL_WIDTH).split())
