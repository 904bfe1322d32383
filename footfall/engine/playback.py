"""Runs a graph over whole recordings, at full speed and on their own time."""

from collections.abc import Iterable, Mapping

from footfall.engine.errors import FootfallError, suggest
from footfall.engine.graph_file import Source
from footfall.engine.recording import Playhead, Recording
from footfall.engine.scheduler import Engine
from footfall.engine.streams import describe_missing

BLOCK_S = 1.0


def assign_topics(sources: Mapping[str, Source], given: Iterable[tuple[str | None, Recording]]) -> dict[str, Recording]:
    """Give each recording its stated topic, or else that of the one source its channels fit."""
    recordings: dict[str, Recording] = {}
    for stated, recording in given:
        topic = stated or _fitting_topic(sources, recording)
        if topic in recordings:
            raise FootfallError(
                f"{recordings[topic].name} and {recording.name} would both feed '{topic}'. Take them one at a time."
            )
        recordings[topic] = recording
    if not recordings:
        raise FootfallError("there is no recording to read.")
    return recordings


def _fitting_topic(sources: Mapping[str, Source], recording: Recording) -> str:
    fitting = [topic for topic, source in sources.items() if source.fits(recording.channels)]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        raise FootfallError(f"{recording.name} fits the inputs {', '.join(fitting)}. Say which, as TOPIC=FILE.")
    needs = {topic: source.channels or source.optional_channels for topic, source in sources.items()}
    nearest = max(needs, key=lambda topic: len({*needs[topic]} & {*recording.channels}))
    lacking = next(name for name in needs[nearest] if name not in recording.channels)
    raise FootfallError(f"{recording.name} fits no input. For '{nearest}', {describe_missing(lacking, recording.channels)}")


def play(engine: Engine, recordings: Mapping[str, Recording]) -> None:
    """Nothing is flushed at the end, so the results are those of a live run."""
    for topic in recordings:
        if topic not in engine.inlets:
            raise FootfallError(f"the graph has no input '{topic}'. {suggest(topic, engine.inlets)}")
    playhead = Playhead(recordings)
    while (next_t := playhead.next_t) is not None:
        for topic, block in playhead.advance_to(next_t + BLOCK_S):
            try:
                engine.push(topic, block)
            except FootfallError as error:
                raise FootfallError(f"{recordings[topic].name}: {error}") from None
        engine.run()
