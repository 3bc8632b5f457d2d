"""The command line with an empty kernel cache."""

import os
import subprocess
import sys

import pytest


def test_it_explains_the_wait_once_and_leaves_no_process_behind(tmp_path):
    (tmp_path / "ring.csv").write_text("source,target,rate\nA,B,OC-3\n")
    flags = ["--nodes", "A,B", "--architecture", "upsr", "--line-rate", "OC-12"]
    with subprocess.Popen(
        [sys.executable, "-m", "ringgroom_service", "solve", tmp_path / "ring.csv", *flags],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
    ) as command:
        answer, notes = command.communicate()
    assert "2 ADMs on 1 wavelength" in answer, notes
    assert notes.count("Preparing the solver") == 1
    with pytest.raises(ProcessLookupError):
        os.killpg(command.pid, 0)
