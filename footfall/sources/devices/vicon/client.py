"""One connection through Vicon's C library, and what it knows of the frame that it fetched last."""

import math
from ctypes import c_int, create_string_buffer
from typing import Any

import numpy as np

from footfall.engine.streams import Rows
from footfall.engine.transport.wire import MAX_CHANNELS
from footfall.sources.devices.device import CorruptPacketError, DeviceLostError
from footfall.sources.devices.vicon.library import Count, Functions, Position, Real, Vector

SUCCESS, NOT_CONNECTED, NO_FRAME = 2, 9, 10
UP, LEFT, FORWARD = 0, 2, 4
SERVER_PUSH = 2
FORCE_PLATE = 1
BUFFERED_FRAMES = 1000
LONGEST_NAME = 1024
MOST_OF_ANYTHING = MAX_CHANNELS // 3
MISSING = (math.nan,) * 3


class Client:
    """Any call may block, and only one thread may use it. Names stay bytes, as the library takes them back."""

    def __init__(self, functions: Functions) -> None:
        self._functions, self._handle = functions, functions["Create"]()
        self._text = create_string_buffer(LONGEST_NAME)
        self._count, self._real, self._vector, self._position = Count(), Real(), Vector(), Position()

    def close(self) -> None:
        self._functions["Destroy"](self._handle)

    def connect(self, address: str) -> None:
        if self._functions["Connect"](self._handle, address.encode()) != SUCCESS:
            raise DeviceLostError("cannot connect to Nexus or Tracker")
        if set_buffer_size := self._functions.get("SetBufferSize"):
            set_buffer_size(self._handle, BUFFERED_FRAMES)
        self.command("SetAxisMapping", FORWARD, LEFT, UP)

    def stream(self) -> None:
        self.command("SetStreamMode", SERVER_PUSH)

    def command(self, function: str, *arguments: object) -> None:
        _demand(function, self._functions[function](self._handle, *arguments))

    def fetch_frame(self) -> bool:
        """False if none came within the library's wait, which is a second."""
        if (result := self._functions["GetFrame"](self._handle)) == NO_FRAME:
            return False
        _demand("GetFrame", result)
        return True

    def frame_number(self) -> int:
        return int(self._demanded("GetFrameNumber", self._count))

    def rate_hz(self) -> float:
        return float(self._demanded("GetFrameRate", self._real))

    def latency_s(self) -> float:
        """From the cameras to the network; 0 if it is not known."""
        return float(self._real.value) if self._fills("GetLatencyTotal", self._real) else 0.0

    def subjects(self) -> dict[bytes, int]:
        """How many markers each has."""
        names = [self._name("GetSubjectName", index) for index in range(self._counted("GetSubjectCount"))]
        return {name: self._counted("GetMarkerCount", name) for name in names}

    def marker_names(self, subject: bytes, count: int) -> list[bytes]:
        return [self._name("GetMarkerName", subject, index) for index in range(count)]

    def position_mm(self, subject: bytes, marker: bytes) -> tuple[float, ...]:
        is_known = self._fills("GetMarkerGlobalTranslation", self._position, subject, marker)
        return tuple(self._position.value) if is_known and not self._position.is_occluded else MISSING

    def plate_names(self) -> list[bytes]:
        """The library numbers plates in their order among all devices."""
        names, kind = [], c_int()
        for index in range(self._counted("GetDeviceCount")):
            self.command("GetDeviceName", index, LONGEST_NAME, self._text, kind)
            if kind.value == FORCE_PLATE:
                names.append(self._text.value)
        return names

    def subsamples(self, plate: int) -> Rows:
        """Rows of the force on the plate, and of its centre of pressure in metres, though the manual says mm."""
        count = _possible(self._count.value) if self._fills("GetForcePlateSubsamples", self._count, plate) else 0
        values: list[float] = []
        for subsample in range(count):
            for function in ("GetGlobalForceVectorForSubsample", "GetGlobalCentreOfPressureForSubsample"):
                values += self._vector.value[:] if self._fills(function, self._vector, plate, subsample) else MISSING
        return np.array(values).reshape(count, 6)

    def _fills(self, function: str, output: Any, *arguments: object) -> bool:
        """What the library cannot give, it leaves as zeros."""
        self._functions[function](self._handle, *arguments, output)
        if output.result == NOT_CONNECTED:
            _demand(function, output.result)
        return bool(output.result == SUCCESS)

    def _demanded(self, function: str, output: Any, *arguments: object) -> Any:
        self._functions[function](self._handle, *arguments, output)
        _demand(function, output.result)
        return output.value

    def _counted(self, function: str, *arguments: object) -> int:
        return _possible(self._demanded(function, self._count, *arguments))

    def _name(self, function: str, *arguments: object) -> bytes:
        self.command(function, *arguments, LONGEST_NAME, self._text)
        return self._text.value


def as_text(name: bytes) -> str:
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("latin-1")


def _demand(function: str, result: int) -> None:
    if result == NOT_CONNECTED:
        raise DeviceLostError("it hung up")
    if result != SUCCESS:
        raise DeviceLostError(f"{function} failed with Vicon's result code {result}")


def _possible(count: int) -> int:
    if count > MOST_OF_ANYTHING:
        raise CorruptPacketError(f"a frame claims {count} subjects, markers, devices or subsamples")
    return count
