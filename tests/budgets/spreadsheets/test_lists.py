"""Lists as labs keep them."""

import csv
from io import StringIO

import pytest

from budgets.engine.sizes import read_size
from budgets.engine.specs import Sized
from budgets.models import Customer, Instrument, Master, MasterCalibration
from tests import records

from .files import RESAVED, as_text, converted, rows_of, workbook

MASTER = ["M", "Source", "1", "Lab", "2020-03-04", "2030-01-01"]
OF_MASTER = ["ID", "Description", "Cert no", "Calibrated by", "Cal date", "Due"]


@pytest.fixture
def imported(send):
    """The cautions, and the instruments."""

    def stored(content):
        preview = send("instruments", content, "preview=true").json()
        assert send("instruments", content).status_code == 202, preview
        return [own["message"] for own in preview["cautions"]], list(Instrument.objects.order_by("pk"))

    return stored


@pytest.mark.parametrize("saved", RESAVED)
class TestTheSamples:
    def test_a_serial_in_e_notation(self, imported, saved):
        (caution,), _ = imported(RESAVED[saved](rows_of("instruments-serial-in-e-notation.csv")))
        assert "digits a spreadsheet cut" in caution

    def test_type_and_description(self, imported, saved):
        _, (own,) = imported(RESAVED[saved](rows_of("instruments-type-and-description.csv")))
        assert (own.kind.lower(), own.notes.lower()) == ("caliper", "type: hand tool")

    def test_no_serial(self, imported, saved):
        rows = rows_of("instruments-no-serial.csv")
        _, made = imported(RESAVED[saved](rows))
        assert [(own.asset.upper(), own.serial, own.range_to) for own in made] == [
            ("G-101", "", "0.25 in"),
            ("G-102", "", "0.375 in"),
        ]

    def test_spec_wordings(self, imported, saved):
        cautions, made = imported(RESAVED[saved](rows_of("instruments-spec-wordings.csv")))
        assert cautions == []
        assert [own.span for own in made] == [
            "0 in to 6 in", "0 psi to 100 psi", "0 V to 10 V", "100 °F to 500 °F", "0.25 in"
        ]  # fmt: skip
        assert [own.tolerance.lower().replace("0.001", ".001") for own in made] == [
            ".001 in", "±0.25% fs", "0.05% + 2 digits", "10 °f", "+0.0002 in/-0"
        ]  # fmt: skip

    def test_one_sigma(self, send, saved):
        send("masters", RESAVED[saved](rows_of("masters-one-sigma-heading.csv")))
        assert MasterCalibration.objects.values_list("uncertainty", "k", "value").get() == ("3 µV", 1, "10 V")


@pytest.mark.parametrize(
    ("headings", "cells", "k"),
    [
        (["Uncertainty (99 %)"], ["3 µV"], 2.58),
        (["Standard uncertainty"], ["3 µV"], 1),
        (["Uncertainty (µV, 3σ)"], ["3"], 3),
        (["Uncertainty"], ["3 µV (k=2.5)"], 2.5),
        (["Uncertainty", "Confidence"], ["3 µV", "99"], 2.58),
        (["Uncertainty (95 %)", "k"], ["3 µV", "2.1"], 2.1),
        (["Uncertainty (95 %)", "dof"], ["3 µV", "4"], 2.78),
    ],
)
def test_a_masters_k_is_taken_wherever_it_stands(send, headings, cells, k):
    send("masters", [OF_MASTER + headings, MASTER + cells])
    assert MasterCalibration.objects.values_list("uncertainty", "k").get() == ("3 µV", k)


def test_an_unread_column_is_asked_about_only_if_it_could_change_a_figure(send):
    assert "“unread”" in send("masters", [[*OF_MASTER, "U", "Cov"], [*MASTER, "3 µV", "3"]]).json()["detail"]
    assert "“unread”" in send("instruments", [["Kind", "S/N", "Max", "In"], ["Scale", "1", "6", "kg"]]).json()["detail"]
    assert send("masters", [[*OF_MASTER, "U", "Cost"], [*MASTER, "3 µV", "120.50"]]).status_code == 202


@pytest.mark.parametrize(
    "headings",
    [
        "GageDescription,MfrName,ModelNumber,SerialNumber,AssetNo,CalIntervalMonths,NextCalDate",
        "DESC,MFG,MODEL_NO,SERIALNUMBER,CONTROL #,Interval (mo),Due",
        "Bezeichnung,Hersteller,Typ,Serien-Nr.,Prüfmittel-Nr.,Intervall (Monate),Nächste Kalibrierung",
        "Désignation,Fabricant,Modèle,N° de série,N° d'inventaire,Périodicité (mois),Échéance",
        "Descripción,Marca,Modelo,Número de serie,Nº de inventario,Intervalo (meses),Próxima calibración",
    ],
)
def test_headings_joined_abbreviated_and_in_four_languages(imported, headings):
    _, (own,) = imported(f"{headings}\nCaliper,Acme,C6,77,G-1,6,2030-01-31".encode())
    stored = (own.kind, own.maker, own.model, own.serial, own.asset, own.interval_months, str(own.due_on))
    assert stored == ("Caliper", "Acme", "C6", "77", "G-1", 6, "2030-01-31")


