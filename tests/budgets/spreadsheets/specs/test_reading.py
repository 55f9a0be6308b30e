"""Sheets laid out as datasheets are. The figures are invented, and each expected line is written out by hand."""

import time
from io import BytesIO

import pytest
import xlsxwriter

from budgets.engine import evaluate
from budgets.engine.specs import function_named
from budgets.spreadsheets.sheet import SheetError
from budgets.spreadsheets.specs.cells import cells_of
from budgets.spreadsheets.specs.export import as_table
from budgets.spreadsheets.specs.reading import read_specs
from budgets.spreadsheets.upload import Upload
from labapp.tables import WRITERS
from tests.budgets.spreadsheets.files import SAMPLES, workbook
from tests.support import budget, row


def reading(content, pasted_at="", **answers):
    return read_specs(Upload(content.encode() if isinstance(content, str) else content, answers=answers), pasted_at)


def read(content, pasted_at="", **answers):
    found = reading(content, pasted_at, **answers)
    assert found.problems() == []
    return ["|".join(cells_of(line).values()) for line in found.lines]


def refusal(content, **answers):
    with pytest.raises(SheetError) as caught:
        reading(content, **answers)
    return str(caught.value)


def test_a_calibrators_datasheet():
    assert read((SAMPLES / "calibrator-specs.csv").read_bytes(), nested="lowest") == [
        "DC voltage|Up to 329.9999 mV||20 ppm of output + 1 µV|99 %",
        "DC voltage|Up to 3.299999 V||11 ppm of output + 2.5 µV|99 %",
        "AC voltage|33 mV to 329.999 mV|45 Hz to 10 kHz|145 ppm of output + 8 µV|99 %",
        "AC voltage|33 mV to 329.999 mV|10 kHz to 20 kHz|160 ppm of output + 8 µV|99 %",
        "AC voltage|0.33 V to 3.29999 V|45 Hz to 10 kHz|150 ppm of output + 60 µV|99 %",
    ]


@pytest.mark.parametrize(
    ("sheet", "line"),
    [
        ("Conf.;Accuracy;Range;Parameter\nk = 2;0,5 % + 1,5 mV;1 to 3,3 V;F", "1 to 3.3 V||0.5 % + 1.5 mV|k = 2"),
        ("Function,Range (V),ppm,Floor (µV),k\nF,1 to 3,12,2,2.58", "1 to 3 V||12 ppm + 2 µV|k = 2.58"),
        (
            "Function,Range,% of reading,% of range\nF,1 to 3 V,0.1,0.02",
            "1 to 3 V||0.1 % of reading + 0.02 % of range|",
        ),
        ("Function,From,To,Unit,Gain (ppm),Offset,Unit\nF,1,3,V,12,2,mV", "1 V to 3 V||12 ppm + 2 mV|"),
        (
            "Function,Low (mV),High (V),Freq min (Hz),Freq max (kHz),Spec,Confidence (%)\nF,330,3,45,10,5 mV,95",
            "330 mV to 3 V|45 Hz to 10 kHz|5 mV|95 %",
        ),
        ("Function,Range,Tolerance in µV (k=2)\nF,1 to 3 V,±5", "1 to 3 V||5 µV|k = 2"),
        ('Function,Range,"Tolerance (95 %, k = 2)"\nF,1 to 3 V,5 mV', "1 to 3 V||5 mV|k = 2"),
        ("FUNCTION,RANGE,ACCURACY (PPM + UV)\nF,1 to 3 V,5 + 2", "1 to 3 V||5 ppm + 2 µV|"),
        ("Function,Range,±(ppm + µV)\nF,1 to 3 V,18 + 1.5 mV", "1 to 3 V||18 ppm + 1.5 mV|"),
        ("Function,Range,±(% of output + floor)\nF,1 to 3 V,0.02 + 5 µV", "1 to 3 V||0.02 % of output + 5 µV|"),
        ("Function,Range,Accuracy tcal ±5 °C (°C)\nF,-10 to 30 °C,0.2", "-10 to 30 °C||0.2 °C|"),
        ("Function,Range,,Accuracy,\n,from,to,ppm,µV\nF,1 V,3 V,12,2", "1 V to 3 V||12 ppm + 2 µV|"),
        ("Function,Range,Tolerance\n,V,mV\nF,1 to 3,2", "1 to 3 V||2 mV|"),
        ("Range,Band,Tolerance\nF,,\n1 to 3 V,,\n,1 to 2 kHz,2 mV", "1 to 3 V|1 to 2 kHz|2 mV|"),
        ("Function,Range,ppm,Floor\nF,1 to 3 V,12,-", "1 to 3 V||12 ppm|"),
    ],
)
def test_headings_in_any_order_and_wording(sheet, line):
    assert read(sheet) == [f"F|{line}"]


