"""Budgets that invite a guess. Each gives its figure, worked by hand, or a question."""

import json
import math
from io import BytesIO

import pytest
import xlsxwriter

from tests.budgets.spreadsheets.files import IMPORTS, RESAVED, converted, read, refusal_of, result_of, rows_of

EXPECTED = json.loads((IMPORTS / "expected.json").read_text(encoding="utf-8"))
BUDGETS = [name for name, own in EXPECTED.items() if own["kind"] == "budget"]
ROOT_3 = math.sqrt(3)


@pytest.mark.parametrize(
    ("name", "saved"), [(name, own) for name in BUDGETS for own in (RESAVED if name.endswith("csv") else [None])]
)
def test_a_sample_gives_its_answer_however_it_is_saved(name, saved):
    content = RESAVED[saved](rows_of(name)) if saved else (IMPORTS / name).read_bytes()
    expected, answers = EXPECTED[name], {}
    if "hides-unit" in name:
        assert "reference temperature" in refusal_of(content, capitals="Pa")
        return
    if "mean-of-n" in name:
        assert "“averaged”" in refusal_of(content)
        answers["averaged"] = "mean"
    result = result_of(content, **answers)
    assert result.combined == pytest.approx(expected["combined"])
    assert result.budget.uncertainty_unit.text == expected["unit"]


@pytest.mark.parametrize(
    ("text", "combined"),
    [
        ("Source,Estimate (mg),Distribution,dof\nx,3,Student's t,4\ny,4,t-Verteilung,9", 5),
        ("Source,Estimate (mg),Distribution,Divisor\nx,6,trapezoidal,2\ny,4,Poisson,1", 5),
        ("Source,Estimate (mg),Distribution\nCertificate (2σ),6,Normal\nOther k = 3,12,", 5),
        ("Source,Estimate (mg),Distribution\nCertificate at 95.45 %,10,Normal", 5),
        ("Source,Estimate (mg),Distribution\nEthanol 95 % purity,5,Normal", 5),
        ("Source,Estimate (mg),Distribution\nSpec (99 %),5,Rectangular", 5 / ROOT_3),
        ("Source,Estimate (mg),Divisor\nx,6,2σ\ny,12,k = 3 (99 %)", 5),
        ("Source,Estimate (mg),Distribution,Divisor\nx,10,Normal,95.45 %", 5),
        ("Source,Estimate,Distribution\nx,6 mg (k=2),Normal\ny,4 mg,Normal", 5),
        ('Source,"Uncertainty (mg, 2σ)"\nx,6\ny,8', 5),
        ("Source,Uncertainty at 95.45 %,Unit\nx,6,mg\ny,8,mg", 5),
        ("Source,Uncertainty (mg)\nCertificate (k=2),6\ny,4", 5),
        ("Source,Standard uncertainty (mg)\nCertificate (k=2),3\ny,4", 5),
        ("Source,Estimate (mg),Distribution,Divisor,u (mg)\nCertificate (k=2),3,Normal,1,3\ny,4,Normal,1,4", 5),
        ("Source,Estimate (mg),Divisor,n\nx,6,√4,4\ny,4,1,", 5),
        ("Source,Estimate (mg),Divisor,n,Standard uncertainty\nx,6,1,4,3\ny,4,1,10,4", 5),
        ("Source,Estimate (mg),Divisor,Readings averaged\nx,6,1,4\ny,4,1,1", 5),
        ("N,Source,Estimate (mg),Divisor\n1,x,3,1\n2,y,4,1", 5),
        ("Source,Limit (mg),Distribution,Multiplier\nx,6,Normal,0.5\ny,4,Normal,1", 5),
        ("Source,Limit (mg),Distribution,Distribution factor\nx,5,Rectangular,0.6", 3),
        ("Source,Limit (mg),Distribution,Multiplying factor\nx,5,Rectangular,0.577", 5 / ROOT_3),
        ("Source,Limit (mg),Divisor,Multiplier\nx,3,2,2\ny,4,1,1", 5),
        ("Source,Lower limit,Upper limit,Unit,Distribution\nx,-2,8,mg,Rectangular", 5 / ROOT_3),
        ("Source,Min (mg),Max (mg),Distribution\nx,95,105,Rectangular", 5 / ROOT_3),
        ("Source,Minus,Plus,Unit,Distribution\nx,2,8,mg,Rectangular", 5 / ROOT_3),
        ("Source,Estimate,Distribution\nx,-2 to +8 mg,Rectangular", 5 / ROOT_3),
        ("Source,Estimate,Distribution\nx,+10 mg / -0,Rectangular", 5 / ROOT_3),
        ("Source,Type A (mg),Type B (mg)\nx,3,\ny,,4", 5),
        ("Source,u_A (mg),u_B (mg)\nx,3,4", 5),
        ("Source,Standard uncertainty (mg),\n,Type A,Type B\nx,3,-\ny,-,4\nTotal,3,4", 5),
        ("Source,Type A,Type B,Unit,Divisor\nx,3,,mg,1\ny,,8,mg,2", 5),
        ("Source,Estimate (mg),Divisor,Type A,Type B\nx,3,1,3,\ny,8,2,,4", 5),
        ("Source,u (mg),Type A,Type B\nx,3,X,\ny,4,,X", 5),
        ("Source,Estimate (mg),Distribution,Divisor\nx,3,Normal,1\ny,8,Normal,2\nCombined uncertainty,5,Normal,1", 5),
        ("Source,Type,Estimate (mg),Divisor\nx,A,3,1\ny,B,8,2\nGrand total,B,11,3", 5),
        ("Source,u (mg)\nx,3\ny,4\nTotal of the above,7", 5),
        ("Source,Type,Estimate (mg),Divisor\nx,A,3,1\nTotal runout,B,8,2", 5),
        ("Source,Estimate,Divisor,ci\nx,0.003 g,1,1\ny,4 mg,1,1", 0.005),
        ("Source,u (mg),Page,Date\nx,3,12,2020-01-02\ny,4,14,2021-03-04", 5),
        ("Source,Estimate (mg),Divisor,Gain,Standard uncertainty\nx,3,1,7,3\ny,8,2,9,4", 5),
    ],
)  # fmt: skip
def test_what_the_sheet_settles_is_not_asked(text, combined):
    assert result_of(text).combined == pytest.approx(combined, rel=1e-5)
    assert read(text).differences == []


