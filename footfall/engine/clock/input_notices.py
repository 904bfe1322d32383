"""Gives notice of an input that has fallen silent, or does not keep real time."""

from collections.abc import Collection

from footfall.engine.clock.arrivals import REAL_TIME_SHARE
from footfall.engine.clock.input_timing import InputTiming
from footfall.engine.live_notices import LiveNotices
from footfall.engine.notices import Posting

SILENCE_S = 1.5
# Readings may come only when something has changed, so they must first have shown how long they pause.
READINGS_SILENCE_S, LEAST_READINGS, READING_PAUSES = 5.0, 5, 3
BACKLOG_PACE, LONGEST_BACKLOG_S = 12.0, 30.0  # no rate is as wrong as this, but a queue is emptied so quickly


class InputNotices:
    def __init__(self, timings: Collection[InputTiming], notices: LiveNotices) -> None:
        self._timings, self._notices = timings, notices
        self._quiet: set[InputTiming] = set()
        self._told_slips: dict[InputTiming, float] = {}
        self._rushing_since_s: dict[InputTiming, float] = {}

    def look(self, now_s: float) -> None:
        """Silence has to be seen twice, as the engine itself may have been held up, with the samples waiting."""
        quiet = {timing for timing in self._timings if _is_quiet(timing, now_s)}
        if any(timing.is_replayed and timing not in quiet for timing in self._timings):
            quiet = {timing for timing in quiet if not timing.is_replayed}  # a replay's files need not end together
        silent, self._quiet = quiet & self._quiet, quiet
        for timing in self._timings:
            if timing in silent:
                self._notices.post(_silence(timing))
            else:
                self._notices.clear(f"{timing.topic}_silent")
            if timing not in silent and self._is_off_pace(timing, now_s):
                self._tell_pace(timing)
            elif self._told_slips.pop(timing, None):
                self._notices.clear(f"{timing.topic}_off_pace")

    def _is_off_pace(self, timing: InputTiming, now_s: float) -> bool:
        """Stamps that are counted from a wrong rate agree with it. Only our own clock can tell."""
        slip = timing.arrivals.slip
        if 1 + slip > 1 / BACKLOG_PACE:
            self._rushing_since_s.pop(timing, None)
        elif now_s - self._rushing_since_s.setdefault(timing, now_s) < LONGEST_BACKLOG_S:
            return False
        is_reading = timing.source.irregular and not timing.rate_hz
        return bool(slip) and not (timing.held or timing.is_replayed or is_reading)

    def _tell_pace(self, timing: InputTiming) -> None:
        slip, topic = timing.arrivals.slip, timing.topic
        told = self._told_slips.get(timing)
        if told and 0 < slip / told < 2 and abs(slip - told) < REAL_TIME_SHARE:  # one that fades is no news
            return
        self._told_slips[timing] = slip
        seen = f"{100 / (1 + slip):.1f} % of real time"
        if rate_hz := timing.rate_hz:
            seen = f"{rate_hz:g} Hz is declared, but samples arrive at {rate_hz / (1 + slip):.0f} Hz, {seen}"
        else:
            seen = f"samples arrive at {seen}"
        if slip > 0:
            text = f"{topic}: {seen}; mend the rate or what holds them up, and restart the sender."
            self._notices.post(Posting(f"{topic}_off_pace", text, brief="A sensor is falling behind"))
        else:
            text = f"{topic}: {seen}; unless it is a replay or a backlog, mend the rate."
            self._notices.post(Posting(f"{topic}_off_pace", text))


def _is_quiet(timing: InputTiming, now_s: float) -> bool:
    quiet_s = now_s - timing.heard_s
    if timing.sequence is None or quiet_s < SILENCE_S:
        return False
    pauses_s = timing.arrivals.pauses_s()
    if timing.source.irregular:
        return len(pauses_s) >= LEAST_READINGS and quiet_s > READINGS_SILENCE_S + READING_PAUSES * pauses_s[-1]
    usual_pause_s = pauses_s[len(pauses_s) // 2] if pauses_s else 0.0
    return quiet_s > SILENCE_S + 2 * max(timing.span_s, usual_pause_s)


def _silence(timing: InputTiming) -> Posting:
    code, topic = f"{timing.topic}_silent", timing.topic
    if timing.is_replayed:
        text = f"{topic}: the replay has ended or is paused; start it again for more results."
        return Posting(code, text, brief="The replay has ended")
    text = f"{topic}: no more samples are coming; check the device, its cable and its adapter."
    return Posting(code, text, brief=None if timing.source.irregular else "A sensor has stopped sending")
