"""How far behind the present a result is. The only place where arrival time matters."""

import math

STALE_AFTER_S = 0.5
MEMORY_S = 30.0


class Freshness:
    """Takes the quickest recent delivery from a sender to have had no delay.

    Forgetting older ones lets the estimate follow a sender's clock that drifts or was paused.
    """

    def __init__(self) -> None:
        self.newest_t = -math.inf
        self._earlier_offset_s = self._offset_s = math.inf
        self._renew_at = -math.inf

    def note(self, newest_t: float, now_s: float) -> None:
        """A sender has delivered everything up to `newest_t` on its own clock."""
        if newest_t < self.newest_t:  # it restarted
            self._earlier_offset_s = self._offset_s = math.inf
        if now_s >= self._renew_at:
            self._earlier_offset_s, self._offset_s = self._offset_s, math.inf
            self._renew_at = now_s + MEMORY_S
        self.newest_t = newest_t
        self._offset_s = min(self._offset_s, now_s - newest_t)

    def age_s(self, t: float, now_s: float) -> float:
        return max(0.0, now_s - t - min(self._earlier_offset_s, self._offset_s))
