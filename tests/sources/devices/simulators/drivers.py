"""Stand-ins for the makers' compiled libraries."""

import ctypes
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_float, c_int, c_uint, c_void_p
from itertools import cycle
from threading import Event
from typing import NamedTuple
from unittest.mock import create_autospec

import numpy as np
from nidaqmx._base_interpreter import BaseInterpreter
from nidaqmx.constants import TerminalConfiguration
from nidaqmx.errors import DaqError

BAD_FLOAT = -3.697314e28

RSE, NRSE, DIFF, PSEUDO_DIFF = (TerminalConfiguration[name].value for name in ("RSE", "NRSE", "DIFF", "PSEUDO_DIFF"))
WIRING_BITS = {RSE: 1, NRSE: 2, DIFF: 4, PSEUDO_DIFF: 8}


class Input(NamedTuple):
    wirings: tuple  # the first is its default
    against: int | None = None  # the input whose pin it takes when it is differential


def multiplexed(count, apart, single_ended=(RSE, NRSE)):
    return [Input(single_ended) if n // apart % 2 else Input((DIFF, *single_ended), n + apart) for n in range(count)]


CARDS = {
    "32 inputs": multiplexed(32, 8),
    "8 inputs": multiplexed(8, 4, (RSE,)),
    "simultaneous": [Input((DIFF,))] * 16,
    "pseudodifferential": [Input((PSEUDO_DIFF, DIFF))] * 16,
    "single-ended": [Input((RSE,))] * 16,
    "single-ended by default": [each._replace(wirings=each.wirings[::-1]) for each in multiplexed(16, 8)],
    "two kinds of input": [Input((DIFF,))] * 8 + [Input((RSE,))] * 8,
}


def daq_driver(monkeypatch, *acquisitions, clock_hz=None, card="32 inputs"):
    """Lies under the real `nidaqmx` package. Each acquisition is volts by pin, and an error to end with.

    Every device is such a card, and a pin with no volts is grounded.
    """
    driver, remaining, state = create_autospec(BaseInterpreter, instance=True), iter(acquisitions), {}
    sizes = cycle((1, 7, 64, 300))

    def create_task(name):
        state["volts"], state["error"] = next(remaining)
        state["channels"], state["wirings"], state["read"] = [], {}, 0
        return object(), True

    def input_of(name):
        return CARDS[card][int(name.lower().rpartition("/ai")[2])]

    def create_channel(task, name, alias, wiring, *settings):
        state["channels"].append(name)
        state["wirings"][name] = input_of(name).wirings[0] if wiring == TerminalConfiguration.DEFAULT.value else wiring

    def verify(task):
        if any(wiring not in input_of(name).wirings for name, wiring in state["wirings"].items()):
            raise DaqError("Requested value is not a supported value for this property.", -200077)

    def wiring_in_force(task, name, attribute):
        assert attribute == 0x1097
        verify(task)
        return state["wirings"][name]

    def wirings_offered(name, attribute):
        assert attribute == 0x2342
        return sum(WIRING_BITS[wiring] for wiring in input_of(name).wirings)

    def inputs_of(device, attribute):
        assert attribute == 0x231E
        return ", ".join(f"{device.capitalize()}/ai{number}" for number in range(len(CARDS[card])))

    def reading(name, rows):
        against = input_of(name).against if state["wirings"][name] == DIFF else None
        negative = state["volts"].get(f"{name.partition('/')[0]}/ai{against}")
        return state["volts"][name][rows] - (0 if negative is None else negative[rows])

    def count(task, attribute):
        if attribute == 0x217B:  # the channels to be read
            return len(state["channels"])
        left = len(state["volts"][state["channels"][0]]) - state["read"]
        return min(next(sizes), left) or int(state["error"] is not None)

    def rate(*arguments):
        return clock_hz or driver.cfg_samp_clk_timing.call_args[0][1]

    def read(task, samples, timeout, fill_mode, array):
        rows = np.array([reading(name, slice(state["read"], state["read"] + samples)) for name in state["channels"]])
        if not rows.size:
            raise state["error"]
        array[:] = rows
        state["read"] += samples
        return array, samples

    driver.create_task.side_effect = create_task
    driver.create_ai_voltage_chan.side_effect = create_channel
    driver.internal_get_last_created_chan.side_effect = lambda: state["channels"][-1]
    driver.get_chan_attribute_int32.side_effect = wiring_in_force
    driver.get_physical_chan_attribute_int32.side_effect = wirings_offered
    driver.get_device_attribute_string.side_effect = inputs_of
    driver.start_task.side_effect = verify
    driver.get_timing_attribute_double.side_effect = rate
    driver.get_read_attribute_uint32.side_effect = count
    driver.read_analog_f64.side_effect = read
    monkeypatch.setattr("nidaqmx.utils._select_interpreter", lambda *options: driver)
    return driver


def ndi_library(monkeypatch, numbers, points_mm, rate_hz, failing=(), flagged=()):
    """Real C function pointers, so arguments cross as they would. Returns the calls made, other than for frames.

    It has no function that sets marker power. Each name in `failing` fails once. After the last frame a read blocks.
    """
    calls, failing, frames, switched_off = [], list(failing), zip(numbers, points_mm, strict=True), Event()

    def simple(name, *types):
        def call(*arguments):
            calls.append((name, *arguments))
            if name == "OptotrakActivateMarkers":
                switched_off.clear()
            if name == "OptotrakDeActivateMarkers":
                switched_off.set()
            if name in failing:
                failing.remove(name)
                return 1000
            return 0

        return CFUNCTYPE(c_int, *types)(call)

    def status(sensors, odaus, rigid_bodies, markers, frame_hz, *others):
        markers[0], frame_hz[0] = len(points_mm[0]), rate_hz
        return 0

    def next_frame(number, count, flags, destination):
        frame = next(frames, None)
        if frame is None:
            switched_off.wait(60)
            return 1000
        number[0], count[0], flags[0] = frame[0] % 2**32, len(frame[1]), frame[0] in flagged
        positions = np.nan_to_num(frame[1], nan=BAD_FLOAT).astype(np.float32)
        ctypes.memmove(destination, positions.tobytes(), positions.nbytes)
        return 0

    def error_text(buffer, size):
        ctypes.memmove(buffer, b"It did\nnot work\0", 16)
        return 0

    functions = {name: simple(name) for name in ("OptotrakActivateMarkers", "OptotrakDeActivateMarkers")}
    for name in ("TransputerLoadSystem", "OptotrakLoadCameraParameters", "OptotrakSetupCollectionFromFile"):
        functions[name] = simple(name, c_char_p)
    functions |= {
        "TransputerInitializeSystem": simple("TransputerInitializeSystem", c_uint),
        "TransputerShutdownSystem": simple("TransputerShutdownSystem"),
        "OptotrakGetStatus": CFUNCTYPE(c_int, *[POINTER(c_int)] * 4, POINTER(c_float), *[c_void_p] * 9)(status),
        "DataGetNext3D": CFUNCTYPE(c_int, *[POINTER(c_uint)] * 3, c_void_p)(next_frame),
        "OptotrakGetErrorString": CFUNCTYPE(c_int, c_void_p, c_int)(error_text),
    }
    monkeypatch.setattr("footfall.sources.devices.oapi.CDLL", lambda name: type("Library", (), functions))
    monkeypatch.setattr("footfall.sources.devices.oapi.SETTLING_S", 0)
    return calls
