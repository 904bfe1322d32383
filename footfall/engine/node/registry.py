"""Finds node types by name: those defined so far, then those that installed packages offer by entry point."""

import importlib.util
import sys
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from traceback import extract_tb
from typing import TYPE_CHECKING

from footfall.engine.errors import FootfallError, suggest

if TYPE_CHECKING:
    from footfall.engine.node.contract import Node

_defined: dict[str, type["Node"]] = {}


@cache
def _offered() -> dict[str, EntryPoint]:
    offered = {entry.name: entry for entry in entry_points(group="footfall.nodes")}
    for folder in entry_points(group="footfall.node_folders"):
        for name, place in folder.load().NODE_TYPES.items():
            offered[name] = EntryPoint(name, f"{folder.module}.{place}", folder.group)
    return offered


def bundled_names() -> list[str]:
    return sorted(name for name, entry in _offered().items() if entry.module.startswith("footfall."))


def register(name: str, node_type: type["Node"]) -> None:
    entry = _offered().get(name)
    if entry is not None and entry.module.partition(".")[0] != node_type.__module__.partition(".")[0]:
        raise FootfallError(f"the node type '{name}' already belongs to {entry.module}. Choose another name.")
    _defined[name] = node_type


def names() -> list[str]:
    return sorted({*_defined, *_offered()})


def find(name: str) -> type["Node"]:
    if name in _offered():
        node_type: type[Node] = _offered()[name].load()
        return node_type
    if name not in _defined:
        raise FootfallError(f"unknown node type '{name}'. {suggest(name, names())}")
    return _defined[name]


def import_file(path: Path) -> None:
    """Run a lab's own Python file, which registers the node types it defines."""
    spec = importlib.util.spec_from_file_location(f"footfall_lab_{path.stem}", path.resolve())
    if not path.is_file() or spec is None or spec.loader is None:
        raise FootfallError(f"{path}: no such Python file.")
    # Numba looks the module up by name when it loads a cached kernel.
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(path.resolve().parent))
    try:
        spec.loader.exec_module(module)
    except SyntaxError as error:
        raise FootfallError(f"{error.filename}:{error.lineno}: {error.msg}.") from None
    except Exception as error:
        lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == spec.origin]
        raise FootfallError(f"{path}:{lines[-1] if lines else 1}: {type(error).__name__}: {error}") from None