@pytest.mark.parametrize(
    ("text", "option", "results"),
    [
        ("Source,u (mg),Gain\nx,3,2\ny,2,2", "unread", {"ignore": math.sqrt(13)}),
        ("Source,u,In\nx,3,mg\ny,4,mg", "unread", {"ignore": 5}),
        ("Source,Estimate (mg),Min,Max,Divisor\nx,5,1,3,1", "unread", {"ignore": 5}),
        ("Source,Estimate,Divisor,ci\nx,3 µm,1,1\ny,4 °C,1,1", "sensitivity", {"needed": 5}),
        ("Source,Estimate,Divisor,ci\nx,3 °C,1,2\ny,4 Pa,1,2", "unit", {"µm": 10}),
        ("Source,Estimate,Divisor,ci\nx,0 V,1,1\ny,2 %,1,50", "relative", {"per-unit": 100, "whole": 1}),
        ("Source,Estimate (mg),Divisor\nCertificate (k=2),6,1", "levels", {"words": 3, "cells": 6}),
        ("Source,Estimate (mg),Distribution,Note\nx,6,Normal,quoted at k=2", "levels", {"words": 3, "cells": 6}),
        ("Source,Estimate (mg),Factor\nx,6,2", "factor", {"divisor": 3, "factor": 12}),
        ("Source,Limit (mg),Distribution,Multiplier\nx,3,R,2", "multiplier", {"instead": 6, "as-well": 6 / ROOT_3}),
        ("Source,Estimate (mg),Divisor,n\nx,6,1,4", "averaged", {"mean": 3, "single": 6}),
        ("Source,u (mg)\nx,3\ny,4\nOverall result,12", "total", {"ignored": 5, "counted": 13}),
        ("SOURCE,ESTIMATE,DIVISOR\nZERO,0 V,1\nMETER,3 MV,1", "capitals", {"mV": 0.003, "MV": 3e6}),
    ],
)
def test_a_guess_that_could_change_a_figure_is_a_question(text, option, results):
    assert f"the option “{option}”" in refusal_of(text)
    assert {answer: result_of(text, **{option: answer}).combined for answer in results} == pytest.approx(results)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Source,Type,Estimate (mg),Distribution,dof\nx,B,3,t,4", "may be Student's"),
        ("Source,u (mg)\nx,0.5²", "a footnote or a power"),
        ("Source,Type A,Type B,Divisor\nx,3,8,2", "Give each a row"),
        ("Source,Low,High,Divisor\nx,,8,2\ny,1,2,1", "only one limit"),
    ],
)
def test_what_no_answer_settles_is_refused(text, words):
    assert words in refusal_of(text)


def marked_up(struck_cell=False):
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        sheet = book.add_worksheet()
        symbol, raised, struck = (
            book.add_format(own) for own in ({"font_name": "Symbol"}, {"font_script": 1}, {"font_strikeout": True})
        )
        sheet.write_row(0, 0, ["Source", "Estimate", "Unit", "Divisor"])
        sheet.write_row(1, 0, ["x"])
        sheet.write_rich_string(1, 1, "6 × 10", raised, "3")
        sheet.merge_range(1, 2, 2, 2, "nm")
        sheet.merge_range(1, 3, 2, 3, 2)
        sheet.write(2, 0, "y", struck if struck_cell else None)
        sheet.write_rich_string(2, 1, struck, "900", " 4000")
        sheet.write_row(3, 0, ["old", 50, "µm", 1], struck)
        sheet.write_row(4, 0, ["z", 6, "", 1])
        sheet.write_rich_string(4, 2, symbol, "m", "m")
    return content.getvalue()


