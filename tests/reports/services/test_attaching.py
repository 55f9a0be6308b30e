import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.services.budgets import BUDGETS, create_budget
from labapp.jobs.runner import run_due
from reports.claims.definition import REQUIRED_CATEGORIES
from reports.models import Claim
from reports.services.claims import CLAIMS
from tests import records
from tests.reports.claims.importing.reading import slight_budget
from tests.support import MARKUP, example
from tests.test_forms import Forms

URL = "/claims/attach/"


@pytest.fixture
def imported(api):
    def keys_of(*rows):
        content = "\n".join(["Parameter|Range|Frequency|CMC", *rows]).encode()
        address = api.post("/api/v1/claims/import/", content, content_type="text/csv").headers["Location"]
        run_due()
        assert api.get(address).json()["state"] == "done"
        return list(Claim.objects.order_by("pk").values_list("pk", flat=True))

    return keys_of


def offered(pages, query=""):
    pairings = pages.get(URL + query).context["pairings"]
    return {own.claim.title: [(trial.offer.keys, trial.outcome) for trial in own.trials] for own in pairings}


def test_only_budgets_of_its_unit_range_and_band_are_offered(pages, metrologist, approved, imported):
    dc, coarse = (approved(slight_budget("µV", "0 V", "10 V", estimate=own)) for own in ("4", "9"))
    ac = approved(slight_budget("mV", "0 V", "100 V", ("10 Hz", "1 kHz"), estimate="1"))
    hardness = approved(slight_budget("HRC", estimate="0.3"))
    rings = [approved(example(name)) for name in ("ring-gage-half-inch", "ring-gage-10-inch")]
    approved(slight_budget("µA", "0 A", "10 A"))
    create_budget(metrologist, slight_budget("µV", "0 V", "10 V"))
    imported(
        "DC|(1 to 10) V||5 µV", "AC|(1 to 10) V|50 Hz|2 mV", "RF|(1 to 10) V|1 MHz|2 mV", "Fine|(20 to 50) V||2.25 mV",
        "Testers|Low||0.4 HRC", "Rings|(0.5 to 10) in||(7 + 2L) µin", "Text|see note||1 V",
    )  # fmt: skip
    assert offered(pages) == {
        "DC": [([dc], "holds"), ([coarse], "too small"), ([ac], "too small")],
        "AC": [([ac], "holds")],
        "Fine": [([ac], "needs an edit")],
        "Testers": [([hardness], "holds")],
        "Rings": [(rings, "holds")],
        "RF": [],
        "Text": [],
    }


def test_an_imported_claim_is_attached_approved_and_pulled(api, pages, metrologist, quality, approved, imported):
    budget = approved(slight_budget("HV", "100 HV", "950 HV", estimate="5", title=f"Vickers {MARKUP}"))
    (key,) = imported("Vickers|(200 to 700) HV||9 HV", "|> 700 HV||14 HV")
    page = pages.get(URL + "?suggest=1")
    assert MARKUP not in page.text
    assert f'value="{budget}" checked' in page.text
    assert f'value="{budget}" checked' not in pages.get(URL).text
    sent = Forms(page.text, URL).found[-1][1]
    assert "1 of 1 attached" in pages.post(URL, sent, follow=True).text
    assert offered(pages) == {}
    reasons = dict.fromkeys(REQUIRED_CATEGORIES, "Negligible.")
    CLAIMS.edit(metrologist, key, {"definition": CLAIMS.current(key).definition | {"reasons": reasons}})
    records.approve(metrologist, quality, key, CLAIMS)
    assert api.get(f"/api/v1/claims/{key}/uncertainty/", {"at": "800 HV"}).json()["expanded"] == 14


def test_a_stale_claim_or_a_withdrawn_budget_stops_no_other(pages, metrologist, quality, approved, imported):
    budget, withdrawn = (approved(slight_budget("µV", "0 V", "10 V")) for _ in range(2))
    keys = imported(*(f"{name}|1 V||5 µV" for name in ("Stale", "Sound", "Late", "Untagged")))
    sent = {"tag": [CLAIMS.current(key).tag for key in keys[:3]], "claim-999": budget}
    sent |= {f"claim-{key}": own for key, own in zip(keys, [budget, budget, withdrawn, budget], strict=True)}
    CLAIMS.edit(metrologist, keys[0], {"definition": CLAIMS.current(keys[0]).definition | {"method": "Other"}})
    BUDGETS.withdraw(quality, withdrawn, "Wrong")
    text = pages.post(URL, sent, follow=True).text
    assert all(
        words in text for words in ("1 of 5 attached", "Someone has changed", "not approved now", "no such claim")
    )
    assert [CLAIMS.current(key).definition["budgets"] for key in keys] == [[], [budget], [], []]


@pytest.mark.parametrize("sent", [{}, {"claim-1": ""}, {"claim-x": "1"}, {"claim-1": "1,,2"}, {"claim-1": "9" * 30}])
def test_a_form_with_no_sound_choice_is_refused_on_the_page(pages, sent):
    assert pages.post(URL, sent).context["refusal"]


def test_the_queries_do_not_grow_with_the_claims(pages, approved, imported):
    counts = []
    for names in (range(2), range(2, 40)):
        approved(slight_budget("µV", "0 V", "10 V"))
        imported(*(f"Source {name}|1 V||5 µV" for name in names))
        pages.get(URL)
        with CaptureQueriesContext(connection) as queries:
            pages.get(URL)
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert [len(offered(pages, query)) for query in ("", "?page=2", "?search=source+39")] == [25, 15, 1]
