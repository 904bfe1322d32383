"""Finds node types by name. A lab's own win in its own graphs, so that a type which footfall gains breaks none."""

import importlib.util
import sys
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from traceback import extract_tb

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.node.contract import OWN_TYPES, Node, is_bundled_module


@cache
def _offered(bundled: bool) -> dict[str, EntryPoint]:
    """What footfall offers by entry point, or what other installed packages do."""
    entries = list(entry_points(group="footfall.nodes"))
    for folder in entry_points(group="footfall.node_folders"):
        places = folder.load().NODE_TYPES
        entries += [EntryPoint(name, f"{folder.module}.{place}", folder.group) for name, place in places.items()]
    return {entry.name: entry for entry in entries if is_bundled_module(entry.module) == bundled}


def bundled_names() -> list[str]:
    return sorted(_offered(bundled=True))


def own_names() -> list[str]:
    return sorted({*OWN_TYPES, *_offered(bundled=False)})


def names() -> list[str]:
    return sorted({*own_names(), *bundled_names()})


def find(name: str, in_bundled_graph: bool = False) -> type[Node]:
    bundled = _offered(bundled=True).get(name)
    node_type = None if bundled and in_bundled_graph else _find_own(name)
    if node_type is None and bundled:
        node_type = bundled.load()
    if node_type is None:
        raise FootfallError(f"unknown node type '{name}'. {suggest(name, names())}")
    return node_type


def _find_own(name: str) -> type[Node] | None:
    defined, installed = OWN_TYPES.get(name), _offered(bundled=False).get(name)
    if installed is None:
        return defined
    if defined and defined.__module__.partition(".")[0] != installed.module.partition(".")[0]:
        raise FootfallError(f"the node type '{name}' already belongs to {installed.module}. Choose another name.")
    node_type: type[Node] = installed.load()
    return node_type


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
