"""The trials that a batch has finished, kept beside its table so that it can resume."""

import json
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from footfall.engine.errors import FootfallError
from footfall.engine.text_files import naming
from footfall.study.batch.work import Done

FORMAT, VERSION = "footfall-batch", 1
_LINE = TypeAdapter(tuple[str, dict[str, int | float | None], list[str]])


class Checkpoint:
    """A line that names the format, then one for each trial: its fingerprint, outcomes and warnings.

    Lines are only ever added, so a batch that is killed can spoil no more than its last.
    """

    def __init__(self, table: Path) -> None:
        self.path = table.with_name(f"{table.name}.resume")
        self.finished: dict[str, Done] = {}
        with naming(self.path):
            header, *lines = self.path.read_bytes().split(b"\n") if self.path.exists() else [b""]
        self.is_begun = bool(header or lines)
        if self.is_begun:
            self._check(header)
        for line in lines:
            with suppress(ValidationError):
                fingerprint, outcomes, warnings = _LINE.validate_json(line)
                self.finished[fingerprint] = Done(outcomes, warnings)

    def begin(self) -> None:
        if not self.is_begun:
            self._append(json.dumps({"format": FORMAT, "version": VERSION}))
            self.is_begun = True

    def add(self, fingerprint: str, done: Done) -> None:
        """A failure is not kept, so the next run tries that trial again."""
        if not done.error:
            self._append("\n" + json.dumps([fingerprint, done.outcomes, done.warnings]))

    def _append(self, text: str) -> None:
        with naming(f"cannot write {self.path}"), self.path.open("ab") as file:
            file.write(text.encode())

    def _check(self, header: bytes) -> None:
        with suppress(ValueError, TypeError, KeyError):
            if (found := json.loads(header))["format"] == FORMAT:
                if found["version"] > VERSION:
                    raise FootfallError(f"{self.path}: a later release wrote it. Upgrade footfall, or remove the file.")
                return
        raise FootfallError(f"{self.path} is not a batch's file, and is in the way. Choose another --out.")
