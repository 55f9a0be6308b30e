import pytest

from budgets.services.budgets import create_budget
from labapp.jobs.runner import run_due
from reports.services.calibrations import CALIBRATIONS, content
from tests import records
from tests.support import pdf_text

from .certificates.cases import Case


@pytest.fixture
def approved(metrologist, quality):
    def key_of(document):
        key = create_budget(metrologist, document).pk
        records.approve(metrologist, quality, key)
        return key

    return key_of


@pytest.fixture
def work(metrologist, quality):
    return lambda *points, **fields: records.work(metrologist, quality, *points, **fields)


@pytest.fixture
def case(metrologist, quality):
    """A shared case's records and work, by some words of its name."""
    return lambda words, **changes: Case(metrologist, quality, words, **changes)


@pytest.fixture
def shown(metrologist):
    return lambda stated: content(CALIBRATIONS.create(metrologist, stated))


@pytest.fixture
def issue(metrologist, quality):
    return lambda stated: records.approve(
        metrologist, quality, CALIBRATIONS.create(metrologist, stated).pk, CALIBRATIONS
    )


@pytest.fixture
def printed(issue):
    def text(stated):
        certificate = issue(stated).certificate
        run_due()
        return pdf_text(bytes(certificate.pdf.content))

    return text
