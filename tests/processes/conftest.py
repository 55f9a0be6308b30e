import pytest

from tests.postgres import postgres_server
from tests.running import Installation


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture(scope="module")
def postgres():
    with postgres_server(durable=False) as url:
        yield url
