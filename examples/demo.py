"""Start a server on loopback, stream the example inventory through it, print the plan, and stop.

Any arguments go on to `ringgroom solve`, as in: python examples/demo.py --out plan.html
"""

import shlex
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import grpc
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

RINGGROOM = [sys.executable, "-m", "ringgroom_service"]
INVENTORY = Path(__file__).with_name("metro-ring.csv")
NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
RING = ["--nodes", NODES, "--architecture", "blsr2", "--line-rate", "OC-48"]


def free_addresses(count: int) -> list[str]:
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    addresses = [f"127.0.0.1:{one.getsockname()[1]}" for one in sockets]
    for one in sockets:
        one.close()
    return addresses


def is_ready(address: str) -> bool:
    with grpc.insecure_channel(address) as channel, suppress(grpc.RpcError):
        reply = HealthStub(channel).Check(HealthCheckRequest(), timeout=5)
        return reply.status == HealthCheckResponse.SERVING
    return False


def show(arguments: list[str]) -> list[str]:
    print(f"\n$ ringgroom {shlex.join(arguments)}", flush=True)
    return RINGGROOM + arguments


@contextmanager
def running_server() -> Iterator[str]:
    address, metrics = free_addresses(2)
    command = show(["serve", "--listen", address, "--metrics-listen", metrics, "--workers", "1"])
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True) as server,
    ):
        try:
            while not is_ready(address):
                if server.poll() is not None:
                    log.seek(0)
                    sys.exit(f"The server did not start:\n{log.read()}")
                time.sleep(0.1)
            yield address
        finally:
            server.terminate()


def main() -> int:
    with running_server() as address:
        flags = [*RING, "--server", address, "--time-limit", "5", *sys.argv[1:]]
        with subprocess.Popen(show(["solve", str(INVENTORY), *flags])) as solve:
            with suppress(KeyboardInterrupt):  # it has had Ctrl-C too, and will print its best plan
                solve.wait()
            return solve.wait()


if __name__ == "__main__":
    sys.exit(main())
