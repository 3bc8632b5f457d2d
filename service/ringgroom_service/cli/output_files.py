"""The files of --out: checked before the run, and written whole or not at all."""

import os
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from uuid import uuid4

from ringgroom_adapters.reports import FORMATS, Report
from ringgroom_service.cli.terminal import note
from ringgroom_solver import Fault
from ringgroom_solver.model import raise_faults

_SUFFIXES = (".json", *FORMATS)
_WORK_ORDERS = (".csv", ".xlsx")


def check_outputs(paths: Iterable[Path], inputs: Sequence[Path]) -> None:
    """Refuse now what would otherwise waste the run, or overwrite what it was planned from."""
    raise_faults(
        Fault(f"--out {path}", complaint)
        for path in paths
        if (complaint := _complaint(path, inputs))
    )


def write_outputs(
    paths: Sequence[Path], report: Report, as_json: Callable[[], str], baseline_file: Path | None
) -> None:
    """Write every file that can be written, and then raise for those that could not."""
    if any(path.suffix.lower() in FORMATS for path in paths) and report.channel_warning:
        note(f"Warning: {report.channel_warning}")
    renderers = FORMATS | {".json": lambda _: f"{as_json()}\n".encode()}
    faults = []
    for path in dict.fromkeys(paths):
        suffix = path.suffix.lower()
        if not report.has_plan and (suffix in _WORK_ORDERS or _is_same_file(path, baseline_file)):
            fate = "left as it was" if path.exists() else "not written"
            note(f"There is no plan, so {path} was {fate}.")
            continue
        try:
            _replace(_target(path), renderers[suffix](report))
        except OSError as error:
            faults.append(Fault(f"--out {path}", f"was not written: {error.strerror}"))
        else:
            note(f"Wrote {path}")
    raise_faults(faults)


def _complaint(path: Path, inputs: Sequence[Path]) -> str | None:
    folder = _target(path).parent
    if path.suffix.lower() not in _SUFFIXES:
        return f"the extension picks the format; use one of {', '.join(_SUFFIXES)}"
    if not folder.is_dir():
        return f"there is no folder {path.parent}; create it first"
    if _target(path).is_symlink() or (path.exists() and not path.is_file()):
        return "is not a regular file; use another name"
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        return "cannot be written; check the permissions of the file and its folder"
    if any(_is_same_file(path, source) for source in inputs):
        return "is an input of this run; use another name"
    return None


def _target(path: Path) -> Path:
    """Where any links lead. Unlike `Path.resolve`, this does not raise for a loop of them."""
    return Path(os.path.realpath(path))


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".ringgroom-{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            if path.exists():
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _is_same_file(path: Path, other: Path | None) -> bool:
    return other is not None and path.exists() and other.exists() and path.samefile(other)
