"""An amendment corrects the same work."""

import pytest

from budgets.services import registers
from budgets.services.budgets import BUDGETS
from labapp.errors import WrongStateError
from reports.services.calibrations import CALIBRATIONS, content
from reports.services.claims import CLAIMS
from tests import records
from tests.support import PASSWORD

POINT = {"nominal": "4", "found": ["4.0000"]}


@pytest.fixture
def original(work, issue):
    return issue(work(POINT, cmc="(15 + 2L) µin"))


@pytest.fixture
def amended(original, metrologist):
    def draft(**changes):
        own = CALIBRATIONS.amend(metrologist, original.pk, "A slip.")
        return CALIBRATIONS.edit(metrologist, own.pk, {"work": own.work | {"remarks": "Corrected."} | changes})

    return draft


@pytest.fixture
def others(metrologist):
    return {
        "instrument": {"instrument": records.instrument(metrologist, serial="2", tolerance="0.001 in").pk},
        "customer": {"customer": registers.CUSTOMERS.save(metrologist, None, {"name": "Another"}).pk},
        "date": {"calibrated_on": str(records.day(-1))},
        "point": {"points": [POINT, {"nominal": "5", "found": ["5.0000"]}]},
        "same point again": {"points": [POINT, POINT]},
        "as left": {"points": [POINT | {"left": ["4.0001"]}]},
    }


def test_it_never_takes_another_instrument(amended, others):
    assert "stays with Caliper, serial 1" in content(amended(**others["instrument"]))["problems"][0]


def test_its_work_cannot_be_later_than_the_first_certificate(amended, original, monkeypatch):
    monkeypatch.setattr("labapp.models.Lab.today", lambda _: records.day(30))
    assert "after its first certificate" in content(amended(calibrated_on=str(records.day(1))))["problems"][0]


@pytest.mark.parametrize("change", ["customer", "date"])
def test_a_wrong_customer_or_date_is_corrected_only_with_a_caution(amended, others, change):
    shown = content(amended(**others[change]))
    assert (shown["problems"], list(shown["cautions"])) == ([], ["amended"])


def test_it_stays_with_the_customer_when_the_item_is_sold(original, amended, others, metrologist):
    buyer = registers.CUSTOMERS.save(metrologist, None, {"name": "Buyer"})
    registers.INSTRUMENTS.save(metrologist, original.instrument_id, {"owner": buyer})
    assert amended().customer_id == original.customer_id


@pytest.fixture(params=["budget withdrawn", "claim withdrawn", "budget superseded"])
def lapsed(request, original, metrologist, quality):
    noun, event = request.param.split()
    workflow, key = {"budget": BUDGETS, "claim": CLAIMS}[noun], original.work[noun]
    if event == "withdrawn":
        workflow.withdraw(quality, key, "Wrong")
    else:
        workflow.revise(metrologist, key)
        records.approve(metrologist, quality, key, workflow)
    return event


@pytest.mark.parametrize("change", ["customer", "date", "point", "same point again", "as left"])
def test_on_a_lapsed_basis_it_carries_no_new_work(lapsed, amended, others, metrologist, change):
    with pytest.raises(WrongStateError, match="no longer in force"):
        CALIBRATIONS.submit(metrologist, amended(**others[change]).pk)


def test_on_a_lapsed_basis_a_correction_needs_a_caution(lapsed, amended, metrologist, quality):
    key = CALIBRATIONS.submit(
        metrologist, amended(unit="mm", points=[{"nominal": "101.6", "found": ["101.601"]}]).pk
    ).pk
    with pytest.raises(WrongStateError, match=f"revision 1” is {lapsed}"):
        CALIBRATIONS.approve(quality, key, PASSWORD)
    cautions = CALIBRATIONS.cautions(CALIBRATIONS.current(key))
    assert CALIBRATIONS.approve(quality, key, PASSWORD, acknowledged=cautions).state == "issued"


def test_a_record_edited_into_another_item_is_put_to_the_authoriser(original, lapsed, amended, metrologist):
    registers.INSTRUMENTS.save(metrologist, original.instrument_id, {"serial": "999"})
    registers.CUSTOMERS.save(metrologist, original.customer_id, {"name": "Other"})
    words = content(amended())["cautions"]["amended"]
    assert ("serial from “1” to “999”" in words, "to “Other”" in words) == (True, True)


def test_an_original_that_could_not_be_printed_can_be_amended(work, issue, metrologist, monkeypatch):
    with monkeypatch.context() as released:
        released.setattr("reports.services.calibrations.require_printable", lambda *_: None)
        first = issue(work(remarks="Marked \ue123"))
    draft = CALIBRATIONS.amend(metrologist, first.pk, "A stray character.")
    CALIBRATIONS.edit(metrologist, draft.pk, {"work": draft.work | {"remarks": "Marked"}})
    assert CALIBRATIONS.submit(metrologist, draft.pk).frozen["amends"]["changes"][0]["old"] == "Marked [U+E123]"
