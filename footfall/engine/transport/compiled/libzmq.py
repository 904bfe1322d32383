"""Lets a kernel receive through the ZeroMQ library that PyZMQ has loaded, where its functions can be found."""

import ctypes
from importlib import import_module

import numpy as np
from llvmlite.binding import add_symbol
from numba import carray, types
from numpy.typing import NDArray

from footfall.engine.node.kernels import kernel
from footfall.engine.transport.compiled.msgpack_values import Bytes

Frame = NDArray[np.int64]  # the 64 bytes of a zmq_msg_t
WAIT, DONT_WAIT = 0, 1

_initialise = types.ExternalFunction("zmq_msg_init", types.intc(types.uintp))
_receive = types.ExternalFunction("zmq_msg_recv", types.intc(types.uintp, types.uintp, types.intc))
_more = types.ExternalFunction("zmq_msg_more", types.intc(types.uintp))
_size = types.ExternalFunction("zmq_msg_size", types.intp(types.uintp))
_data = types.ExternalFunction("zmq_msg_data", types.CPointer(types.uint8)(types.uintp))


def link() -> bool:
    """Call it before any of these kernels. False where PyZMQ keeps the functions to itself."""
    try:
        library = ctypes.CDLL(import_module("zmq.backend.cython._zmq").__file__)
        for function in (_initialise, _receive, _more, _size, _data):
            add_symbol(function.symbol, ctypes.cast(getattr(library, function.symbol), ctypes.c_void_p).value)
    except (ImportError, OSError, AttributeError):
        return False
    return True


def new_frame() -> Frame:
    frame = np.zeros(8, np.int64)
    _initialise_frame(frame)
    return frame


def bytes_of(frame: Frame) -> bytes:
    return ctypes.string_at(*_span(frame))


@kernel
def receive(socket: int, frame: Frame, flags: int) -> bool:
    """False if nothing came in time, or a signal ended the wait."""
    return bool(_receive(frame.ctypes.data, socket, flags) >= 0)


@kernel
def has_more(frame: Frame) -> bool:
    return bool(_more(frame.ctypes.data))


@kernel
def content(frame: Frame) -> Bytes:
    """It is valid until the frame receives again."""
    view: Bytes = carray(_data(frame.ctypes.data), _size(frame.ctypes.data))
    return view


@kernel
def _initialise_frame(frame: Frame) -> None:
    _initialise(frame.ctypes.data)


@kernel
def _span(frame: Frame) -> tuple[int, int]:
    view = content(frame)
    return view.ctypes.data, len(view)
