import pytest

from labapp.models import Lab
from reports.services.calibrations import CALIBRATIONS
from tests import records
from tests.support import MARKUP


@pytest.fixture
def find(pages):
    return lambda words: pages.get("/find/", {"q": words})


def test_a_single_exact_number_opens_at_once_whatever_its_case(find, metrologist, quality):
    Lab.objects.update(certificate_pattern="GB-{number:5}")
    draft = CALIBRATIONS.create(metrologist, records.work(metrologist, quality))
    issued = records.approve(metrologist, quality, draft.pk, CALIBRATIONS)
    item, blocks = records.instrument(metrologist, serial="AB-12", asset="Q7"), records.master(metrologist, code="M-9")
    for number in range(25):  # newer, and alike
        records.instrument(metrologist, serial=f"AB-12{number}")
    sought = {" ab-12 ": item, "q7": item, issued.certificate.number.lower(): issued, "m-9": blocks}
    assert {words: find(words).url for words in sought} == {k: own.get_absolute_url() for k, own in sought.items()}
    assert issued.certificate.number in find(issued.certificate.number[-4:]).text
    assert "See them all" in find("AB-1").text


def test_a_customers_order_number_finds_its_calibrations(find, metrologist, quality, pages, api):
    work = records.work(metrologist, quality)
    issued, _ = (CALIBRATIONS.create(metrologist, work | {"order": own}) for own in ("PO-4410/b", "X-PO-4410/b"))
    records.approve(metrologist, quality, issued.pk, CALIBRATIONS)
    assert find("po-4410/B").url == issued.get_absolute_url()
    for kind, count in (("calibrations", 2), ("certificates", 1)):
        assert len(pages.get(f"/{kind}/?search=po-4410").context["page"]) == count
        assert api.get(f"/api/v1/{kind}/?search=po-4410").json()["count"] == count
    draft = CALIBRATIONS.create(metrologist, work | {"order": "PO-4410/b"})
    page = find("PO-4410/b").text
    assert all(f'href="{own.get_absolute_url()}"' in page for own in (issued, draft))
    foreign = CALIBRATIONS.create(metrologist, work | {"order": "Auftrag Ü-47/2"})
    assert find("auftrag ü-47/2").url == foreign.get_absolute_url()


def test_a_number_that_two_items_have_lists_both(find, metrologist):
    items = [records.instrument(metrologist, serial="4711"), records.instrument(metrologist, asset="4711")]
    assert all(f'href="{own.get_absolute_url()}"' in find("4711").text for own in items)


@pytest.mark.parametrize("words", ["", "\x00", MARKUP, '"" OR *', "%", "x" * 5000])
def test_odd_words_find_nothing(find, metrologist, words):
    records.instrument(metrologist)
    page = find(words).text
    assert "card empty" in page
    assert MARKUP not in page
