"""The simulated walker as a live force plate."""

from dataclasses import replace
from itertools import count

from footfall.engine.recording import Recording
from footfall.sources.sender import Sender, send_in_time
from footfall.sources.walker.walker import Walker

# A slight limp, to give the display something to show. A minute is whole strides, so it loops without a seam.
DEMO_WALKER = Walker(speed_m_s=1.2, cadence_steps_min=108, step_time_asymmetry_pct=4, step_length_asymmetry_pct=-6)
LOOP_S = 60.0


def walk_for_ever(address: str) -> None:
    minute = Recording.from_columns("the simulated walker", DEMO_WALKER.on_treadmill(LOOP_S).force)
    sender = Sender(address)
    for loop in count():
        later = replace(minute, seq=minute.seq + loop * len(minute.seq), times_s=minute.times_s + loop * LOOP_S)
        send_in_time(sender, {"force": later})
