"""Calls a kernel without Numba's search for the types of its arguments, which costs more than most kernels."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numba import typeof
from numba.extending import is_jitted


def bind(function: Any, examples: Sequence[Any], fixed: Sequence[Any]) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """Compile for `function(*examples, *fixed)`. Returns what to call, and what to give it in place of `fixed`.

    The examples must make the kernel do nothing that lasts. Nothing checks later arguments: they must have the
    examples' types, and arrays their layout too.
    """
    function(*examples, *fixed)  # a plain function may call kernels, which this compiles too
    if not is_jitted(function):
        return function, tuple(fixed)
    compiled = function.overloads.get(tuple(map(typeof, (*examples, *fixed))))
    if compiled is None or compiled.objectmode:
        return function, tuple(fixed)
    plain = tuple(map(_plain, fixed))
    try:
        compiled.entry_point(*examples, *plain)
    except (AttributeError, BufferError, TypeError):  # a Numba that takes records another way
        return compiled.entry_point, tuple(fixed)
    return compiled.entry_point, plain


def _plain(value: Any) -> Any:
    """Numba takes a record by its `data`, for which NumPy describes every field anew. So it is asked for once."""
    if isinstance(value, np.void):
        return SimpleNamespace(data=value.data)
    return tuple(map(_plain, value)) if isinstance(value, tuple) else value
