import pytest

from tests.support.wire import planner


@pytest.fixture
def stub(server):
    """A module that needs other settings overrides `server`. Each test leaves it idle."""
    with planner(server.address) as stub:
        yield stub
    server.wait_until_idle()
