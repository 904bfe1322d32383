"""The process in which `footfall run` runs one of a graph's adapters."""

import _thread
import signal
from contextlib import suppress

from footfall.live.lifeline import DEVICE_GRACE_S, when_orphaned

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        when_orphaned(_thread.interrupt_main, DEVICE_GRACE_S)
        from footfall.cli.adapters.commands import adapter
        from footfall.cli.common.messages import run_command

        run_command(adapter, "footfall adapter")
