"""What calamine does not tell of an .xlsx or .ods sheet.

It gives 0.5 % or 3 "nm" as a bare number, and an error or a formula that was never calculated as a blank.
It also sets memory aside for every cell up to the furthest, so a sheet's size must be known first.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse, parse
from zipfile import ZipFile

from .looks import PLAIN, Look
from .sheet import MAX_ROWS, TOO_MANY_ROWS
from .upload import SheetError

_MAX_AREA = 10_000_000
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]+)")


@dataclass
class Survey:
    """Cells are (row, column), from 0."""

    looks: dict[tuple[int, int], Look] = field(default_factory=dict)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height > MAX_ROWS + 1:
            raise SheetError(TOO_MANY_ROWS)
        if self.height * self.width > _MAX_AREA:
            raise SheetError("A sheet spans more than ten million cells. Delete what lies far outside its table.")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    # The first of a name is the standard one, where LibreOffice adds its own.
    return {name.rpartition("}")[2]: value for name, value in list(element.items())[::-1]}


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    def part(path: str) -> Element:
        return parse(archive.open(path)).getroot()

    targets = {own.get("Id"): own.get("Target", "") for own in part("xl/_rels/workbook.xml.rels")}
    styles = _looks(part("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
    surveys = {}
    for sheet in map(_attributes, part("xl/workbook.xml").iterfind(".//{*}sheet")):
        path = posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]])).lstrip("/")
        surveys[sheet["name"]] = _survey_worksheet(archive, path, styles)
    return surveys


def _looks(styles: Element) -> dict[str | None, Look]:
    formats = {"9": "0%", "10": "0.00%"}
    formats |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("{*}numFmts/*")}
    looks = (Look.of_format(formats.get(style.get("numFmtId", ""), "")) for style in styles.iterfind("{*}cellXfs/*"))
    return {str(index): look for index, look in enumerate(looks) if look != PLAIN}


def _survey_worksheet(archive: ZipFile, path: str, looks: dict[str | None, Look]) -> Survey:
    survey, row = Survey(), -1
    for _, element in iterparse(archive.open(path)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r") or row + 2) - 1, -1
        for cell in element:
            column += 1
            if stated := _REFERENCE.fullmatch(cell.get("r", "")):
                row = int(stated[2]) - 1
                column = sum((ord(char) - 64) * 26**place for place, char in enumerate(stated[1][::-1])) - 1
            if parts := {_name(own): own.text for own in cell}:
                survey.reach(row, column)
                if cell.get("t") == "e":
                    survey.faults[row, column] = parts.get("v") or "#N/A"
                elif "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    survey.faults[row, column] = f"={parts['f'] or '…'}"
                elif look := looks.get(cell.get("s")):
                    survey.looks[row, column] = look
        element.clear()
    return survey


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    surveys, survey, row = {}, Survey(), 0
    for _, element in iterparse(archive.open("content.xml")):
        if _name(element) == "table-row":
            rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
            for columns, cell in _filled_cells(element):
                survey.reach(rows.stop - 1, columns.stop - 1)
                _survey_cell(survey, cell, ((down, across) for down in rows for across in columns))
            row = rows.stop
            element.clear()
        elif _name(element) == "table":
            surveys[_attributes(element).get("name", "")], survey, row = survey, Survey(), 0
    return surveys


def _filled_cells(row: Element) -> Iterator[tuple[range, Element]]:
    column = 0
    for cell in row:
        attributes = _attributes(cell)
        columns = range(column, column + int(attributes.get("number-columns-repeated", 1)))
        if len(cell) or attributes.keys() & {"value-type", "formula"}:
            yield columns, cell
        column = columns.stop


def _survey_cell(survey: Survey, cell: Element, places: Iterator[tuple[int, int]]) -> None:
    attributes = _attributes(cell)
    if "error" in cell.attrib.values():
        survey.faults |= dict.fromkeys(places, "".join(cell.itertext()) or "#N/A")
    elif attributes.get("value-type") == "percentage":
        survey.looks |= dict.fromkeys(places, Look.of_format("0%"))
    elif attributes.get("value-type") == "float" and (look := Look.of_shown(cell.findtext("{*}p") or "")) != PLAIN:
        survey.looks |= dict.fromkeys(places, look)
    elif "formula" in attributes and "value-type" not in attributes and not len(cell):
        survey.faults |= dict.fromkeys(places, "=" + attributes["formula"].partition("=")[2])
