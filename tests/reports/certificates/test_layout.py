import pytest

from reports.certificates.layout import Cell, Heading, _grid


def ruled_rows(count, beneath=""):
    column = Heading("No.", "", False, "figure"), [Cell(str(n), "figure", "", "", "", "") for n in range(count)]
    rows = _grid("Results", [column], [beneath] * count).rows
    return [number for number, row in enumerate(rows, start=1) if "unruled" not in row.css]


def test_a_long_table_is_ruled_under_every_fifth_row_and_the_last():
    assert ruled_rows(62) == [*range(5, 61, 5), 62]


@pytest.mark.parametrize(("count", "beneath"), [(59, ""), (62, "Readings: 1 2 3")])
def test_a_short_table_or_one_with_readings_beneath_is_ruled_throughout(count, beneath):
    assert len(ruled_rows(count, beneath)) == count
