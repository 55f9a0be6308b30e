"""The words of a datasheet. Each entry is a regular expression, matched whole and in any case."""

from enum import Enum, auto


class Base(Enum):
    """What a term is a multiple of."""

    READING = auto()
    RANGE = auto()
    SPAN = auto()
    STEP = auto()


SHARE_OF = {
    Base.READING: (
        r"rdg|rd|reading|output|setting|nominal|i\.?v|o\.?r"
        r"|(?:applied )?(?:load|force|torque)|(?:(?:indicated|measured|set) )?value"
    ),
    Base.RANGE: r"f\.?s\.?[dor]?|full[- ]scale|range|rng|capacity",
    Base.SPAN: r"span",
}
STEPS = r"counts?|cts?|digits?|dgts?|dig|lsd|lsb|divs?|divisions?|graduations?"
LARGER = r"greater|larger|higher"
SMALLER = r"less|lesser|smaller|lower"
AT_MOST = r"≤|<=|at most |max(?:imum|\.)? (?!\()"
AT_LEAST = r"≥|>=|at least |min(?:imum|\.)? (?!\()"
MAXIMUM = r"max(?:imum|\.)?|or less"
MINIMUM = r"min(?:imum|\.)?|or more"
