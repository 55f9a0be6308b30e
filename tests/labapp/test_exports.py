import csv
import io
import subprocess
import tracemalloc
from datetime import UTC, datetime
from zipfile import BadZipFile, ZipFile

import pytest
from python_calamine import CalamineWorkbook

from budgets.models import Revision
from labapp import tables, xlsx
from labapp.models import AuditEntry, Lab
from labapp.services import audit
from tests.programs import require_program
from tests.support import example

TEXTS = ["=1+1", "{=A1}", "007", "<r>a</r>", " a & b ", "_x0041_", "_x0041_x0042_", "a\x0bb", "a\nb", "µ𝜈", "http://a"]


def sheets(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def workbook_of(rows):
    return b"".join(xlsx.pieces(rows))


def record(lab, texts):
    with audit.writing():
        audit.record_all(None, (audit.Event("edited", lab, [audit.Change("Notes", "", text)]) for text in texts))


@pytest.mark.parametrize("letter", ["a", "𝜈"])
def test_a_long_entry_is_exported_whole(pages, lab, letter):
    record(lab, [letter * 70_000, "short"])
    whole = f'[["Notes", "", "{letter * 70_000}"]]'
    assert letter * 70_000 in pages.get("/audit/?export=csv").getvalue().decode()
    ((_, *lines, last),) = sheets(pages.get("/audit/?export=xlsx").getvalue())
    assert "".join(line[7] for line in lines) == whole
    assert max(len(line[7].encode("utf-16-le")) // 2 for line in lines) <= 32_767
    assert [line[-1] for line in lines] == ["", *[xlsx.CONTINUED] * (len(lines) - 1)]
    assert (lines[0][10], last[0]) == (AuditEntry.objects.get(pk=1).hash, 2)


@pytest.mark.parametrize(("entries", "heights"), [(0, [1]), (3, [4]), (4, [4, 2]), (7, [4, 4, 2])])
def test_rows_past_a_sheets_limit_go_on_to_the_next(pages, lab, monkeypatch, entries, heights):
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 4)
    record(lab, ["x"] * entries)
    found = sheets(pages.get("/audit/?export=xlsx").getvalue())
    assert ([len(own) for own in found], {own[0][0] for own in found}) == (heights, {"Entry"})
    assert [row[0] for own in found for row in own[1:]] == list(range(1, entries + 1))


def test_text_stays_text():
    assert sheets(workbook_of([["Text", "Number"], *([text, 0] for text in TEXTS)]))[0][1:] == [
        [text, 0] for text in TEXTS
    ]


@pytest.mark.slow
def test_a_spreadsheet_program_reads_the_same(tmp_path):
    rows = [["Text", "Number"], *([text, 1.5] for text in TEXTS)]
    (tmp_path / "table.xlsx").write_bytes(workbook_of(rows))
    options = [f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to"]
    command = [require_program("soffice"), *options, "csv:Text - txt - csv (StarCalc):44,34,76", "table.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    with (tmp_path / "table.csv").open(newline="", encoding="utf-8") as file:
        assert list(csv.reader(file)) == [list(map(str, row)) for row in rows]


@pytest.mark.parametrize("ending", tables.WRITERS)
def test_memory_does_not_grow_with_the_trail(pages, lab, ending):
    def peak(more):
        record(lab, ["x" * 1000] * more)
        tracemalloc.start()
        try:
            assert sum(map(len, pages.get(f"/audit/?export={ending}")))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    _, few, many = peak(0), peak(600), peak(2400)
    assert many < 1.5 * few


def test_an_export_that_breaks_off_cannot_be_taken_for_whole():
    def sent(ending):
        def rows():
            yield from [["a"]] * 500
            raise OSError

        pieces = []
        with pytest.raises(OSError):  # noqa: PT011
            pieces.extend(tables.WRITERS[ending](rows()))
        return b"".join(pieces)

    assert sent("csv").decode().splitlines()[-1] == tables.BROKEN_OFF
    with pytest.raises(BadZipFile):
        ZipFile(io.BytesIO(sent("xlsx")))


def test_an_export_keeps_the_labs_time_and_its_files_name(pages, api):
    api.post("/api/v1/budgets/", {"document": example("plug-gage")})
    Lab.objects.update(time_zone="Pacific/Auckland")
    Revision.objects.update(updated_at=datetime(2026, 1, 1, 23, tzinfo=UTC))
    reply = pages.get("/budgets/?export=csv")
    assert reply["Content-Disposition"] == 'attachment; filename="uncertainty-budgets.csv"'
    assert "2026-01-02" in reply.getvalue().decode()
