"""The command that prints what an engine publishes."""

import math
import sys
from contextlib import closing, suppress
from pathlib import Path
from time import perf_counter
from typing import Annotated

from typer import Argument, Option

from footfall.cli.common.messages import say
from footfall.cli.common.options import Keys, Seconds, lone_recording
from footfall.engine.errors import FootfallError
from footfall.engine.transport.addresses import DEFAULT_PUBLISH

GLIMPSE_EVERY_S = 1.0
FROM_HELP = "Where the engine publishes; or a recording, for the records that were published then."


def watch(
    topics: Annotated[list[str] | None, Argument(metavar="TOPIC", help="By default, all.")] = None,
    address: Annotated[str, Option("--from", metavar="ADDR", help=FROM_HELP)] = DEFAULT_PUBLISH,
    seconds: Seconds = None,
    keys: Keys = None,
) -> None:
    """Print what an engine publishes, as JSON lines. A signal that is not named shows one sample a second.

    Notices are also told in words on stderr, whichever topics are named.
    """
    from footfall.engine.transport.subscriber import Subscriber
    from footfall.sinks.jsonl import as_line, samples_of
    from footfall.sinks.standing_notices import FOLLOWED_TOPICS, StandingNotices, change_line

    if "://" not in address:
        if not (path := lone_recording([address], None)):
            raise FootfallError(f"'{address}' is not a recording, and not an address such as {DEFAULT_PUBLISH}.")
        _print_published(path, topics or [""])
        return
    stop_at_s = math.inf if seconds is None else perf_counter() + seconds
    shown_s: dict[str, float] = {}
    prefixes, notices = tuple(topics or [""]), StandingNotices()
    with closing(Subscriber(address, [*prefixes, *FOLLOWED_TOPICS], keys)) as subscriber, suppress(KeyboardInterrupt):
        while perf_counter() < stop_at_s:
            for topic, message in subscriber.read(wait_s=0.1):
                for change in notices.take(topic, message):
                    say(change_line(change))
                if not topic.startswith(prefixes):
                    continue
                if topic.startswith("@") or "data" not in message:  # the `data` of @graph is a folder
                    sys.stdout.write(as_line(topic, message))
                elif topics or perf_counter() - shown_s.get(topic, -math.inf) >= GLIMPSE_EVERY_S:
                    shown_s[topic] = perf_counter()
                    samples = list(samples_of(message))
                    sys.stdout.writelines(as_line(topic, sample) for sample in (samples if topics else samples[-1:]))
            sys.stdout.flush()


def _print_published(path: Path, prefixes: list[str]) -> None:
    from footfall.recording.format import Published
    from footfall.recording.reader import RecordingReader
    from footfall.sinks.jsonl import as_line
    from footfall.sinks.standing_notices import StandingNotices, change_line

    notices = StandingNotices()
    for event in RecordingReader(path).events():
        if isinstance(event, Published):
            for change in notices.take(*event):
                say(change_line(change, is_live=False))
            if event.topic.startswith(tuple(prefixes)):
                sys.stdout.write(as_line(*event))
