"""For a worn sensor, which can show only that a belt's given speed is far too high."""

from footfall.node import Rows, State, clear, kernel, tell
from footfall.nodes.common.notices import MEND_READINGS, SET_IT

TOLD_AFTER, MOST_DOUBT = 3, 4


class BeltDoubt(State):
    steps: int  # against the given speed, less those for it


@kernel
def is_too_fast(
    board: Rows, cause: int, t: float, doubt: BeltDoubt, speeds_m_s: tuple[float, float, float], is_sent: bool
) -> bool:
    """By this step, or by those before it. The speeds are the given, the likely and the highest possible."""
    given_m_s, likely_m_s, highest_m_s = speeds_m_s
    is_against = given_m_s > highest_m_s
    doubt.steps = min(MOST_DOUBT, doubt.steps + 1) if is_against else max(0, doubt.steps - 1)
    if is_against and doubt.steps >= TOLD_AFTER:
        tell(board, cause, t, given_m_s, likely_m_s, MEND_READINGS if is_sent else SET_IT)
    elif doubt.steps == 0:
        clear(board, cause, t)
    return is_against or doubt.steps >= TOLD_AFTER
