"""What the times at which a sender's messages arrive say of its clock."""

import math
from collections import deque
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]

BUCKET_S = 0.5
BUCKETS_KEPT = 120
MEMORY_S = 30.0  # a quick delivery is forgotten after this long, so that a clock that was paused is followed
LONGEST_SILENCE_S = 2.0  # a longer one ages the memory no further, so that a queue that ends it is seen to be old
STEADY_BUCKETS = 5
REAL_TIME_SHARE = 0.03  # a clock this close to the pace of ours keeps real time
USUAL_DRIFT = 100e-6  # of a quartz oscillator
MOST_DRIFT = 0.002  # no quartz is off by this much, so it is a wrong rate, or samples that come later and later
SLIP_S = 0.05  # jitter does not move the quickest deliveries so far
EMPTYING_SLIP = -0.1  # a sender that goes from this to real time has emptied a queue
LEAST_SLIP_BUCKETS, RECENT_BUCKETS = 6, 20
FIRST_UNCERTAINTY_S = 0.05
SIGNIFICANT = 3.0


class ClockFit(NamedTuple):
    """A sample stamped `t` that met no delay arrives at `t + lag_s + drift * (t - at_t)` on our clock."""

    at_t: float
    lag_s: float
    drift: float = 0.0
    uncertainty_s: float = FIRST_UNCERTAINTY_S

    def sender_t(self, now_s: float) -> float:
        return self.at_t + (now_s - self.lag_s - self.at_t) / (1 + self.drift)


