"""A process's peak memory. Linux only."""

import re
from pathlib import Path


def peak_mib(pid="self"):
    """Zero once it has ended. `getrusage` would count the peak of its parent too."""
    mark = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(mark[1]) / 1024 if mark else 0
