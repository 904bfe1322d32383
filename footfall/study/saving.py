"""Writes results whole or not at all, and reads back those saved as JSON."""

import json
import os
import re
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError

from footfall.engine.errors import FootfallError
from footfall.engine.text_files import decoded, naming, read_text
from footfall.sinks.staged_files import check_not_open, staging_folder
from footfall.study.numbers import Result

HEAD_CHARACTERS = 400


class Saved(Result):
    """A result that users keep. `version` goes up only when a key changes its meaning."""

    format: str
    version: int = 1


Kind = TypeVar("Kind", bound=Saved)


def head_of(path: Path) -> str:
    if not path.is_file():
        return ""
    with naming(path), path.open("rb") as file, decoded(file) as text:
        return text.read(HEAD_CHARACTERS)


def holds(path: Path, kind: type[Saved]) -> bool:
    return re.search(rf'"format":\s*"{kind.model_fields["format"].default}"', head_of(path)) is not None


def load(path: Path, kind: type[Kind]) -> Kind:
    try:
        document = json.loads(read_text(path))
        if isinstance(version := document.get("version"), int) and version > kind.model_fields["version"].default:
            raise FootfallError(f"{path}: a later release saved it, in version {version}. Upgrade footfall.")
        return kind.model_validate(document)
    except ValidationError as error:
        fault = error.errors()[0]
        raise FootfallError(f"{path}: it is damaged: {'.'.join(map(str, fault['loc']))}: {fault['msg']}.") from None
    except (ValueError, AttributeError) as error:
        raise FootfallError(f"{path}: it is damaged: {error}.") from None


def check_target(path: Path, may_replace: bool) -> None:
    """Call it before the work, so that none is done in vain."""
    if path.is_dir():
        raise FootfallError(f"cannot write {path}: it is a folder. Name a file.")
    if not path.parent.is_dir():
        raise FootfallError(f"cannot write {path}: there is no folder {path.parent}.")
    if path.exists() and not may_replace:
        raise would_be_lost(path)
    check_not_open(path)


def would_be_lost(path: Path) -> FootfallError:
    return FootfallError(f"{path} exists, and would be lost. Remove it, or choose another --out.")


def write_whole(path: Path, text: str, encoding: str = "utf-8") -> None:
    target = Path(os.path.realpath(path))
    with naming(f"cannot write {path}"), staging_folder(target.parent) as scratch:
        with Path(scratch, target.name).open("wb") as file:
            file.write(text.encode(encoding, "backslashreplace"))
            file.flush()
            os.fsync(file.fileno())
        check_not_open(target)
        Path(file.name).replace(target)


def as_json(result: Saved) -> str:
    return json.dumps(result.model_dump()) + "\n"
