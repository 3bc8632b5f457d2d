"""Free the ADMs of the aged example ring, through a server that runs on loopback meanwhile.

Any arguments go on to `ringgroom consolidate`, as in: python examples/demo.py --out ring.html
"""

import json
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os.path import relpath
from pathlib import Path

ANY_PORT = "127.0.0.1:0"
RINGGROOM = [sys.executable, "-m", "ringgroom_service"]
INVENTORY = Path(__file__).with_name("aged-ring.csv")
NODES = "Central,Harbour,Airport,Eastfield,University,Riverside,Westgate,Old Mill"
RING = ["--nodes", NODES, "--architecture", "blsr2", "--line-rate", "OC-48"]
TERMS = ["--moves-per-window", "10", "--max-new-adms", "0", "--carry", "Customer"]


def show(arguments: list[str]) -> list[str]:
    print(f"\n$ ringgroom {shlex.join(arguments)}", flush=True)
    return RINGGROOM + arguments


@contextmanager
def running_server() -> Iterator[str]:
    """Port 0 takes a free port, and the server's log says which."""
    command = show(["serve", "--listen", ANY_PORT, "--metrics-listen", ANY_PORT, "--workers", "1"])
    # In a session of its own, so that Ctrl-C stops the command and leaves the server to us.
    server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    try:
        yield address_once_ready(server.stderr or ())
    finally:
        server.terminate()
        server.communicate()


def address_once_ready(log: Iterable[str]) -> str:
    seen = ""
    for line in log:
        seen += line
        if line.startswith("{") and (entry := json.loads(line))["message"] == "ready":
            return str(entry["listen"])
    sys.exit(f"The server did not start:\n{seen}")


def main() -> int:
    with running_server() as address:
        flags = [*RING, *TERMS, "--server", address, *sys.argv[1:]]
        with subprocess.Popen(show(["consolidate", relpath(INVENTORY), *flags])) as command:
            with suppress(KeyboardInterrupt):  # it has had Ctrl-C too, and ends by itself
                command.wait()
            return command.wait()


if __name__ == "__main__":
    sys.exit(main())
