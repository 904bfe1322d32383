"""Tells a backlog that is being worked off from results that stay stale, and gives notice of those."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter

from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import Posting
from footfall.engine.transport.wire import STALE_AFTER_S

CODE = "results_stale"
LASTING_S = 1.0
FORGOTTEN_AFTER_S = 3.0  # a topic that has stopped gives no stale results either
CATCH_UP_PACE = 1.5


@dataclass
class _StaleRun:
    """When the first and the latest of a topic's stale results were published, and when each was known."""

    first_s: float
    first_t: float
    latest_s: float
    latest_t: float


class Staleness:
    """`runs` has the topics whose latest result was stale. While it is empty, a fresh one need not be noted."""

    def __init__(self, notices: LiveNotices) -> None:
        self.runs: dict[str, _StaleRun] = {}
        self._notices = notices
        self._lasting: set[str] = set()

    def note(self, topic: str, known_at: float, age_s: float) -> None:
        if age_s <= STALE_AFTER_S:
            self.runs.pop(topic, None)
            return
        now_s = perf_counter()
        run = self.runs.setdefault(topic, _StaleRun(now_s, known_at, now_s, known_at))
        run.latest_s, run.latest_t = now_s, known_at

    def look(self, now_s: float, late_inputs: Callable[[float], list[str]]) -> None:
        for topic, run in list(self.runs.items()):
            lasted_s = run.latest_s - run.first_s
            if now_s - run.latest_s > FORGOTTEN_AFTER_S:
                del self.runs[topic]
            elif lasted_s >= LASTING_S:
                if run.latest_t - run.first_t < CATCH_UP_PACE * lasted_s:
                    self._lasting.add(topic)
                run.first_s, run.first_t = run.latest_s, run.latest_t
        self._lasting.intersection_update(self.runs)
        if not self._lasting:
            self._notices.clear(CODE)
            return
        which = f"results from {' and '.join(late)}" if (late := late_inputs(now_s)) else "results"
        text = (
            f"{which} are over {STALE_AFTER_S:g} s old, so they are flagged and give no feedback; "
            "check that the senders keep real time, and that neither the network nor this computer is overloaded."
        )
        self._notices.post(Posting(CODE, text, brief="The data is arriving late", form=CODE))
