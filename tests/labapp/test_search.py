import pytest

from budgets.models import Instrument
from budgets.services.registers import INSTRUMENTS
from labapp import search_index
from labapp.search import search
from labapp.views import lists
from tests import records


@pytest.mark.parametrize("indexed", [True, False])
def test_search_follows_every_change_with_or_without_its_index(metrologist, indexed):
    def found(words):
        return [own.serial for own in search(Instrument.objects.all(), words)]

    if not indexed:
        search_index.remove()
    kept, deleted = (
        records.instrument(metrologist, serial=serial, maker='Müller "Ø" 100%') for serial in ("A-17", "B-17")
    )
    assert found('ULLER "ø" 0% 17') == ["A-17", "B-17"]
    INSTRUMENTS.save(metrologist, kept.pk, {"serial": "C-29"})
    INSTRUMENTS.delete(metrologist, deleted.pk)
    assert (found("-17"), found("c-29"), found("OR NEAR(")) == ([], ["C-29"], [])


def test_a_long_list_is_counted_only_so_far_and_can_be_paged_to_its_end(metrologist, pages, monkeypatch):
    monkeypatch.setattr(lists, "PAGE_SIZE", 2)
    monkeypatch.setattr(lists, "_COUNTED", 4)
    for serial in "abcdefghi":
        records.instrument(metrologist, serial=serial)
    assert "1 to 2 of more than 4" in pages.get("/instruments/").text
    assert "Next" in pages.get("/instruments/?page=4").text
    assert "9 to 9 of 9" in pages.get("/instruments/?page=5").text
