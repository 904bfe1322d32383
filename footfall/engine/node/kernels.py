"""The decorator that compiles a node's functions and caches them on disk."""

import hashlib
import re
import sys
import sysconfig
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher
from numba.extending import is_jitted, typeof_impl

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^(?:from\s+([\w.]+)\s+)?import\s+(\([^)]*\)|.*)", re.MULTILINE)
_LIBRARY_FOLDERS = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


def kernel(function: Function) -> Function:
    """Compile with Numba on first use. Division by zero gives NaN or infinity, as in NumPy."""
    # Numba checks only the kernel's own file before it trusts its cache, yet it freezes into the machine code the
    # kernels and constants of other files. It names the cache after the function, so the name carries their hash.
    function.__qualname__ += f"_{_fingerprint(function.__module__)}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        outer = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # typed at a prompt, or with nowhere to write a cache
        outer = numba.njit(**options)(function)
    if is_jitted(outer):
        outer.__class__ = _Kernel
        outer.inner = numba.njit(no_cpython_wrapper=True, **options)(function)
    return cast(Function, outer)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    """Other kernels call its `inner`, which has no entry from Python and no cache, and so compiles sooner."""


@typeof_impl.register(_Kernel)  # type: ignore[untyped-decorator]
def _type_in_kernels(outer: _Kernel, context: Any) -> Any:
    return numba.typeof(outer.inner)


@cache
def _fingerprint(module: str) -> str:
    """A hash of a module's source and of all it imports, other people's libraries aside.

    Its name counts too: a cached kernel is loaded by it, and `--nodes` imports a file under another than Python does.
    """
    packages = ("footfall", module.partition(".")[0])
    found, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        path = getattr(sys.modules.get(name), "__file__", None) or ""
        is_own = name.partition(".")[0] in packages or not path.startswith(_LIBRARY_FOLDERS)
        if name not in found and path.endswith(".py") and is_own:
            found.add(name)
            waiting.extend(_imports(name))
    return hashlib.sha256("".join([module, *map(_source, sorted(found))]).encode()).hexdigest()[:10]


@cache
def _source(module: str) -> str:
    path = Path(sys.modules[module].__file__ or "")
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""


def _imports(module: str) -> Iterator[str]:
    """Every name in a module's import statements that could be a module."""
    for origin, names in _IMPORT.findall(_source(module)):
        if origin.startswith("."):
            levels = len(origin) - len(origin.lstrip("."))
            package = (sys.modules[module].__package__ or "").rsplit(".", levels - 1)[0]
            origin = f"{package}.{origin[levels:]}".rstrip(".")
        yield origin
        yield from (f"{origin}.{name}".lstrip(".") for name in re.findall(r"[\w.]+", names))
