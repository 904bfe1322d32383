"""Finds Vicon's DataStream C library, and declares its functions as CClient.h and CTypeDefs.h do."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from ctypes import CDLL, POINTER, Structure, c_char_p, c_double, c_int, c_uint, c_void_p
from pathlib import Path
from typing import Any

from footfall.engine.errors import FootfallError

WINDOWS_NAME = "ViconDataStreamSDK_C.dll"
FILE_NAME = {"win32": WINDOWS_NAME, "darwin": "libViconDataStreamSDK_C.dylib"}.get(
    sys.platform, "libViconDataStreamSDK_C.so"
)
# Client::SetBufferSize(unsigned int), as GCC and as 64-bit MSVC spell it.
GCC_SET_BUFFER_SIZE = "_ZN18ViconDataStreamSDK3CPP6Client13SetBufferSizeEj"
MSVC_SET_BUFFER_SIZE = "?SetBufferSize@Client@CPP@ViconDataStreamSDK@@QEAAXI@Z"
WINDOWS_CPP_NAME = "ViconDataStreamSDK_CPP.dll"


class _Output(Structure):
    _pack_ = 1  # so a double follows the result with no padding
    _layout_ = "ms"


class Count(_Output):
    _fields_ = (("result", c_int), ("value", c_uint))


class Real(_Output):
    _fields_ = (("result", c_int), ("value", c_double))


class Vector(_Output):
    _fields_ = (("result", c_int), ("value", c_double * 3))


class Position(_Output):
    _fields_ = (("result", c_int), ("value", c_double * 3), ("is_occluded", c_int))


# What each returns, and then its arguments after the client.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "Destroy": (None,),
    "Connect": (c_int, c_char_p),  # the header says a boolean, but it is a result like the others
    "EnableMarkerData": (c_int,),
    "EnableDeviceData": (c_int,),
    "SetStreamMode": (c_int, c_int),
    "SetAxisMapping": (c_int, c_int, c_int, c_int),
    "GetFrame": (c_int,),
    "GetFrameNumber": (None, POINTER(Count)),
    "GetFrameRate": (None, POINTER(Real)),
    "GetLatencyTotal": (None, POINTER(Real)),
    "GetSubjectCount": (None, POINTER(Count)),
    "GetSubjectName": (c_int, c_uint, c_int, c_char_p),
    "GetMarkerCount": (None, c_char_p, POINTER(Count)),
    "GetMarkerName": (c_int, c_char_p, c_uint, c_int, c_char_p),
    "GetMarkerGlobalTranslation": (None, c_char_p, c_char_p, POINTER(Position)),
    "GetDeviceCount": (None, POINTER(Count)),
    "GetDeviceName": (c_int, c_uint, c_int, c_char_p, POINTER(c_int)),
    "GetForcePlateSubsamples": (None, c_uint, POINTER(Count)),
    "GetGlobalForceVectorForSubsample": (None, c_uint, c_uint, POINTER(Vector)),
    "GetGlobalCentreOfPressureForSubsample": (None, c_uint, c_uint, POINTER(Vector)),
}

Functions = dict[str, Any]


def load_functions(path: str | None) -> Functions:
    """By their names after `Client_`. `SetBufferSize` is among them only if the library has one."""
    library = _open(path)
    try:
        functions = {name: _declare(library[f"Client_{name}"], *types) for name, types in SIGNATURES.items()}
        functions["Create"] = library["Client_Create"]
    except AttributeError:
        raise FootfallError(
            f"{path or FILE_NAME} is not Vicon's DataStream C library. Give --library the file called {FILE_NAME}."
        ) from None
    functions["Create"].restype, functions["Create"].argtypes = c_void_p, ()
    if set_buffer_size := _find_set_buffer_size(library):
        functions["SetBufferSize"] = _declare(set_buffer_size, None, c_uint)
    return functions


def _declare(function: Any, returned: Any, *arguments: Any) -> Any:
    function.restype, function.argtypes = returned, (c_void_p, *arguments)
    return function


def _find_set_buffer_size(library: CDLL) -> Any:
    """The C function of SDK 1.11 and 1.12 leaves the buffer at one frame. Its client is a C++ one, whose method works.

    That method is in the C++ library, which the C one has loaded.
    """
    with suppress(AttributeError):
        return library[GCC_SET_BUFFER_SIZE]
    with suppress(AttributeError, OSError):
        return CDLL(WINDOWS_CPP_NAME)[MSVC_SET_BUFFER_SIZE]
    with suppress(AttributeError):
        return library["Client_SetBufferSize"]
    return None


def _open(path: str | None) -> CDLL:
    cause = "no such file"
    for candidate in [path] if path else _usual_places():
        is_file = Path(candidate).is_file()
        try:
            return CDLL(str(Path(candidate).absolute()) if is_file else candidate)  # loaders skip the current folder
        except OSError as error:
            cause = str(error) if is_file else cause
    raise FootfallError(
        f"cannot load {path or FILE_NAME} ({cause}). Install Vicon's 64-bit DataStream SDK, or name it with --library."
    )


def _usual_places() -> Iterator[str]:
    """The SDK's own folder, then any of Vicon's programs, then wherever the system looks."""
    folders = [Path(os.environ[name], "Vicon") for name in ("PROGRAMFILES", "PROGRAMFILES(X86)") if name in os.environ]
    for pattern in ("DataStream SDK*/Win64/**/", "**/"):
        for folder in folders:
            yield from map(str, sorted(folder.glob(pattern + WINDOWS_NAME), reverse=True))
    yield FILE_NAME
