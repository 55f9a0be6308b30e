"""An existing scope of accreditation, from its spreadsheet to the definitions of draft claims."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypedDict

from budgets.engine import quote
from budgets.spreadsheets.numbers import Numbers
from budgets.spreadsheets.sheet import Row, one_line
from budgets.spreadsheets.table import Table
from budgets.spreadsheets.upload import Upload

from ..models.claim_content import StatedRow
from .disciplines import discipline_of
from .importing import marks
from .importing.amounts import products_of
from .importing.blanks import filled_in, with_units_from_above, without_dittos
from .importing.joining import Joined
from .importing.judging import Judge
from .importing.layout import Layout, layout_of
from .importing.lines import Line, Splitter
from .importing.naming import Namer, Subject, discipline_named
from .importing.remarks import Footnotes, coverages, letter_units
from .importing.spans import span_or_none
from .importing.wordings import DITTO, PAGE_FOOT, REMARK, site_of

_FIGURES = ("range", "parameter_range", "low", "high", "band", "cmc", "factor")
_BEGINS_AS_A_FIGURE = re.compile(r"[<≤(±]? ?[0-9]")
_LONGEST_NAME = 120
_LONGEST_COMMENTS = 1000


class Definition(TypedDict):
    discipline: str
    parameter: str
    sub_parameter: str
    method: str
    comments: str
    site: str
    device: str
    letter_unit: str
    ranges: list[StatedRow]


@dataclass(frozen=True)
class Draft:
    row: int
    definition: Definition
    states_discipline: bool
    reasons: Sequence[tuple[int, str]]  # for what is kept only as text


def read_drafts(table: Table, upload: Upload) -> list[Draft]:
    """Neighbouring rows that differ only in their figures, and whose ranges follow on, become one claim."""
    rows, footnotes = _rows_and_footnotes(table, upload)
    cmc = table.indexes()["cmc"]
    layout = layout_of(table, [row for row in rows if row.at(cmc)], upload)
    figures = [own.index for own in table.columns if own.meaning in _FIGURES]
    numbers = Numbers(upload, table.sheet.separator, (row.at(index) for row in rows for index in figures))
    splitter = Splitter(layout, numbers, footnotes)
    lines = list(_lines(without_dittos(rows, layout), Namer(layout, upload, _section(table)), splitter))
    footnotes.of_rows = {mark for subject, line in lines for mark in subject.marks + line.marks}
    judge, claims = Judge(layout, splitter, footnotes, upload), list[Joined]()
    for subject, line in lines:
        judged = judge.judged(line, subject)
        judged = replace(judged, reason=table.overflow(line.row) or judged.reason)
        whole = replace(subject, marks=tuple(dict.fromkeys(subject.marks + line.marks)))
        if not (claims and claims[-1].take(whole, judged)):
            claims.append(Joined.begun(whole, judged))
    return [_draft(claim, footnotes, layout) for claim in claims]


def _rows_and_footnotes(table: Table, upload: Upload) -> tuple[list[Row], Footnotes]:
    at, footnotes, rows = table.indexes(), Footnotes(), list[Row]()
    footnotes.of_headings = {mark for own in table.columns for mark in marks.of_heading(own.heading)}
    for row in table.above:
        footnotes.add(_words(row))
    last = max((row.number for row in table.rows if row.at(at["cmc"]) and not _is_remark(row, at)), default=0)
    for row in table.rows:
        is_below = row.number > last and not any(span_or_none(cell) for _, cell in row.filled())
        if is_below or _is_remark(row, at):
            footnotes.add(_words(row))
            place = "stands below the table" if is_below else "is a remark"
            upload.note(f"Row {row.number} {quote(_words(row))} {place}, and is no claim.")
        else:
            rows.append(row)
    return rows, footnotes


def _words(row: Row) -> str:
    return one_line(" ".join(cell for _, cell in row.filled()))


def _is_remark(row: Row, at: dict[str, int]) -> bool:
    """In a text file its commas may have spread it over several cells."""
    if not row.filled():
        return False
    cmc, (index, first) = row.at(at["cmc"]), row.filled()[0]
    if products_of(cmc) or DITTO.fullmatch(cmc) or any(span_or_none(cell) for _, cell in row.filled()):
        return False
    if len(row.filled()) > 1:
        return bool(REMARK.match(first)) and not _BEGINS_AS_A_FIGURE.match(cmc)
    is_sentence = first.endswith(".") and first.count(" ") > 3
    says_something = coverages(first) or letter_units(first, "L") or len(first) > _LONGEST_NAME or is_sentence
    if index == at["cmc"] and not re.search("[0-9]", first):
        return True
    is_figure = index == at["cmc"] and _BEGINS_AS_A_FIGURE.match(first)
    return not is_figure and bool(REMARK.match(first) or PAGE_FOOT.fullmatch(first) or says_something)


def _section(table: Table) -> Subject:
    """The first discipline stands above the headings."""
    titles = [_words(row) for row in reversed(table.above)]
    discipline, site = (next(filter(None, map(read, titles)), "") for read in (discipline_named, site_of))
    return Subject(discipline=discipline, site=site)


def _lines(rows: Sequence[Row], namer: Namer, splitter: Splitter) -> Iterator[tuple[Subject, Line]]:
    for _, group in groupby(namer.named(rows), lambda own: own.subject.parameter):
        named = list(group)
        subjects = {own.row.number: own.subject for own in named}
        whole = with_units_from_above(named, splitter.layout)
        lines = [
            replace(line, title=own.subject.sub_parameter)
            for own, row in zip(named, whole, strict=True)
            for line in splitter.lines(row, own.ranges)
        ]
        for line in filled_in(lines, splitter.layout, namer.upload):
            subject = subjects[line.row.number]
            sub_parameter = ", ".join(filter(None, [subject.sub_parameter, line.sub_parameter]))
            yield replace(subject, sub_parameter=sub_parameter), line


def _discipline(claim: Joined) -> str:
    """Phase in degrees over a range in hertz is neither dimensional nor a matter of time."""
    first = claim.lines[0]
    span = first.span or span_or_none(first.range)
    found = {discipline_of(unit) for unit in (span.measure.unit if span else None, first.unit) if unit} - {""}
    return found.pop() if len(found) == 1 else ""


def _draft(claim: Joined, footnotes: Footnotes, layout: Layout) -> Draft:
    subject, lines = claim.subject, claim.lines
    comments = subject.comments
    for mark in subject.marks:
        cited = f"{comments} Footnote {mark}: {footnotes.marked.get(mark)}".strip()
        is_whole = mark in footnotes.marked and len(cited) < _LONGEST_COMMENTS - 20 * len(subject.marks)
        comments = cited if is_whole else f"{comments} Footnote {mark}.".strip()
    # A budget for direct current has no band.
    is_dc = all(own.band.upper() == "DC" for own in lines) and not layout.has_our_band
    says_dc = re.search(r"(?i)\bdc\b", f"{subject.parameter} {subject.sub_parameter}")
    definition = Definition(
        discipline=subject.discipline or _discipline(claim),
        parameter=subject.parameter,
        sub_parameter=", ".join(filter(None, [subject.sub_parameter, "DC" if is_dc and not says_dc else ""])),
        method=subject.method,
        comments=comments,
        site=subject.site or "lab",
        device="r-term" if any(own.has_r for own in lines) else "included",
        letter_unit=max(own.letter_unit for own in lines),
        ranges=[
            StatedRow(range=own.range, band=own.band, cmc=own.cmc)
            if own.band and not is_dc
            else StatedRow(range=own.range, cmc=own.cmc)
            for own in lines
        ],
    )
    reasons = [(own.row, f"Kept as text. {own.reason}") for own in lines if own.reason]
    return Draft(lines[0].row, definition, bool(subject.discipline), reasons)
