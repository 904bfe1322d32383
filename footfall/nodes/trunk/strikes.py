"""Foot strikes, from the lower back."""

from typing import ClassVar, NamedTuple

import numpy as np

from footfall.node import KNOWN_AT, Field, Inputs, Node, Notice, Plan, Rows, State, T, emit, kernel, notices, tell
from footfall.nodes.common import ring
from footfall.nodes.common.notices import LINGER_S
from footfall.nodes.common.records import CONTACT, FIRST, IRREGULAR, LEFT, NEXT, RIGHT, STRIKE, Contact
from footfall.nodes.common.ring import Ring
from footfall.nodes.trunk.history import at, new_motion, now
from footfall.nodes.trunk.impact import time_strike
from footfall.nodes.trunk.jolt import AFTER_S, follows_flight, jolts_m_s2, leftward_m_s2
from footfall.nodes.trunk.records import FOOTFALL, MOTION, Footfall, Motion, require_samples

LIFT_WEIGHT, SWAY_WEIGHT = 0.7, 0.5
PEAK_HOLDS_S = 0.04
QUICKEST_STEP_S, USUAL_STEP_S = 0.28, 0.55
# The windows grow with the step time from here on.
SLOW_STEP_S, LONGEST_STRETCH = 0.65, 1.6
# Half-way to the next strike a jolt must reach this share of the last two. When the strike is due, any will do.
EARLY_SHARE = 0.6
# A jolt under the first is noise, and one under this share of its neighbours is faint.
FAINTEST_M_S2, FAINT_SHARE = 0.3, 0.3
# As shares of the recent step time.
HASTY, OVERDUE = 0.55, 1.6
# How much the fall to one side must differ from that before the last strike, to tell which foot has landed.
LEAST_SWAY_M_S2 = 0.2
RUN_FLIGHTS = 3  # a stumble looks like one
LARGEST_BOW_RAD, BOW_S = np.radians(20), 0.8

NOTICES, Cause = notices(
    running=Notice(
        "the trunk sensor sees running or jumping, which it does not measure.",
        brief="The sensor on your back measures walking only",
        lasts_s=LINGER_S,
    )
)


class Parameters(State):
    rate_hz: float
    least_jolt_m_s2: float
    pause_s: float


class Counts(State):
    running: int


class Peak(State):
    """The highest jolt since the last strike."""

    jolt_m_s2: float
    index: int
    seen_at: int
    rightward: float  # the sign of its sway
    latest_m_s2: float


class Walk(State):
    strikes: int
    span: float  # samples in a second, stretched for a slow walker
    step_s: float
    # Of the last strike.
    peak_s: float
    strike_s: float
    last_step_s: float
    leftward_m_s2: float
    side: int
    is_faint: bool
    jolt_m_s2: float
    weaker_jolt_m_s2: float  # of the last two, so that a weak leg is held to its own measure


class Detector(State):
    peak: Peak
    walk: Walk
    flights: int  # since the last walk
    counts: Counts


class Report(NamedTuple):
    """Where the strikes that one sample reveals go, and when they are known."""

    contacts: Rows
    footfalls: Rows
    known_at: float


class TrunkStrikes(Node, type="trunk_strikes"):
    """Each foot strike of a walk and its side, from the output of `body_axes`.

    A strike is a jolt: the trunk stops speeding up, its fall is caught, and its sway turns round. The time is that of
    the impact's rise in the jolt, and the side is the one that the body was falling toward. It is known about 0.25 s
    later, or twice that in slow gait. A walk's first strike waits for the second, so that one jolt alone gives
    nothing. A faint, untimely or out-of-turn strike is flagged `irregular`. Running gives none. A gap ends the walk.
    """

    outputs: ClassVar = ("contacts", "footfalls")

    least_jolt_m_s2: float = Field(0.8, gt=0, description="The jolt of each of the two strikes that start a walk.")
    pause_s: float = Field(2.0, gt=QUICKEST_STEP_S, le=3, description="The longest step. A longer pause ends the walk.")

    def plan(self, inputs: Inputs) -> Plan:
        rate_hz = require_samples(inputs["input"], "body_axes", MOTION)
        parameters = Parameters(rate_hz=rate_hz, least_jolt_m_s2=self.least_jolt_m_s2, pause_s=self.pause_s)
        detector = Detector()
        state = (new_motion(rate_hz), detector)
        return Plan(
            _step,
            [CONTACT, FOOTFALL],
            parameters=(parameters,),
            state=state,
            extra_rows=1,
            counts=detector.counts,
            notices=NOTICES,
        )


@kernel
def _step(
    rows: Rows, contacts: Rows, footfalls: Rows, board: Rows, parameters: Parameters, motion: Ring, detector: Detector
) -> None:
    peak, walk, rate_hz = detector.peak, detector.walk, parameters.rate_hz
    for row in rows:
        ring.push_row(motion, row)
        if np.isnan(row[Motion.forward_m_s2] + row[Motion.left_m_s2] + row[Motion.up_m_s2]):
            walk.strikes, peak.jolt_m_s2 = 0, 0.0
        if walk.strikes == 0:
            walk.span, walk.step_s = rate_hz, USUAL_STEP_S
        _watch(motion, parameters, peak, walk)
        if peak.jolt_m_s2 > 0 and now(motion) - peak.seen_at >= round(PEAK_HOLDS_S * walk.span):
            last_strike_s = walk.strike_s if walk.strikes else np.nan
            index, strike_s = time_strike(motion, peak.index, last_strike_s, peak.rightward, walk.span)
            if follows_flight(motion, index, rate_hz):
                detector.counts.running += 1
                detector.flights += 1
                if detector.flights >= RUN_FLIGHTS:
                    tell(board, Cause.running, row[KNOWN_AT])
                walk.strikes = 0
            elif _is_bowing(motion, rate_hz):
                walk.strikes = 0
            else:
                detector.flights *= walk.strikes < RUN_FLIGHTS
                leftward = leftward_m_s2(motion, index, walk.span)
                _land(Report(contacts, footfalls, row[KNOWN_AT]), parameters, walk, peak, strike_s, leftward)
                _keep_time(walk, at(motion, peak.index, T), rate_hz)
            peak.jolt_m_s2 = 0.0