def test_a_cell_formatted_as_a_percentage_is_still_a_share_of_what_its_heading_says():
    rows = [["Function", "Range", "% of reading", "% of range"], ["F", "1 to 3 V", (0.001, "0.0%"), (0.0002, "0.00%")]]
    assert read(workbook(Specs=rows)) == ["F|1 to 3 V||0.1 % of reading + 0.02 % of range|"]
    assert "Cell C2" in refusal("Function,Range,% of reading + % of range\nF,1 to 3 V,0.1 %")


def test_merged_cells_and_a_heading_of_three_rows():
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Acme 100 specifications")
        for cells, text in {
            "A2:A4": "Function",
            "B2:B4": "Range",
            "C2:F2": "Absolute uncertainty ± (ppm of output + µV)",
            "C3:D3": "99 % confidence",
            "E3:F3": "95 % confidence",
            "A5:A6": "DC voltage",
        }.items():
            sheet.merge_range(cells, text)
        sheet.write_row("C4", ["90 days", "1 year"] * 2)
        sheet.write_row("B5", ["0 to 1 V", "7 + 1", "8 + 1", "5 + 1", "6 + 1"])
        sheet.write_row("B6", ["1 to 9 V", "3 + 5", "4 + 5", "1 + 4", "2 + 4"])
    assert "Set the option “tolerance” to “C” or “D” or “E” or “F”" in refusal(content.getvalue())
    assert read(content.getvalue(), tolerance="D")[1] == "DC voltage|1 to 9 V||4 ppm of output + 5 µV|99 %"
    assert read(content.getvalue(), tolerance="F")[0] == "DC voltage|0 to 1 V||6 ppm of output + 1 µV|95 %"


def test_each_interval_keeps_its_own_floor():
    sheet = "Function,Range,90 days,,1 year,\n,,ppm,µV,ppm,µV\nF,1 to 3 V,1,2,3,4"
    assert "“C+D” or “E+F”" in refusal(sheet)
    assert read(sheet, tolerance="E+F") == ["F|1 to 3 V||3 ppm + 4 µV|"]


def test_a_meters_column_for_each_band():
    sheet = ",Accuracy ± (% of reading + % of range),\nRange,10 Hz to 20 kHz,20 kHz to 50 kHz\n"
    sheet += "1 V,0.06 + 0.03,0.12 + 0.05\n10 V,0.07 + 0.03,-"
    assert "“function”" in refusal(sheet)
    assert "“tops” or “points”" in refusal(sheet, function="AC")
    assert read(sheet, function="AC", sizes="tops") == [
        "AC|Up to 1 V|10 Hz to 20 kHz|0.06 % of reading + 0.03 % of range|",
        "AC|Up to 1 V|20 kHz to 50 kHz|0.12 % of reading + 0.05 % of range|",
        "AC|Up to 10 V|10 Hz to 20 kHz|0.07 % of reading + 0.03 % of range|",
    ]


def test_units_that_change_part_way_down():
    sheet = "Function,Range,± (ppm + µV)\nF,1 to 3 V,5 + 6\n,,± (ppm + mV)\n,3 to 9 V,7 + 8"
    assert read(sheet) == ["F|1 to 3 V||5 ppm + 6 µV|", "F|3 to 9 V||7 ppm + 8 mV|"]
    assert "Row 3 has other headings" in refusal(sheet.replace("± (ppm + mV)", "90 days ± (ppm + mV)"))
    assert "Row 3 has other headings" in refusal(sheet.replace(",,± (ppm + mV)", "High voltage ± (ppm + mV)"))


@pytest.mark.parametrize(
    "ranges", [("0 to 330 mV", "0 to 3.3 V"), ("±330 mV", "±3.3 V"), ("Up to 330 mV", "0 to 3.3 V")]
)
def test_ranges_that_nest_are_a_question(ranges):
    sheet = f"Function,Range,Tolerance\nF,{ranges[0]},20 ppm + 1 µV\n,{ranges[1]},10 ppm + 30 µV"
    assert "lie inside each other" in refusal(sheet)

    def limit(size, answer):
        formula = function_named(reading(sheet, nested=answer).lines, "F").as_formula("V", "", ["V"])
        return evaluate(budget(row("S", k=1), unit="µV", quantities={"V": size, "S": formula})).combined

    assert [limit(size, "lowest") for size in ("100 mV", "-100 mV", "1 V")] == pytest.approx([3, 3, 40])
    assert limit("100 mV", "as-written") == pytest.approx(31)


