"""A script: a task and a workbook in, the sheets out as JSON."""

import gc
import json
import resource
import sys
from contextlib import suppress


def main() -> None:
    gc.disable()
    task = json.loads(sys.stdin.buffer.readline())
    sys.path[:] = task["path"]
    for kind, cap in (
        (resource.RLIMIT_AS, task["memory"]),
        (resource.RLIMIT_CPU, task["seconds"]),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):  # the cap is lower already, or the system has none
            resource.setrlimit(kind, (cap, cap))
    from ringgroom_adapters.workbooks.sheets import read_workbook

    sys.stdout.write(json.dumps(read_workbook(sys.stdin.buffer.read(), task)))


if __name__ == "__main__":
    main()
