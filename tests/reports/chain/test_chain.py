"""Up from a certificate to the outside labs, and down from an in-house certificate."""

import pytest

from budgets.models import MasterCalibration
from budgets.services import registers
from reports.chain import links
from reports.chain.diagram import branches_of
from reports.chain.links import chain_of
from reports.chain.resting import resting_on
from tests import records


@pytest.fixture
def line(bench):
    """Three certificates, each on a master that the one before calibrated."""
    first = bench.issue(bench.master("REF", k=2.5), days_ago=100)
    second = bench.issue(bench.in_house("W1", first), days_ago=50)
    return first, second, bench.issue(bench.in_house("W2", second))


def test_a_master_is_as_it_stood_that_day(bench, api):
    master = bench.master(k=2.5)
    certificate, record = bench.issue(master), master.calibrations.get()
    registers.MASTERS.save(bench.user, master.pk, {"name": "Renamed", "serial": "9"})
    edited = {"uncertainty": "60 µin", "k": 3, "calibrated_by": "Another", "certificate_number": "X"}
    registers.MASTER_CALIBRATIONS.save(bench.user, record.pk, edited)
    records.calibrate(bench.user, master, "7 µin")
    (link,) = api.get(f"/api/v1/certificates/{certificate.pk}/chain/").json()["certificates"]
    assert link["masters"] == [
        {
            "id": master.pk,
            "name": "GB Gage blocks",
            "serial": "",
            "certificate_number": "C-1",
            "calibrated_by": "Reference Lab",
            "calibrated_on": str(records.day(-400)),
            "due_on": str(records.day(365)),
            "uncertainty": "6 µin",
            "k": 2.5,
            "has_specs": False,
            "frozen_by": "certificate",
            "in_house": None,
        }
    ]


def test_it_leads_through_in_house_certificates_to_the_outside_lab(line, pages):
    first, second, third = line
    chain = chain_of(third)
    steps = [(link.id, own.in_house, own.figures.uncertainty) for link in chain.certificates for own in link.masters]
    assert steps == [(third.pk, second.pk, "10 µin"), (second.pk, first.pk, "10 µin"), (first.pk, None, "6 µin")]
    page = pages.get(third.get_absolute_url()).text
    assert (chain.is_whole, page.count("Masters of certificate"), "6 µin (<i>k</i> = 2.5" in page) == (True, 3, True)


def test_it_says_what_has_since_been_amended_or_withdrawn(bench, line, pages):
    first, second, third = line
    amendment = bench.amend(first)
    bench.withdraw(second)
    MasterCalibration.objects.exclude(issued_as=None).update(retired=True)
    states = [(own.state, own.amended_by) for own in chain_of(third).certificates]
    assert states == [("issued", None), ("withdrawn", None), ("superseded", amendment.number)]
    page = pages.get(third.get_absolute_url()).text
    assert (f"since been amended by {amendment.number}" in page, "since been withdrawn" in page) == (True, True)
    assert "itself" not in page.partition("since been amended by")[2].partition("</div>")[0]


@pytest.mark.parametrize(
    ("step", "state", "word"), [("withdraw", "withdrawn", "withdrawn"), ("amend", "superseded", "amended")]
)
def test_it_says_when_an_amendment_no_longer_stands_either(bench, pages, api, step, state, word):
    first = bench.issue(bench.master(), days_ago=100)
    second = bench.issue(bench.in_house("W", first))
    getattr(bench, step)(amendment := bench.amend(first))
    chain = api.get(f"/api/v1/certificates/{second.pk}/chain/").json()["certificates"]
    assert [own["amendment_state"] for own in chain] == [None, state]
    assert f"amended by {amendment.number}, which was itself {word}." in pages.get(second.get_absolute_url()).text


def test_a_diamond_is_drawn_once(bench):
    top = bench.issue(bench.master(), days_ago=100)
    bottom = bench.issue(bench.in_house("A", top), bench.in_house("B", top))
    left, right = branches_of(chain := chain_of(bottom))
    assert [own.id for own in chain.certificates] == [bottom.pk, top.pk]
    assert (len(left.branches), left.is_repeat, right.branches, right.is_repeat) == (1, False, [], True)
    assert list(resting_on(top)) == [bottom]


def test_a_loop_ends(line, pages):
    first, second, third = line
    MasterCalibration.objects.filter(issued_as=None).update(issued_as=third.pk)
    assert [own.id for own in chain_of(third).certificates] == [third.pk, second.pk, first.pk]
    assert "drawn elsewhere" in pages.get(third.get_absolute_url()).text
    assert list(resting_on(first)) == [third, second]


def test_a_chain_that_is_cut_short_says_so(line, pages, monkeypatch):
    monkeypatch.setattr(links, "MOST_STEPS", 2)
    assert not chain_of(line[2]).is_whole
    assert "goes further than is drawn" in pages.get(line[2].get_absolute_url()).text


def test_only_certificates_in_force_rest_on_one_but_the_way_leads_through_any(bench, line):
    first, second, third = line
    assert [list(resting_on(own)) for own in line] == [[third, second], [third], []]
    bench.withdraw(second)
    assert list(resting_on(first)) == [third]


def test_work_under_another_calibration_of_the_master_does_not_rest_on_it(bench):
    first = bench.issue(bench.master(), days_ago=100)
    working = bench.in_house("W", first)
    records.calibrate(bench.user, working, "8 µin", days_ago=50)
    early, _ = bench.issue(working, days_ago=60), bench.issue(working, days_ago=40)
    assert list(resting_on(first)) == [early]


def test_a_withdrawn_certificate_leads_to_what_rests_on_it(bench, line, pages, django_assert_num_queries):
    first, second, third = line
    bench.withdraw(first)
    address = f"/certificates/{first.pk}/resting/"
    assert f'{address}">2 certificates in force rest on it' in pages.get(first.get_absolute_url()).text
    page, exported = pages.get(address).text, pages.get(f"{address}?export=csv").getvalue().decode()
    assert all(own.number in text for own in (second, third) for text in (page, exported))
    with django_assert_num_queries(4):  # one for each of the three steps, and the list
        list(resting_on(first))
