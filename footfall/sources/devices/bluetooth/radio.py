"""Runs bleak's coroutines a little at a time, so that an adapter can always stop, and words its errors."""

import asyncio
from collections.abc import Coroutine, Generator
from typing import Any, TypeVar

from bleak.exc import BleakBluetoothNotAvailableError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from footfall.engine.errors import FootfallError
from footfall.sources.devices.device import WAIT_S, DeviceLostError, Message

ANSWER_S = 5.0
TIDYING_S = 1.0  # for each step; `footfall run` gives an adapter 3 s to stop
DENIED = (Reason.DENIED_BY_USER, Reason.DENIED_BY_SYSTEM, Reason.DENIED_BY_UNKNOWN)
UNAVAILABLE = {
    Reason.NO_BLUETOOTH: "this computer has no Bluetooth radio. Plug one in",
    Reason.NO_BLE_CENTRAL_ROLE: "this computer's radio cannot connect by Bluetooth Low Energy. Plug in a newer one",
    Reason.POWERED_OFF: "this computer's Bluetooth is switched off. Switch it on",
}

Result = TypeVar("Result")
Waiting = Generator[list[Message], None, Result]  # part of a Reading, with no samples yet


class Radio:
    def __init__(self) -> None:
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._loop = self._runner.get_loop()

    def close(self) -> None:
        self._runner.close()

    def wait(self, work: Coroutine[Any, Any, Result], failure: str, limit_s: float | None = None) -> Waiting[Result]:
        """`failure` begins the message if it goes wrong."""
        task = self._loop.create_task(asyncio.wait_for(work, limit_s or ANSWER_S))
        try:
            while not self._run(task, WAIT_S):
                yield []
        finally:
            if task.cancel():
                self._finish(task)
        try:
            return task.result()
        except BleakBluetoothNotAvailableError as error:
            if error.reason in DENIED:
                raise FootfallError(
                    "this program may not use Bluetooth. Allow it in the system's privacy settings, or on Linux join "
                    f"the group 'bluetooth'. The system says: {error.args[0]}"
                ) from None
            raise DeviceLostError(UNAVAILABLE.get(error.reason, f"Bluetooth is unavailable: {error.args[0]}")) from None
        except (TimeoutError, asyncio.CancelledError):  # on Windows, a lost link cancels what waits for it
            raise DeviceLostError(f"{failure}: no answer") from None
        except (BleakError, OSError, EOFError) as error:
            cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
            raise DeviceLostError(f"{failure}: {cause.rstrip('.')}") from None

    def pause_for(self, event: asyncio.Event) -> None:
        """Takes in what comes, until the event is set or for WAIT_S."""
        task = self._loop.create_task(event.wait())
        self._run(task, WAIT_S)
        task.cancel()

    def tidy(self, work: Coroutine[Any, Any, object]) -> None:
        """For the way out, where the device may be gone already."""
        self._finish(self._loop.create_task(work))

    def _finish(self, task: asyncio.Task[Any]) -> None:
        task.add_done_callback(lambda done: done.cancelled() or done.exception())  # or asyncio would log it
        self._run(task, TIDYING_S)
        task.cancel()

    def _run(self, task: asyncio.Task[Any], limit_s: float) -> bool:
        self._loop.run_until_complete(asyncio.wait([task], timeout=limit_s))
        return task.done()
