import gc
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.test import Client
from hypothesis import HealthCheck, settings
from rest_framework.test import APIClient

from labapp import guards, limits, middleware
from labapp.models import Lab, User
from labapp.services.setup import load_demo
from labapp.services.tokens import create_token

from . import snapshots
from .support import PASSWORD

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

PROCESS_FOLDERS = [Path(__file__).parent / name for name in ("processes", "browser")]
DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup"}


def pytest_itemcollected(item):
    """Gives the markers that the Makefile selects by."""
    starts_processes = any(map(item.path.is_relative_to, PROCESS_FOLDERS)) or hasattr(item.module, "Installation")
    if starts_processes:
        item.add_marker("slow")
    if starts_processes or DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
        item.add_marker("database")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("early"))


def pytest_collection_finish():
    # All that is imported by now lives to the end, so the garbage collector need not keep walking it.
    gc.collect()
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Under CI a skip is a failure: {report.longrepr}"
    return report


@pytest.fixture
def lab(db):
    return Lab.objects.create(pk=1, name="Test Lab")


def _user_fixture(role):
    @pytest.fixture(name=role)
    def fixture(lab):
        user = User(username=role, role=role)
        user.set_password(PASSWORD)
        user.save()
        return user

    return fixture


viewer, metrologist, quality, admin = map(_user_fixture, ["viewer", "metrologist", "quality", "admin"])


@pytest.fixture
def api_as():
    return lambda user: APIClient(headers={"Authorization": f"Token {create_token(user, 'test')}"})


@pytest.fixture
def api(api_as, metrologist):
    return api_as(metrologist)


@pytest.fixture
def pages_as():
    def logged_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return logged_in


@pytest.fixture
def pages(pages_as, metrologist):
    return pages_as(metrologist)


@pytest.fixture
def racing(transactional_db):
    """For tests with real commits. The triggers would refuse the flush that ends them."""
    yield
    guards.remove()


@pytest.fixture(scope="session")
def demo_snapshot(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return snapshots.take(lambda: load_demo(PASSWORD))


@pytest.fixture
def demo(db, demo_snapshot):
    snapshots.put_back(demo_snapshot)
    return {user.username: user for user in User.objects.order_by("pk")}


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(seconds=6_000_000)
    for module in (limits, middleware):
        monkeypatch.setattr(module, "time", SimpleNamespace(time=lambda: now.seconds))
    return now


@pytest.fixture(autouse=True)
def _no_requests_counted():
    cache.clear()


@pytest.fixture(autouse=True)
def _no_database_unmarked(request):
    """A fixture that is asked for while the test runs is not seen when the markers are given."""
    yield
    if DATABASE_FIXTURES & set(request.fixturenames) and not request.node.get_closest_marker("database"):
        pytest.fail("This test would not run on PostgreSQL. Add `db` to its arguments.")
