"""Writes a trial in the formats that the files' names ask for: all of them or none, and never over another file."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from footfall.engine.errors import FootfallError
from footfall.engine.text_files import naming
from footfall.sinks.staged_files import staging_folder
from footfall.study.export.c3d_file import write_c3d
from footfall.study.export.c3d_parameters import EventNames
from footfall.study.export.opensim import write_external_loads, write_mot, write_trc
from footfall.study.export.trial import Trial
from footfall.study.saving import check_target, would_be_lost

SUFFIXES = (".c3d", ".trc", ".mot")


def loads_beside(mot: Path) -> Path:
    return mot.with_name(f"{mot.stem}_external_loads.xml")


def check_targets(paths: Sequence[Path]) -> None:
    """Call it before the work, so that none is done in vain."""
    seen = set()
    for path in paths:
        if path.suffix.lower() not in SUFFIXES:
            raise FootfallError(f"--out {path}: its name must end in .c3d, .trc or .mot, which tells the format.")
        if (real := os.path.normcase(os.path.realpath(path))) in seen:
            raise FootfallError(f"--out names {path} twice.")
        seen.add(real)
        for each in [path, loads_beside(path)] if path.suffix.lower() == ".mot" else [path]:
            with naming(f"cannot write {each}"):
                check_target(each, may_replace=False)


def write_files(trial: Trial, paths: Sequence[Path], names: EventNames = "vicon") -> dict[Path, list[str]]:
    """Each file that was written, with what the user should know of it."""
    writers: dict[Path, Callable[[Path], list[str]]] = {}
    for path in paths:
        if (suffix := path.suffix.lower()) == ".c3d":
            writers[path] = partial(write_c3d, trial, names=names)
        elif suffix == ".trc":
            writers[path] = partial(write_trc, trial)
        else:
            writers |= {path: partial(write_mot, trial), loads_beside(path): partial(write_external_loads, path.name)}
    drafts, remarks = {}, {}
    with ExitStack() as scratch:
        for path, write in writers.items():
            with naming(f"cannot write {path}"):
                folder = scratch.enter_context(staging_folder(path.absolute().parent))
                drafts[path] = Path(folder, path.name)
                try:
                    remarks[path] = write(drafts[path])
                except FootfallError as error:
                    raise FootfallError(f"cannot write {path}: {error}") from None
                with drafts[path].open("rb+") as file:
                    os.fsync(file.fileno())
        _put_in_place(drafts)
    return remarks


def _put_in_place(drafts: dict[Path, Path]) -> None:
    """Each name is first claimed by creating it, which fails if another program has taken it meanwhile."""
    with ExitStack() as undoing:
        for path in drafts:
            with naming(f"cannot write {path}"):
                try:
                    path.touch(exist_ok=False)
                except FileExistsError:
                    raise would_be_lost(path) from None
            undoing.callback(path.unlink, missing_ok=True)
        for path, draft in drafts.items():
            with naming(f"cannot write {path}"):
                draft.replace(path)
        undoing.pop_all()