@pytest.mark.parametrize("ending", [None, "xlsx", "xls", "ods"])
def test_what_a_person_sees_is_what_is_read(tmp_path, ending):
    files = {"whole": marked_up(), "part": marked_up(struck_cell=True)}
    files = converted(tmp_path, ending, **files) if ending else files
    assert result_of(files["whole"]).combined == pytest.approx(7000)  # of 3000, 2000 and 6000 nm
    assert "Cell A3 is struck out, but not the rest" in refusal_of(files["part"])
    assert result_of(files["part"], struck="rows").combined == pytest.approx(math.hypot(3000, 6000))


@pytest.mark.parametrize(
    "cell",
    [
        "6 - 2",
        "6-2",
        "+6-3",
        "(6 - 2)",
        "6 mg - 2 mg",
        "-2+6",
        "0/6",
        "19.98/20.02",
        "0.0002/0.0004",
        "0.5/0.8",
        "2/6",
        "1.9/2",
        "1-1/2",
    ],
)
def test_two_figures_that_may_be_limits_are_not_worked_out(cell):
    refusal = refusal_of(f"Source,Estimate (mg),Divisor\nx,{cell},1")
    assert refusal.startswith("Cell B2")
    assert "Write one figure, or limits like +6/-2" in refusal


@pytest.mark.parametrize("cell", ["=6-2", "(10-2)/2", "8/2", "40e-1", "+6/-2", "7.84/1.96", "64/16", "=20/5"])
def test_plain_arithmetic_is_still_worked_out(cell):
    assert result_of(f"Source,Estimate (mg),Divisor\nx,{cell},1").combined == pytest.approx(4)


@pytest.mark.parametrize(("cell", "combined"), [("-1/2", 5), ("9/10", 9)])
def test_a_sensitivity_may_be_a_fraction(cell, combined):
    assert result_of(f"Source,u (mg),Sensitivity\nx,10,{cell}", unit="mg").combined == pytest.approx(combined)


@pytest.mark.parametrize(
    ("heading", "row", "variance"),
    [
        ("Limit", "6,rectangular,3,12", 12), ("Limit", "6,,3,12", 12), ("Value", "6,,3,12", 12),
        ("Limit", "6,triangular,6,6", 6), ("Limit", "6,U-shaped,2,18", 18), ("Limit", "6,rectangular,12,3", 3),
        ("Limit", "6,normal,4,9", 9), ("Limit", "6,normal,3,4", 4), ("Limit", "6,,3,4", 4),
        ("Limit", "6,,k=3,", 4), ("Limit", "6,normal,√3,", 12), ("Limit", "6000 µg,rectangular,3,12", 12),
    ],
)  # fmt: skip
def test_the_variance_shows_whether_a_divisor_is_of_the_square(heading, row, variance):
    sheet = f"Source,{heading} (mg),Distribution,Divisor,Variance (mg²)\nx,{row}"
    assert result_of(sheet, unit="mg").combined == pytest.approx(math.sqrt(variance))


@pytest.mark.parametrize("row", ["6,rectangular,3,", "6,,3,20", "6,normal,2,18"])
def test_a_divisor_that_may_be_of_the_square_is_refused(row):
    refusal = refusal_of(f"Source,Limit (mg),Distribution,Divisor,Variance (mg²)\nx,{row}")
    assert refusal.startswith("Cell D2")
    assert "may divide the figure or its square. Write √" in refusal


@pytest.mark.parametrize("row", ["0.6,normal,4,0.09,2", "0.6,normal,4,0.0225,0.5", "0.6,rectangular,3,0.0404,0.58"])
def test_a_sensitivity_that_lets_both_divisors_fit_settles_nothing(row):
    refusal = refusal_of(f"Source,Limit (mg),Distribution,Divisor,Variance (mg²),Sensitivity\nx,{row}")
    assert "may divide the figure or its square" in refusal


def test_a_variance_beside_a_divisor_of_3_is_taken_only_if_the_total_bears_it_out():
    sheet = "Source,Divisor,Variance (mg²)\nx,3,9\ny,1,16"
    for total in ("", "\nSum of variances,,19"):
        assert "divided by the 3 in cell B2. Divide it if so" in refusal_of(sheet + total)
    assert result_of(f"{sheet}\nSum of variances,,25").combined == pytest.approx(5)
    assert result_of(sheet.replace(",3,", ",√3,")).combined == pytest.approx(5)