class Arrivals:
    """Keeps the quickest delivery of each half second. Bursts and late packets only ever add delay.

    A lag is a message's time of arrival less the stamp of its last sample. Buckets are numbered by our clock, so
    those of different senders can be compared.

    `slip` is how much the lag grows in a second of the sender's, or 0 if drift explains that. While it grows, the
    quickest delivery is not forgotten, so that the samples' age is seen to grow too.
    """

    def __init__(self) -> None:
        self.quickest_lag_s = math.inf
        self.slip = 0.0
        self.keeps_real_time: bool | None = None  # None until there is enough to tell
        self.buckets: deque[tuple[int, float, float]] = deque(maxlen=BUCKETS_KEPT)  # number, stamp, lag
        self._number, self._t, self._lag_s = 0, 0.0, math.inf
        self._closes_at_s = -math.inf
        self._remembered = 0  # how many buckets are within MEMORY_S

    def note(self, newest_t: float, now_s: float) -> None:
        """A sender has delivered everything up to `newest_t` on its own clock."""
        if now_s >= self._closes_at_s:
            self._open_bucket(now_s)
        if (lag_s := now_s - newest_t) < self._lag_s:
            self._t, self._lag_s = newest_t, lag_s
            self.quickest_lag_s = min(self.quickest_lag_s, lag_s)

    def forget_before(self, since_s: float) -> None:
        """Deliveries from a queue that was being emptied say nothing of the clock's pace."""
        while self.buckets and self.buckets[0][0] < math.floor(since_s / BUCKET_S):
            self.buckets.popleft()
            self.keeps_real_time, self.slip = None, 0.0
        self._remembered = min(self._remembered, len(self.buckets))

    def age_s(self, t: float, now_s: float) -> float:
        return max(0.0, now_s - t - self.quickest_lag_s)

    def pauses_s(self) -> list[float]:
        """The spans of whole buckets in which nothing came, from each that had a delivery to the next. Sorted."""
        numbers = [*(number for number, _, _ in self.buckets), self._number]
        return sorted((later - earlier - 1) * BUCKET_S for earlier, later in pairwise(numbers))

    def fit(self) -> ClockFit:
        """The line under the quickest deliveries of the last `MEMORY_S`, with the drift of all that are kept."""
        if len(self.buckets) < 2:
            return ClockFit(self._t, self.quickest_lag_s)
        _, stamps_t, lags_s = np.array([*self.buckets, (self._number, self._t, self._lag_s)]).T
        drift, drift_error = _drift(stamps_t[:-1], lags_s[:-1])
        if drift < REAL_TIME_SHARE and (self.slip > 0 or drift > MOST_DRIFT):
            return ClockFit(self._t, self.quickest_lag_s)  # to follow it would make late samples look fresh
        first = len(self.buckets) - self._remembered
        levelled_s = np.sort((lags_s - drift * (stamps_t - self._t))[first:])
        scatter_s = levelled_s[1 + len(levelled_s) // 4] - levelled_s[0]
        uncertainty_s = scatter_s + drift_error * (self._t - stamps_t[first]) / 2
        return ClockFit(self._t, float(levelled_s[0]), drift, float(uncertainty_s))

    def _open_bucket(self, now_s: float) -> None:
        if self._lag_s < math.inf:
            self.buckets.append((self._number, self._t, self._lag_s))
        self._number, self._lag_s = math.floor(now_s / BUCKET_S), math.inf
        self._closes_at_s = (self._number + 1) * BUCKET_S
        self.slip = self._measure_slip()
        kept_lag_s = self.quickest_lag_s if self.slip > 0 else math.inf
        self._remembered, self.quickest_lag_s, age_s, later = 0, kept_lag_s, 0.0, self._number
        for number, _, lag_s in reversed(self.buckets):
            age_s, later = age_s + min((later - number) * BUCKET_S, LONGEST_SILENCE_S), number
            if age_s > MEMORY_S:
                break
            self._remembered, self.quickest_lag_s = self._remembered + 1, min(self.quickest_lag_s, lag_s)
        if len(self.buckets) >= 3:
            latest = list(self.buckets)[-STEADY_BUCKETS - 1 :]
            shares = sorted(abs(b[2] - a[2]) / ((b[0] - a[0]) * BUCKET_S) for a, b in pairwise(latest))
            self.keeps_real_time = shares[len(shares) // 2] < REAL_TIME_SHARE
        if self.keeps_real_time and self.slip < EMPTYING_SLIP:
            self.forget_before(self.buckets[-3][0] * BUCKET_S)

    def _measure_slip(self) -> float:
        """The latest buckets soon show a large slip. A slight or fitful one takes them all."""
        lags_s = [lag_s for _, _, lag_s in self.buckets]
        if len(lags_s) < LEAST_SLIP_BUCKETS or max(lags_s) - min(lags_s) < SLIP_S:
            return 0.0
        buckets, is_behind = np.array(self.buckets), lags_s[-1] - self.quickest_lag_s > SLIP_S
        recent_slip = _slip(buckets[-RECENT_BUCKETS:], self.slip)
        if recent_slip < 0:
            return recent_slip
        return (recent_slip or max(0.0, _slip(buckets, self.slip))) if is_behind else 0.0


def _slip(buckets: Times, before: float) -> float:
    """Their drift, if it is surely too large for one. Less is enough for a slip that was found before."""
    _, stamps_t, lags_s = buckets.T
    drift, error = _drift(stamps_t, lags_s)
    if drift * before > 0:
        return drift if abs(drift) > MOST_DRIFT / 2 else 0.0
    is_steady = len(buckets) >= RECENT_BUCKETS or (np.diff(lags_s) * drift > 0).all()  # few can agree by chance
    is_sure = is_steady and abs(drift) - SIGNIFICANT * error > MOST_DRIFT
    return drift if is_sure and abs(drift) * (stamps_t[-1] - stamps_t[0]) > SLIP_S else 0.0


def _drift(stamps_t: Times, lags_s: Times) -> tuple[float, float]:
    """The drift and its error, from the median of slopes that each span a quarter of the buckets.

    A lasting change of delay touches a third of those at most. A drift that the scatter could explain is drawn to 0.
    """
    apart = max(1, len(stamps_t) // 4)
    spans_s = stamps_t[apart:] - stamps_t[:-apart]
    slopes = np.sort((lags_s[apart:] - lags_s[:-apart])[spans_s > 0] / spans_s[spans_s > 0])
    if len(slopes) < 4:
        return 0.0, USUAL_DRIFT
    slope = float(slopes[len(slopes) // 2])
    error = float(slopes[3 * len(slopes) // 4] - slopes[len(slopes) // 4]) / math.sqrt(len(slopes))
    likely = max(USUAL_DRIFT**2, slope**2 - (SIGNIFICANT * error) ** 2)
    weight = likely / (likely + error**2)
    return max(slope * weight, 1e-6 - 1), error * math.sqrt(weight)
