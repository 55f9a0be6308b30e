"""What a row's figure is divided by: its distribution, divisor, k, multiplying factor and number of readings."""

import math
import re
from dataclasses import dataclass

from ...engine import InputError, quote
from ...engine.document import DECIMAL, count
from ..confidence import Level, level_after_figure, level_in, without_level
from ..headings import FULL_WIDTH
from ..sheet import Row, as_seen
from ..upload import Question
from .cells import Cells
from .hints import hints
from .meanings import IS_STANDARD, follows_from
from .shapes import Divisor, Shape, read_distribution
from .sums import roughly

_SAYS_MEAN = re.compile(r"averag|mean|mittel|moyenne", re.IGNORECASE)
_LEVELS = {"words": "Divide by the k in those words", "cells": "Keep to the divisor and the distribution"}
_FACTORS = {"instead": "It stands in place of the divisor", "as-well": "It applies as well as the divisor"}
_WEIGHTS = {"variance": "The square of the figure", "figure": "The figure itself"}
_OF_A_VARIANCE = re.compile(r"1 ?/ ?(?:3|6|12)|0?\.(?:33+|16*7|083+)")
_MEANS = {"mean": "The result is their mean: divide by √n", "single": "The figure is to be used as it stands"}


@dataclass
class Dividing:
    cells: Cells
    row: Row
    taken_from: str
    is_a: bool

    def text(self, meaning: str) -> str:
        return self.cells.text(self.row, meaning)

    def ask(self, name: str, meaning: str, words: str, choices: dict[str, str]) -> str:
        return self.cells.upload.ask(Question(name, f"Cell {self.cells.place(self.row, meaning)} {words}", choices))

    def is_borne_out(self, divisor: float) -> bool:
        column = self.cells.table.column(self.taken_from)
        return column is not None and follows_from(self.cells, self.row, column, divisor)

    def named(self) -> Shape:
        """What its cells of distribution and confidence say."""
        shape, stated = Shape(), self.cells.plain(self.row, "confidence")
        if words := self.cells.plain(self.row, "distribution"):
            try:
                shape = read_distribution(words)
            except InputError:
                if self.taken_from == "estimate" and not (self.text("divisor") or self.text("factor")):
                    raise
                self.cells.upload.note(f"The distribution {quote(words)} is not known. Its figure is kept as stated.")
        if words.lower() == "t":
            shape = self._lone_t()
        if shape.lacks_k and (share := stated.removesuffix("%").strip()):
            is_number = DECIMAL.fullmatch(share)
            level = Level(confidence=share if float(share) < 1 else f"{share} %") if is_number else level_in(stated)
            shape = Shape("normal", level) if level else shape
        return shape

    def _lone_t(self) -> Shape:
        """Sheets that write N, R and U write T for triangular; but with few readings it is Student's."""
        if (written := self.cells.plain(self.row, "divisor")) and not level_in(written):
            return Shape("triangular" if Divisor.read(written).is_about(math.sqrt(6)) else "normal")
        if self.is_a or written:
            return Shape("normal")
        dof = self.cells.number(self.row, self.cells.table.column("dof"))
        if dof is not None and dof < 50 and not self.is_borne_out(math.sqrt(6)):
            raise InputError("With degrees of freedom, “t” may be Student's. Write triangular or t-distribution.")
        return Shape("triangular")

    def divided(self, shape: Shape) -> Shape:
        """For an estimate. The divisor's cell comes first, then the figure's own, the row's name and the heading."""
        written, column = self.cells.plain(self.row, "divisor"), self.cells.table.column("estimate")
        assert column is not None
        if stated := level_in(written):
            written = stated.k or without_level(written)
            shape = shape if written or not shape.lacks_k else Shape("normal", stated)
            if not (written or shape.level):
                raise InputError(f"A {shape.name} distribution has no confidence. Correct one of the two.")
        shape = shape._replace(divisor=self._of_the_figure(shape, written) if written else None)
        if beside := self._after_figure:
            return self._with_level(shape, beside, self._place("estimate"), is_sure=True)
        if named := level_in(self.text("source"), is_prose=True):
            return self._with_level(shape, named, self._place("source"), is_sure=True)
        if not shape.lacks_k or shape.divisor:
            return shape
        if headed := level_in(" ".join([column.heading, *column.asides])):
            return Shape("normal", None, Divisor.read(headed.k)) if headed.k else Shape("normal", headed)
        return self._with_hint(shape)

    def _of_the_figure(self, shape: Shape, written: str) -> Divisor:
        """A sheet that works in variances may state what it divides the square by: 3 for a rectangle."""
        divisor = Divisor.read(written)
        has_figure = self.cells.number(self.row, self.cells.table.column("estimate")) != 0
        if not (self.cells.table.column("variance") and has_figure and self._has_bare_divisor):
            return divisor
        root, as_written = math.sqrt(divisor.value), self.is_borne_out(divisor.value)
        is_usual, follows = _is_usual_square(shape, divisor.value), self.is_borne_out(root)
        if as_written and not (is_usual and follows):  # both fit where the sensitivity is near the root
            return divisor
        if is_usual and follows and not as_written:
            self.cells.upload.note(f"Cell {self._place('divisor')} divides the square, as the variance shows.")
            return Divisor.read(f"{root:g}" if root.is_integer() else f"√{written}")
        if is_usual or follows:
            raise InputError(
                f"{written} may divide the figure or its square. "
                f"Write √{written} if it divides the square, or else k={written}."
            )
        return divisor

    @property
    def _has_bare_divisor(self) -> bool:
        written = self.cells.plain(self.row, "divisor")
        return bool(DECIMAL.fullmatch(written)) and float(written) > 1

    def require_divided_variance(self, shape: Shape) -> None:
        """With no estimate to check it by, a variance beside a divisor of 3 may be a² or a²/3."""
        if self.taken_from != "variance" or not self._has_bare_divisor or not roughly(self.text("variance")):
            return
        written = self.cells.plain(self.row, "divisor")
        if _is_usual_square(shape, float(written)) and not self._variances_add_up:
            raise InputError(
                f"The variance may still have to be divided by the {written} in cell {self._place('divisor')}. "
                "Divide it if so, and clear that cell."
            )

    @property
    def _variances_add_up(self) -> bool:
        """Whether the sheet's total is of the variances as they stand."""
        cells, column = self.cells, self.cells.table.column("variance")
        whole = math.fsum(float(cells.number(row, column) or 0) for row in cells.lines.contributors)
        ours = {"variance": whole, "combined": math.sqrt(abs(whole))}
        totals = [(roughly(own.text), ours[own.name]) for own in cells.lines.totals if own.name in ours]
        return bool(totals) and all(math.isclose(*own, rel_tol=0.005) for own in totals)

    def level_of_standard(self, shape: Shape) -> Level | None:
        """Under a heading that is only “Uncertainty”, a row may say that its own is expanded."""
        is_open = self.taken_from == "standard" and not self.cells.says("standard", IS_STANDARD)
        in_words = shape.level or level_in(self.text("source"), is_prose=True) if is_open else None
        if shape.name not in ("", "normal") or self.is_borne_out(1):
            return None
        return self._after_figure or in_words or (self._with_hint(Shape("normal")).level if is_open else None)

    @property
    def _after_figure(self) -> Level | None:
        return level_after_figure(as_seen(self.text(self.taken_from)))

    def _place(self, meaning: str) -> str:
        return self.cells.place(self.row, meaning)

    def _with_hint(self, shape: Shape) -> Shape:
        """From any words of the row, its footnote, or a remark on all the rows."""
        hint = next(hints(self.cells, self.row), None)
        return (
            self._with_level(shape, *hint) if hint and not (self.text("factor") or self._adds_up_undivided) else shape
        )

    @property
    def _adds_up_undivided(self) -> bool:
        """Whether the sheet's total is the root sum of squares of the figures as they stand, this one too."""
        lines = self.cells.lines
        whole = math.hypot(*(roughly(self.cells.text(row, self.taken_from)) for row in lines.contributors))
        totals = (roughly(own.text) for own in lines.totals if own.name == "combined")
        is_telling = roughly(self.text(self.taken_from)) > whole / 4
        return is_telling and any(math.isclose(own, whole, rel_tol=0.01) for own in totals)

    def _with_level(self, shape: Shape, level: Level, place: str, is_sure: bool = False) -> Shape:
        """Words may tell how a figure came about, and not what it is now. So they overrule nothing unasked."""
        worded = Shape("normal", level)
        if shape.lacks_k and not shape.divisor and is_sure and not self.is_borne_out(1):
            return worded
        is_same = math.isclose(shape.value, level.factor(), rel_tol=0.03)
        is_overruled = shape.value != 1 and (level.confidence or shape.name not in ("", "normal"))
        if is_same or is_overruled or self.is_borne_out(shape.value):
            return shape
        words = f"Cell {place} suggests {level}, but row {self.row.number} is divided by {shape.value:.3g}."
        question = Question("levels", f"{words} Which holds for such rows?", _LEVELS)
        is_worded = self.is_borne_out(level.factor()) or self.cells.upload.ask(question) == "words"
        return worded if is_worded else shape

    def multiplied(self, shape: Shape) -> tuple[Shape, str]:
        """The shape, and what the estimate is still to be multiplied by."""
        if not (written := self.cells.plain(self.row, "factor").lstrip("x×* ")):
            return shape, "1 / 2" * self._is_full_width(shape)
        factor, usual = Divisor.read(written), shape.value
        if self._weights_variance(factor):
            return shape._replace(level=None, divisor=Divisor.read(f"√({1 / factor.value:.3g})")), ""
        instead = shape._replace(level=None, divisor=factor.inverse())
        if usual == 1 and shape.name == "" and not shape.divisor:
            return instead, ""
        if usual == 1 or (factor.value == 1 and shape.divisor):
            return shape, factor.text * (factor.value != 1)
        repeats_it = abs(factor.value * usual - 1) < 0.06
        if self.is_borne_out(1 / factor.value) or (repeats_it and not shape.divisor):
            return (shape if repeats_it and shape.divisor else instead), ""
        if not self.is_borne_out(usual / factor.value) and (repeats_it or not shape.divisor):
            words = f"multiplies by {factor.text}, in a row that divides by {usual:.3g}. How is such a factor meant?"
            if self.ask("multiplier", "factor", words, _FACTORS) == "instead":
                return instead, ""
        return shape, factor.text * (factor.value != 1)

    def _is_full_width(self, shape: Shape) -> bool:
        """A stated divisor allows for it already, and so does a resolution's."""
        is_halved = not shape.divisor and shape.name in ("rectangular", "triangular", "u-shaped")
        return is_halved and self.cells.says("estimate", FULL_WIDTH.pattern)

    def _weights_variance(self, factor: Divisor) -> bool:
        """As in DKD's layouts, where a rectangular distribution has the weight 1/3."""
        written = (self.cells.plain(row, "factor") for row in self.cells.lines.contributors)
        if not self.cells.says("factor", "weight|gewicht") or not any(map(_OF_A_VARIANCE.fullmatch, written)):
            return False
        if factor.value == 1 or self.is_borne_out(1 / factor.value):
            return False
        words = f"weights its row by {factor.text}. What does such a weight multiply?"
        return self.is_borne_out(factor.value**-0.5) or self.ask("weights", "factor", words, _WEIGHTS) == "variance"

    def averaged(self, shape: Shape) -> int:
        """n may be how many readings the result averages, or only how many the scatter was found from."""
        column = self.cells.table.column("count")
        if column is None or not (written := self.cells.plain(self.row, "count")) or (size := count(written)) == 1:
            return 1
        root, is_standard, divisor = math.sqrt(size), self.taken_from != "estimate", shape.value
        is_written = shape.lacks_k and shape.divisor and not level_in(self.text("divisor"))
        may_hold_it = is_written and math.isclose(divisor, root, rel_tol=0.005)
        # A plain 2 beside four readings may be √4, or k.
        if self.taken_from in ("contribution", "variance") or (may_hold_it and not self.text("divisor").isdigit()):
            return 1
        if self.is_borne_out(divisor * root) or (column.chosen and not may_hold_it and not self.is_borne_out(divisor)):
            return size
        says_mean = _SAYS_MEAN.search(column.heading)
        is_uncertainty = is_standard and self.cells.says(self.taken_from, r"unc|^u")
        is_in_doubt = says_mean and not self.cells.says(self.taken_from, IS_STANDARD)
        if self.is_borne_out(divisor) or (is_uncertainty and not is_in_doubt):
            return 1
        if says_mean and not may_hold_it and not is_uncertainty:
            return size
        words = f"gives {size} readings. Is the row's figure still to be divided by √n?"
        return size if self.ask("averaged", "count", words, _MEANS) == "mean" else 1


def _is_usual_square(shape: Shape, divisor: float) -> bool:
    """Of the distribution's own divisor, of a full width's, or of k = 2."""
    if shape.lacks_k:
        return divisor in ((4,) if shape.name else (3, 4, 6, 12))
    return any(
        math.isclose(divisor, (times * shape.value) ** 2, rel_tol=0.005)
        for times in (1, 2)
        if times == 1 or not shape.level
    )