@kernel
def _watch(motion: Ring, parameters: Parameters, peak: Peak, walk: Walk) -> None:
    """Weigh the newest sample that has a full window after it, and keep it if it is the best strike so far."""
    index = now(motion) - int(AFTER_S * walk.span)
    since_s = at(motion, index, T) - walk.peak_s
    if since_s > parameters.pause_s and peak.jolt_m_s2 == 0:
        walk.strikes = 0
    brake, sway, lift = jolts_m_s2(motion, index, walk.span)
    catch = brake + LIFT_WEIGHT * lift
    rightward = (1.0 if walk.side == RIGHT else -1.0) if walk.strikes > 1 else np.sign(sway)
    jolt = catch + SWAY_WEIGHT * rightward * sway
    is_firm = catch > parameters.least_jolt_m_s2 and brake > FAINTEST_M_S2
    if jolt > peak.latest_m_s2 and jolt > peak.jolt_m_s2 and _could_be_strike(walk, since_s, jolt, is_firm):
        peak.jolt_m_s2, peak.index, peak.seen_at, peak.rightward = jolt, index, now(motion), rightward
    peak.latest_m_s2 = jolt


@kernel
def _could_be_strike(walk: Walk, since_s: float, jolt: float, is_firm: bool) -> bool:
    if walk.strikes == 0:
        return is_firm
    progress = since_s / walk.step_s
    needed = max(FAINTEST_M_S2, EARLY_SHARE * walk.weaker_jolt_m_s2 * min(1.0, 2 * (1 - progress)))
    # The foot that closes a walk lands softly. After it, or long after it was due, a soft jolt is a shift of weight.
    may_be_faint = walk.strikes > 1 and not walk.is_faint and progress < OVERDUE
    return since_s > QUICKEST_STEP_S and jolt > needed and (may_be_faint or is_firm)


@kernel
def _is_bowing(motion: Ring, rate_hz: float) -> bool:
    """Whether the trunk is pitching as it does to sit down, get up or reach the floor."""
    lean_rad = at(motion, now(motion), Motion.lean_rad)
    for index in range(now(motion) - int(BOW_S * rate_hz), now(motion)):
        if abs(at(motion, index, Motion.lean_rad) - lean_rad) > LARGEST_BOW_RAD:
            return True
    return False


@kernel
def _land(report: Report, parameters: Parameters, walk: Walk, peak: Peak, strike_s: float, leftward: float) -> None:
    sway = leftward - walk.leftward_m_s2  # a difference, so that the pull of a turn cancels
    # A jolt with no sway after it was a bounce, and a faint one the shift of weight that comes before a walk.
    if walk.strikes == 1 and not (abs(sway) > LEAST_SWAY_M_S2 and walk.jolt_m_s2 > FAINT_SHARE * peak.jolt_m_s2):
        walk.strikes = 0
    if walk.strikes == 1:
        walk.side = RIGHT if sway > 0 else LEFT
        _tell(report, walk.strike_s, walk.side, FIRST, False)
    if walk.strikes > 0:
        is_in_turn = _take_turn(walk, sway)
        is_timely = walk.strikes < 3 or HASTY < (strike_s - walk.strike_s) / walk.step_s < OVERDUE
        walk.is_faint = peak.jolt_m_s2 < max(FAINT_SHARE * walk.weaker_jolt_m_s2, parameters.least_jolt_m_s2)
        is_doubtful = walk.is_faint or not is_in_turn or not is_timely
        _tell(report, strike_s, walk.side, NEXT, is_doubtful)
    walk.weaker_jolt_m_s2 = min(peak.jolt_m_s2, walk.jolt_m_s2) if walk.strikes else peak.jolt_m_s2
    walk.strike_s, walk.leftward_m_s2, walk.jolt_m_s2 = strike_s, leftward, peak.jolt_m_s2
    walk.strikes += 1


@kernel
def _take_turn(walk: Walk, sway: float) -> bool:
    """Change feet, unless the sway clearly says otherwise. Returns whether it agrees."""
    toward_other_m_s2 = sway if walk.side == RIGHT else -sway
    if toward_other_m_s2 > -LEAST_SWAY_M_S2:
        walk.side = LEFT if walk.side == RIGHT else RIGHT
    return toward_other_m_s2 > 0


@kernel
def _keep_time(walk: Walk, peak_s: float, rate_hz: float) -> None:
    """The step time is half the last stride, which a limp does not upset."""
    step_s = peak_s - walk.peak_s
    if walk.strikes > 2:
        walk.step_s = (step_s + walk.last_step_s) / 2
        walk.span = rate_hz * min(max(1.0, walk.step_s / SLOW_STEP_S), LONGEST_STRETCH)
    elif walk.strikes == 2:
        walk.step_s = step_s
    walk.peak_s, walk.last_step_s = peak_s, step_s


@kernel
def _tell(report: Report, t: float, side: int, place: int, is_doubtful: bool) -> None:
    contact, footfall = emit(report.contacts, t, report.known_at), emit(report.footfalls, t, report.known_at)
    contact[Contact.kind], footfall[Footfall.place] = STRIKE, place
    contact[Contact.side] = footfall[Footfall.side] = side
    contact[Contact.flag] = footfall[Footfall.flag] = IRREGULAR if is_doubtful else np.nan
