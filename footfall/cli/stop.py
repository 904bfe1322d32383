"""The command that ends a running engine. It needs no signal, so it is the same on every system."""

from contextlib import closing

from footfall.cli.common.messages import say
from footfall.cli.common.options import EngineListens, EnginePublishes, Keys
from footfall.engine.transport.addresses import DEFAULT_LISTEN, DEFAULT_PUBLISH


def stop(listen: EngineListens = DEFAULT_LISTEN, publish: EnginePublishes = DEFAULT_PUBLISH, keys: Keys = None) -> None:
    """Stop a running engine, and wait until its recording is saved and its adapters have ended."""
    from footfall.live.control_client import ControlClient

    with closing(ControlClient(listen, publish, keys)) as remote:
        recording = remote.describe()["recording"]
        remote.ask("stop", True)
    say("the engine has stopped" + (f", and has saved {recording}" if recording else ""))
