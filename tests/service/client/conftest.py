import pytest

from ringgroom_service.client import Client
from tests.support.clients import async_client


@pytest.fixture(params=[Client, async_client], ids=["blocking", "asyncio"])
def connect(request):
    """Makes a client of each kind in turn."""
    return request.param


@pytest.fixture
def client(server, connect):
    with connect(server.address) as client:
        yield client
