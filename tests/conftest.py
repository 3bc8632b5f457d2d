import pytest

from tests.support.server import running_server


@pytest.fixture(scope="session")
def server():
    """One server with default settings, for the tests that do it no harm."""
    with running_server() as started:
        yield started
