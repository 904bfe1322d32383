"""The command that sends files to an engine."""

from contextlib import closing
from typing import Annotated

from typer import Option

from footfall.cli.common.options import Files, Keys, Reading, lone_recording, open_files
from footfall.engine.errors import FootfallError
from footfall.engine.transport.addresses import DEFAULT_LISTEN


def replay(
    files: Files,
    to: Annotated[str, Option(metavar="ADDR", help="Where the engine listens.")] = DEFAULT_LISTEN,
    speed: Annotated[float, Option(metavar="X", help="How many times faster than it was recorded.")] = 1.0,
    controls: Annotated[bool, Option("--controls", help="Send a recording's settings, actions and marks too.")] = False,
    reading: Reading = None,
    keys: Keys = None,
) -> None:
    """Send files to an engine, as a device would."""
    from footfall.engine.graph.loader import bundled_sources
    from footfall.engine.transport.sender import Sender
    from footfall.engine.transport.wire import RECORDED_CLOCK, Block
    from footfall.offline.routing import assign_topics
    from footfall.recording.reader import RecordingReader
    from footfall.recording.replay import replay_recording
    from footfall.sources.pacing import send_in_time

    class FileSender(Sender):
        """Says that the files' own times hold, at whatever speed they are sent."""

        def send(self, topic: str, block: Block) -> None:
            super().send(topic, block._replace(clock=RECORDED_CLOCK))

    if not speed > 0:
        raise FootfallError(f"--speed should be above 0, not {speed:g}.")
    if path := lone_recording(files, reading):
        file = RecordingReader(path)
        with closing(FileSender(to, keys)) as sender:
            replay_recording(sender, file, speed, controls)
            sender.finish()
        return
    given = open_files(files, reading)
    try:
        inputs = assign_topics(bundled_sources(), given, allow_other_topics=True)
    except FootfallError as error:
        hint = " For a graph of your own, write TOPIC=FILE." if "fits no known input" in str(error) else ""
        raise FootfallError(f"{error}{hint}") from None
    with closing(FileSender(to, keys)) as sender:
        send_in_time(sender, inputs, speed)
        sender.finish()
