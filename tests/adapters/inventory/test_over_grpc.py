import grpc
import pytest

from ringgroom_service.client import Client, ClientError
from tests.support.inventories import TABLE_CELLS, imported, request, xlsx
from tests.support.server import running_server


def test_a_worker_imports_workbooks_and_outlives_one_that_crashes_its_reader():
    good, too_sparse = xlsx(S=TABLE_CELLS), xlsx(S={(0, 0): "a", (900_000, 99): "z"})
    with running_server() as server, Client(server.address) as client:
        with pytest.raises(ClientError) as caught:
            client.import_inventory(request(too_sparse))
        assert client.import_inventory(request(good)) == imported(good)
        built = request("From,To,Lambda\nAvon,Cole,C21\n", architecture="UPSR")
        assert client.import_inventory(built).baseline.plan.wavelengths[0].name == "C21"
    assert caught.value.code is grpc.StatusCode.INVALID_ARGUMENT
    assert [field for field, _ in caught.value.violations] == ["files[0]"]
