"""Runs a graph over whole time series, at full speed and on their own time."""

from collections.abc import Mapping

from footfall.engine.errors import FootfallError
from footfall.engine.runtime.scheduler import Engine
from footfall.engine.timeseries.time_series import LazyTimeSeries, Playhead

BLOCK_S = 1.0
BLOCKS_A_RUN = 5  # the inputs are checked block by block, but each call of a node costs time


def play(engine: Engine, inputs: Mapping[str, LazyTimeSeries]) -> None:
    """Nothing is flushed at the end, so the results are those of a live run.

    Raises FootfallError if a node has failed, or ends by finding the input mistaken.
    """
    playhead, engine.notices.is_of_a_file = Playhead(inputs), True
    blocks = 0
    while (next_t := playhead.next_t) is not None:
        for topic, block in playhead.advance_to(next_t + BLOCK_S):
            try:
                engine.push(topic, block)
            except FootfallError as error:
                raise FootfallError(f"{inputs[topic].name}: {error}") from None
        blocks += 1
        if blocks % BLOCKS_A_RUN == 0:
            engine.run()
    engine.run()
    engine.log_news()
    for message in (*engine.failures(), *engine.notices.mistakes()):
        raise FootfallError(message)
