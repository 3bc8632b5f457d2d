"""A stand-in for the image, in a folder that any user can read and none but root can write to.

It holds copies, as the interpreter and the clone may be where another user cannot reach them.
"""

import os
import re
import shutil
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ringgroom_solver import warm_up
from tests.deploy.tools import DEPLOY, DOCKERFILE, PACKAGES
from tests.support.tools import ROOT

_VERSION = f"python{sysconfig.get_python_version()}"


class Image:
    def __init__(self, folder):
        self.entrypoint, self.kernels = folder / "bin/entrypoint", folder / "kernels"
        packages = folder / "packages"
        warm_up()  # so that the clone has a cache to copy
        _copy_interpreter(folder)
        _copy_distributions(packages)
        for package in PACKAGES:
            _copy_tree(ROOT / package, packages / package.name)
        _copy_kernels(packages, self.kernels)
        shutil.copy(DEPLOY / "entrypoint.sh", self.entrypoint)
        (folder / "bin/ringgroom").write_text('#!/bin/sh\nexec python -m ringgroom_service "$@"\n')
        for path in (folder, *folder.rglob("*")):
            is_data = path.is_file() and path.parent.name != "bin"
            path.chmod(0o644 if is_data else 0o555)

        self.environment = _dockerfile_variables() | {
            "PATH": f"{folder / 'bin'}:{os.defpath}",
            "PYTHONPATH": str(packages),
            "LD_LIBRARY_PATH": str(folder / "lib"),
        }
        # These kernels were compiled for this processor. Any other would cost a cold compile.
        del self.environment["NUMBA_CPU_NAME"]


def _dockerfile_variables():
    lines = re.findall(r"^ENV (.+)", DOCKERFILE.read_text().replace("\\\n", ""), re.MULTILINE)
    return dict(pair.split("=") for line in lines for pair in line.split())


def _copy_interpreter(folder):
    unused = ("site-packages", "test", "config-*", "*.opt-?.pyc")
    _copy_tree(sysconfig.get_path("stdlib"), folder / sys.platlibdir / _VERSION, *unused)
    for library in Path(sys.base_prefix).glob(f"lib/lib{_VERSION}.so.*"):
        _copy(library, folder / "lib" / library.name)
    _copy(sys.executable, folder / "bin/python")


def _copy_distributions(packages):
    """Only what ringgroom declares, so a server that needs a development package fails."""
    wanted, copied = {"ringgroom"}, set()
    while wanted:
        copied.add(name := wanted.pop())
        installed = distribution(name)
        for file in installed.files:
            if file.parts[0] != ".." and file.locate().exists():
                _copy(file.locate(), packages / file)
        for need in map(Requirement, installed.requires or []):
            if need.marker is None or need.marker.evaluate({"extra": ""}):
                wanted |= {canonicalize_name(need.name)} - copied


def _copy_kernels(packages, kernels):
    """Move the clone's cache to where a build would have put it."""
    for file in list(packages.glob("ringgroom_solver/**/*.nbc")):
        _copy(file, kernels / file.name)
        file.unlink()


def _copy(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(source, target)


def _copy_tree(source, target, *unused):
    half_written = ("*.pyc.*", "*.tmp.*")  # by tests that run meanwhile
    ignore = shutil.ignore_patterns(*unused, *half_written)
    shutil.copytree(source, target, ignore=ignore, ignore_dangling_symlinks=True)
