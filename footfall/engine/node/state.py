"""Named, typed values that a kernel reads and keeps between blocks."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Self, cast, get_type_hints

import numpy as np

_SCALARS = {float: np.float64, int: np.int64, bool: np.bool_, complex: np.complex128}
# A large graph makes hundreds of states, and reading hints is slow.
_fields_of: Callable[[type], dict[str, Any]] = cache(get_type_hints)


class State:
    """Declare fields as in a dataclass: float, int, bool, complex or another State.

    An instance is a NumPy record, which a kernel changes in place. A field with no value starts at zero.
    """

    def __new__(cls, **values: Any) -> Self:
        record = np.zeros(1, _dtype(cls)).view(np.recarray)[0]
        for name, kind in _fields_of(cls).items():
            if name in values:
                record[name] = values.pop(name)
            elif issubclass(kind, State):
                record[name] = kind()
            else:
                record[name] = getattr(cls, name, 0)
        if values:
            raise TypeError(f"{cls.__name__} has no field {', '.join(values)}")
        return cast(Self, record)


def states(kind: type[State], count: int) -> Any:
    """An array of fresh records."""
    array = np.zeros(count, _dtype(kind))
    array[:] = kind()
    return array


def copy_state(old: Any, new: Any) -> None:
    """Copy a State, an array, or a sequence of them, into a new one of the same shape. Plain numbers are left."""
    if isinstance(new, Sequence):
        for old_part, new_part in zip(old, new, strict=True):
            if isinstance(new_part, tuple | np.ndarray | np.void):
                copy_state(old_part, new_part)
    elif new.dtype.names is None:
        new[...] = old
    else:
        for name in new.dtype.names:
            new[name] = old[name]


def _dtype(kind: type) -> np.dtype[np.void]:
    fields = [(name, _SCALARS.get(field) or _dtype(field)) for name, field in _fields_of(kind).items()]
    return np.dtype(fields, align=True)