@pytest.mark.parametrize("ending", [None, "xls", "ods"])
def test_an_identifier_is_as_its_format_shows_it(imported, tmp_path, ending):
    serials = [(4711, "00000000"), (123, '"SN-"0000'), (12.1, "0.00"), (1234, "00\\-00"), (451207123456, "General")]
    content = workbook(List=[["Kind", "Serial"], *(["Plug", own] for own in serials)])
    _, made = imported(converted(tmp_path, ending, own=content)["own"] if ending else content)
    assert [own.serial for own in made] == ["00004711", "SN-0123", "12.10", "12-34", "451207123456"]


@pytest.mark.parametrize(
    ("kind", "written", "span"),
    [
        ("Gauge", "0 bis 10 bar", "0 bar to 10 bar"), ("Gauge", "0~100 psi", "0 psi to 100 psi"),
        ("Rule", "0-12″", "0 in to 12 in"), ("Autocollimator", "±100 arcsec", "-100 arcsec to 100 arcsec"),
        ("Level", '12"', ""), ("Pin", "1/2 in", ""), ("Caliper", "0-6 in/0-150 mm", ""), ("Meter", "Various", ""),
        ("Tester", "> 700 HV", ""),
    ],
)  # fmt: skip
def test_a_range_is_read_or_kept_in_the_notes(imported, kind, written, span):
    cautions, (own,) = imported([["Kind", "Serial", "Range"], [kind, "1", written]])
    assert (own.span, own.notes, len(cautions)) == (span, "" if span else f"Range: {written}", int(not span))


def test_half_a_range_is_not_stored(imported):
    _, made = imported(
        [["Kind", "Serial", "Min", "Max"], ["Oven", "1", "ambient", "200 °C"], ["Rule", "2", "0", "6 in"]]
    )
    assert [(own.span, own.notes) for own in made] == [("", "Min: ambient\nMax: 200 °C"), ("0 in to 6 in", "")]


def test_what_is_kept_is_added_to_the_notes_on_record_once(imported, metrologist):
    records.instrument(metrologist, notes="Bent jaw", tolerance="0.001 in")
    for _ in range(2):
        _, (own,) = imported([["Kind", "Serial", "Accuracy"], ["Caliper", "1", "per manual"]])
    assert (own.notes, own.tolerance) == ("Bent jaw\nAccuracy: per manual", "0.001 in")


def test_between_two_tolerances_the_user_chooses_and_both_are_kept(send):
    rows = [["Kind", "Serial", "Accuracy", "Tolerance"], ["Caliper", "1", "0.02 mm", "0.04 mm"]]
    assert "D=notes" in send("instruments", rows).json()["detail"]
    send("instruments", rows, "columns=C=notes")
    assert Instrument.objects.values_list("tolerance", "notes").get() == ("0.04 mm", "Accuracy: 0.02 mm")


def test_the_lines_of_an_address_are_joined(send):
    send("customers", [["Name", "Address 1", "Address 2"], ["Acme", "1 High Street", "Leeds"]])
    assert Customer.objects.get().address == "1 High Street\nLeeds"


def test_the_good_rows_can_be_imported_and_the_rest_come_back(send, api):
    rows = [["Kind", "Serial", "Resolution"], ["", "", "mm"], ["Plug", "1", "0.01"], ["Plug", "", "0.02"]]
    assert (send("instruments", rows).status_code, Instrument.objects.count()) == (400, 0)
    job = api.get(f"/api/v1/jobs/{send('instruments', rows, 'bad_rows=skip').json()['id']}/").json()
    assert job["stored"].startswith("All but 1 of the rows are stored")
    rest = list(csv.reader(StringIO(api.get(job["file"]).getvalue().decode("utf-8-sig"))))
    assert [row[:3] for row in rest] == [rows[0], rows[1], rows[3]]
    assert rest[2][3].startswith("Row 4: Serial")
    rest[2][1] = "2"
    send("instruments", rest)
    assert [own.resolution for own in Instrument.objects.order_by("pk")] == ["0.01 mm", "0.02 mm"]


def test_the_preview_has_the_rows_as_they_will_be_stored(send):
    rows = [["Kind", "S/N", "Range"], ["Rule", "7", '0-6"']]
    assert send("instruments", rows, "preview=true").json()["rows"] == [
        {"Row": "2", "Outcome": "new", "Kind": "Rule", "Range from": "0 in", "Range to": "6 in", "Serial": "7"}
    ]


