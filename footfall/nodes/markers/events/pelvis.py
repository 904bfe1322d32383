"""A pelvis that travels across the room shows that the floor is still: no treadmill is long enough for that."""

import numpy as np

from footfall.node import Row, State, T, copy_row, kernel
from footfall.nodes.markers.records import PELVIS_POINTS, point_column

MEAN_S = 0.3
TRAVELLING_M_S, FASTEST_M_S = 0.5, 15.0
MOST_EVIDENCE_S = 0.2  # less than the feet can gather, for someone may stand on a belt and be carried off


class Travel(State):
    velocity_m_s: complex
    overground_s: float


@kernel
def follow_pelvis(travel: Travel, last: Row, markers: Row) -> None:
    period_s, velocity = markers[T] - last[T], 0j
    for point in range(PELVIS_POINTS):
        x = point_column(point)
        seen = complex(markers[x] - last[x], markers[x + 1] - last[x + 1]) * (1 / period_s)
        if abs(seen) < FASTEST_M_S:
            velocity = seen
            break
    copy_row(last, markers)
    if not np.isnan(period_s):
        travel.velocity_m_s += min(1.0, period_s / MEAN_S) * (velocity - travel.velocity_m_s)
        change_s = period_s if abs(travel.velocity_m_s) > TRAVELLING_M_S else -period_s
        travel.overground_s = min(MOST_EVIDENCE_S, max(0.0, travel.overground_s + change_s))
