"""Number formats that change what a cell means."""

import re
from typing import NamedTuple

from .headings import is_unit
from .sheet import Number, one_line


class Look(NamedTuple):
    """What a number's format adds to its meaning."""

    scale: int = 1
    before: str = ""
    after: str = ""

    @classmethod
    def of_format(cls, number_format: str) -> "Look":
        positive = re.sub(r"[_*].|\[[^]]*\]", "", number_format.partition(";")[0])
        if "%" in re.sub(r'"[^"]*"|\\.', "", positive):  # in quotes it is only printed
            return cls(100, after=" %")
        return (
            cls.of_shown(re.sub(r'["\\]', "", re.sub(r"General|[#?]", "0", positive)))
            if re.search(r'["\\√]', positive)
            else cls()
        )

    @classmethod
    def of_shown(cls, text: str) -> "Look":
        found = re.fullmatch(r"[± ]*(√?)[-0-9.,' ]+(?:E[-+][0-9]+)? *(.*)", one_line(text))
        return cls(1, found[1], f" {found[2]}" if is_unit(found[2]) else "") if found else cls()

    def applied(self, value: float) -> Number:
        return Number(f"{self.before}{value * self.scale:.15g}{self.after}")


PLAIN = Look()