@pytest.mark.parametrize(
    ("sheet", "option", "answer", "last"),
    [
        ("Function,Range,Spec,2-wire adder\nF,1 to 3 Ω,1 mΩ,5 mΩ", "unread", "ignore", "F|1 to 3 Ω||1 mΩ|"),
        ("Function,Range,Spec,Stability (ppm)\nF,1 to 3 Ω,1 mΩ,5", "unread", "ignore", "F|1 to 3 Ω||1 mΩ|"),
        ("Function,Range,Spec\nF,1 to 3 Ω,1 mΩ\n[1] Add 5 mΩ on two wires.", "unread", "ignore", "F|1 to 3 Ω||1 mΩ|"),
        ("At 99 % confidence\nFunction,Range,Spec\nF,1 to 3 V,1 mV", "confidence", "99 %", "F|1 to 3 V||1 mV|99 %"),
        (
            "Function,Range,Spec,k\nF,1 to 3 V,1 mV,2\n,3 to 5 V,2 mV,",
            "blank_confidence",
            "above",
            "F|3 to 5 V||2 mV|k = 2",
        ),
        ("Function,Range,Band,Spec\nF,1 to 3 V,DC,1 mV\n,3 to 5 V,,2 mV", "blank_band", "none", "F|3 to 5 V||2 mV|"),
        ("Function;Range;Spec\nF;1 to 3 V;1,200 mV", "decimal", "comma", "F|1 to 3 V||1.200 mV|"),
        ("Function,Range,Spec (ppm),Spec (µV)\nF,1 to 3 V,1,2", "tolerance", "C+D", "F|1 to 3 V||1 ppm + 2 µV|"),
    ],
)
def test_what_could_change_a_figure_is_asked(sheet, option, answer, last):
    assert f"Set the option “{option}”" in refusal(sheet)
    assert read(sheet, **{option: answer})[-1] == last


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("Function,Range,ppm,Floor (µV)\nF,1 to 3 V,12,", "Cell D2 is blank"),
        ("Function,Range,Spec (99 %),Confidence\nF,1 to 3 V,1 mV,95 %", "Row 2 is stated at both “99 %” and “95 %”"),
        ("Function,Range,Spec\nF,1 to 3,3 V,1 mV", "Row 2: It has more cells than headings"),
        ("Function,Range,Spec (mV),Unit\nF,1 to 3 V,4,V", "Cell C2 has one unit in its heading and another in D2"),
        ("Function,Range,90 days (ppm),Floor 1 year (µV)\nF,1 to 3 V,1,2", "Not read: Column D"),
        ("Function,Type,Range,Spec\nTC,K,1 to 3 °C,0.1 °C\n,J,3 to 9 °C,0.2 °C", "Not read: Column B"),
        ("Name,Serial\nA,1", "No table of specs"),
    ],
)
def test_a_sheet_that_cannot_be_trusted_is_refused(sheet, words):
    assert words in refusal(sheet)


@pytest.mark.parametrize("cell", ["145", "", "#REF!", "145 + 8 + 2"])
def test_a_tolerance_that_does_not_fit_its_heading_is_named_by_row(cell):
    (problem,) = reading(f"Function,Range,Band,± (ppm + µV)\n\nF,1 to 3 V,1 to 2 kHz,{cell}").problems()
    assert str(problem).startswith("Row 3, tolerance:")


def test_a_range_that_follows_on_keeps_its_whole_span():
    sheet = "Function,Range,Tolerance\nF,0 to 1 V,1 % of span\n,0 to 10 V,1 % of span"
    formula = function_named(reading(sheet, nested="lowest").lines, "F").as_formula("V", "", ["V"])
    assert evaluate(budget(row("S", k=1), unit="V", quantities={"V": "5 V", "S": formula})).combined == pytest.approx(
        0.1
    )
    assert "would halve" in refusal(sheet.replace("0 to ", "±"), nested="lowest")


def test_pasted_rows_need_no_headings():
    rows = "AC\t1 to 3 V\t1 to 2 kHz\t5 mV\t99 %\n\t\t2 to 5 kHz\t7 mV\tk = 2"
    assert read(rows, "function") == ["AC|1 to 3 V|1 to 2 kHz|5 mV|99 %", "AC|1 to 3 V|2 to 5 kHz|7 mV|k = 2"]
    assert read("1 to 3 V\t5 mV", "range", function="DC", columns="B=tolerance") == ["DC|1 to 3 V||5 mV|"]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_reads_back_the_same(ending):
    lines = [
        {"function": "=AC, 2", "range": "(33 to 330) mV", "band": "45 Hz to 10 kHz", "tolerance": "5 ppm", "k": 2.58},
        {"function": "=AC, 2", "range": "Up to 3.3 V", "tolerance": "±(0.1 % rdg + 0.01 % of range)"},
        {"function": "=AC, 2", "tolerance": "1.000 mV", "confidence": "99 %"},
        {"function": "Frequency", "range": "1 Hz to 1 MHz", "tolerance": "2.5 ppm", "k": 2},
        {"function": "Type K", "range": "-200 °C to -100 °C", "tolerance": "+0.3 °C / -0.2 °C"},
    ]
    assert reading(b"".join(WRITERS[ending](as_table(lines)))).lines == lines


@pytest.mark.parametrize("count", [1001, 4900, 40_000])
def test_too_many_lines_are_refused_quickly(count):
    began = time.process_time()
    assert "more than" in refusal("Function,Range,Spec\n" + "".join(f"F,1 to {n} V,{n} mV\n" for n in range(count)))
    assert time.process_time() - began < 3


def test_a_tolerance_with_a_dash_is_no_subtraction():
    assert refusal("Function,Range,Tolerance\nF,1 to 3 V,6 mV - 2 mV").startswith("Cell C2: “6 mV - 2 mV” may be two")
