"""The same reader behind the API, the upload page and the editor's paste."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.models import Budget

from .files import EXPECTED, SAMPLES

NINE = (SAMPLES / "nine-columns.csv").read_bytes()


def test_the_api_evaluates_and_stores_a_sheet(api):
    result = api.post("/api/v1/evaluate/", NINE, content_type="text/csv").json()
    assert result["combined"] == pytest.approx(EXPECTED["nine-columns.csv"]["combined"])
    assert (result["reading"]["differences"][0]["cell"], Budget.objects.count()) == ("I5", 0)
    made = api.post("/api/v1/budgets/import/", {"file": SimpleUploadedFile("a.csv", NINE)}, format="multipart")
    assert (made.status_code, made.json()["result"]["expanded"]) == (201, result["expanded"])
    refused = api.post("/api/v1/budgets/import/", b"Source;u (nm)\nx;1,200", content_type="text/csv")
    assert (refused.status_code, "“decimal”" in refused.json()["detail"], Budget.objects.count()) == (400, True, 1)


def test_a_file_that_was_not_previewed_is_not_stored(pages):
    reply = pages.post(
        "/budgets/import/", {"file": SimpleUploadedFile("a.csv", NINE), "confirm": "", "digest": "other"}
    )
    assert (b"Cell I5" in reply.content, Budget.objects.count()) == (True, 0)


def test_pasted_rows_need_no_headings(pages):
    def paste(text, **answers):
        return pages.post("/budgets/paste/", {"text": text, "unit": "µm", **answers}, "application/json").json()

    (cells,) = paste("Blocks\t0,5\tB\tN\t2")["contributors"]
    assert (cells["source"], cells["estimate"], cells["divisor"]) == ("Blocks", "0.5 µm", "2")
    assert paste("Blocks\t1,200\tB\tR")["questions"][0]["name"] == "decimal"
    assert paste("Blocks\t1,200\tB\tR", decimal="point")["contributors"][0]["estimate"] == "1200 µm"
