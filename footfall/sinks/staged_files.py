"""A folder with one file for each topic, which is changed only by a run that succeeds."""

import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from footfall.engine.errors import FootfallError


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """Where files are written before they are moved into `parent`.

    It is not `tempfile`'s, which only its owner may open. On Windows a file inherits that, and keeps it when moved.
    """
    (folder := parent / f".partial-{secrets.token_hex(4)}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def check_not_open(path: Path) -> None:
    """Windows replaces no file that a program has open, as Excel has a table that it shows."""
    if sys.platform == "win32" and path.is_file():
        try:
            path.rename(path)
        except PermissionError:
            raise FootfallError(f"cannot replace {path}: it is open in another program, or is not yours.") from None


@contextmanager
def staged_files(
    folder: Path,
    topics: Iterable[str],
    suffix: str,
    keep: Iterable[Path],
    is_wanted: Callable[[str], bool] = lambda topic: True,
) -> Iterator[dict[str, Path]]:
    """Where to write each topic. Files of an earlier run are replaced at the end, and those in `keep` never.

    `is_wanted` says, at the end, whether a topic is to have its file after all.
    """
    # A topic's name has no dot, so two cannot meet in one file.
    names = {topic: f"{topic.replace('/', '.')}{suffix}" for topic in topics}
    for path in keep:
        if any((folder / name).exists() and (folder / name).samefile(path) for name in names.values()):
            raise FootfallError(f"the results would replace the recording {path}. Choose another --out folder.")
    for name in names.values():
        check_not_open(folder / name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with staging_folder(folder) as scratch:
            yield {topic: Path(scratch, name) for topic, name in names.items()}
            wanted = [names[topic] for topic in filter(is_wanted, names)]
            for name in wanted:  # all of them first, so that two runs' files are never mixed
                check_not_open(folder / name)
            for name in wanted:
                Path(scratch, name).replace(folder / name)
    except BrokenPipeError:
        raise
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else os.strerror(error.errno or 0).lower()
        raise FootfallError(f"cannot write to the folder {folder}: {cause}.") from None