def test_a_corrected_mapping_is_remembered_for_the_same_headings(send, api):
    rows = [["Our ref", "What", "Maker"], ["A", "Ring", "Acme"]]
    send("masters", rows, "columns=A=code,B=name&preview=true")
    assert send("masters", rows).status_code == 400  # a preview stores nothing
    send("masters", rows, "columns=A=code,B=name")
    assert send("masters", [[cell.upper() for cell in rows[0]], ["B", "Plug", "Acme"]]).status_code == 202
    assert list(Master.objects.values_list("code", "name")) == [("A", "Ring"), ("B", "Plug")]
    assert send("masters", [["Our ref", "What", "Place"], rows[1]]).status_code == 400

    sheet = as_text([["Source", "u (mg)", "Gain"], ["x", "3", "2"]]).encode()
    for query in ("columns=C=sensitivity", ""):
        assert send("budgets", sheet, query).json()["result"]["combined"] == 6


def test_a_tolerance_with_a_dash_is_no_subtraction(imported):
    written = ["6 µm - 2 µm", "1 in: 0.5 % – 0.2 %", "+6 µm -2 µm"]
    cautions, made = imported([["Kind", "Serial", "Tolerance"], *(["Plug", own, own] for own in written)])
    assert [own.tolerance for own in made] == ["", "", "+6 µm -2 µm"]
    assert ["may be two limits" in own for own in cautions] == [True, True]


def test_a_masters_u_with_a_dash_is_refused_but_a_gain_less_an_offset_is_not(send):
    assert "may be two limits" in send("masters", [[*OF_MASTER, "U"], [*MASTER, "6 µV - 2 µV"]]).text
    assert send("masters", [[*OF_MASTER, "U", "Deviation"], [*MASTER, "3 µV", "10 ppm * L - 2 µV"]]).status_code == 202


def test_a_subtraction_on_record_stays_one_and_can_be_edited_and_imported_again(send, api, metrologist):
    own = records.master(metrologist, "6 µV - 2 µV", tolerance="9 µV - 1 µV").calibrations.get()
    row = ["GB", "Renamed", own.certificate_number, "Lab", str(own.calibrated_on), str(own.due_on)]
    assert send("masters", [[*OF_MASTER, "U"], [*row, "6 µV - 2 µV"]]).status_code == 202
    assert send("masters", [[*OF_MASTER, "U"], [*row, "7 µV - 2 µV"]]).status_code == 400
    changes = {"retired": True, "deviation": "10.00002 V - 10 V"}
    assert api.patch(f"/api/v1/master-calibrations/{own.pk}/", changes, format="json").status_code == 200
    own.refresh_from_db()
    assert (own.calibrated_by, Sized(own.uncertainty).at(read_size("1 V")).value) == ("Lab", pytest.approx(4e-6))


@pytest.mark.parametrize(
    ("headings", "cells", "stored"),
    [
        ("Nominal,Unit,U", "25,mm,0.05", ""), ("Value,Unit,U", "25,mm,0.05", ""), ("Unit,Size,U", "mm,25,0.05", ""),
        ("Range unit,U", "mm,0.05", ""), ("Value,Unit,U,Unit,Deviation", "25,mm,0.05,µm,0.1", ""),
        ("Value,Unit,U (µm)", "25,mm,0.05", "0.05 µm"), ("Value,Unit,U,Unit", "25,mm,0.05,µm", "0.05 µm"),
        ("Value,U,Unit", "25,0.05,g", "0.05 g"), ("Value,Unit,U", "25 mm,µm,0.05", "0.05 µm"),
        ("Unit,U", "µm,0.05", "0.05 µm"), ("Nominal,Unit,U,k,Unit", "25,mm,0.05,2,µm", "0.05 µm"),
        ("Nom.,Unit,U", "25,mm,0.05", ""), ("Conventional mass,Unit,U", "100.00002,g,0.05", ""),
        ("Gage size,Unit,U", "1,in,3", ""), ("Nominal,k,Unit,U", "25,2,mm,0.05", ""),
        ("Value,Unit,U (µm),Deviation", "25,mm,0.05,0", "0.05 µm"),
    ],
)  # fmt: skip
def test_a_bare_u_does_not_take_the_unit_of_the_nominal(send, headings, cells, stored):
    reply = send("masters", [OF_MASTER + headings.split(","), MASTER + cells.split(",")], "unread=ignore")
    assert [own.uncertainty for own in MasterCalibration.objects.all()] == [stored] * bool(stored)
    assert ("may be only the nominal's. Write its unit" in reply.text) == (not stored)
