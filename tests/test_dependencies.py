"""One quick pass through every dependency. `make check-floors` runs it on their lowest versions."""

import asyncio
import json
import sys

import pytest

from ringgroom.v1 import planner_pb2 as pb
from ringgroom_service.client import AsyncClient, ClientError, Tls
from tests.support.authority import Authority
from tests.support.collector import collecting
from tests.support.inventories import xls
from tests.support.messages import demand, problem, traffic
from tests.support.server import running_server
from tests.support.tools import run

RINGGROOM = (sys.executable, "-m", "ringgroom_service")
RING = ("--nodes", "Avon,Bréa,Cole", "--architecture", "blsr4", "--line-rate", "OC-48")
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
<node id="Avon"/><node id="Bréa"/><node id="Cole"/><edge source="Avon" target="Bréa"/>
<edge source="Bréa" target="Cole"/><edge source="Cole" target="Avon"/></graph></graphml>"""


def test_the_command_line_reads_and_writes_each_kind_of_file(tmp_path):
    (tmp_path / "in.csv").write_text("id,source,target,rate\nx,Avon,Bréa,OC-3\n", "cp1252")
    (tmp_path / "ring.graphml").write_text(GRAPHML)
    outputs = [word for kind in ("xlsx", "html", "json") for word in ("--out", f"plan.{kind}")]
    run(*RINGGROOM, "solve", "in.csv", *RING, *outputs, cwd=tmp_path)
    assert json.loads((tmp_path / "plan.json").read_text())["summary"]["adms"] == 2
    assert "Bréa" in (tmp_path / "plan.html").read_text()
    ring = ("--topology", "ring.graphml", *RING[2:])
    (tmp_path / "in.xls").write_bytes(xls(one=[["id", "source", "target"], ["x", "Avon", "Bréa"]]))
    for workbook in ("plan.xlsx", "in.xls"):
        imported = run(*RINGGROOM, "import", workbook, *ring, cwd=tmp_path)
        assert json.loads(imported)["demands"][0]["target"] == "Bréa"


@pytest.mark.parametrize("protocol", ["http/protobuf", "grpc"])
def test_a_server_with_tls_and_traces_proves_plans(tmp_path, protocol):
    authority = Authority()
    for name, pem in zip(("ca", "key", "cert"), (authority.pem, *authority.issue()), strict=True):
        (tmp_path / name).write_bytes(pem)

    async def call(address):
        async with AsyncClient(address, tls=Tls(tmp_path / "ca")) as client:
            for slots, architecture in [(1, pb.ARCHITECTURE_CLOCKWISE), (4, pb.ARCHITECTURE_UPSR)]:
                ring = problem(*traffic(24), slots=slots, architecture=architecture)
                session = await client.session(ring, pb.Options(work_limit=20))
                assert session.response().summary.status == pb.STATUS_OPTIMAL
            await session.apply(pb.Change(removed_ids=["d0"], max_moves=2))
            with pytest.raises(ClientError) as caught:
                await client.solve(problem(demand("x", "AZ")))
            assert caught.value.violations[0].field == "problem.demands[0].target"

    tls = "--tls-cert", tmp_path / "cert", "--tls-key", tmp_path / "key"
    with collecting(protocol) as (collector, variables), running_server(*tls, env=variables) as it:
        asyncio.run(call(it.address))
        assert it.metric("certificate_expiry_timestamp_seconds") > 0
    assert "solve" in [span.name for span in collector.spans()]
