"""The force_split node, and its work on each sample."""

from typing import Any

import numpy as np

from footfall.node import Field, Inputs, Plan, Row, Rows, emit_for, kernel
from footfall.nodes.common import ring
from footfall.nodes.common.records import GAP
from footfall.nodes.common.ring import Ring
from footfall.nodes.force.feet import FINAL_BLOCK_S, FINAL_LAG_S, FeetNode, Outputs, advance, output_schemas
from footfall.nodes.force.history import (
    History,
    at,
    mean_force_n,
    new_samples,
    newest_index,
    plate_columns,
    samples,
    store,
)
from footfall.nodes.force.smoothing import Smoother, new_smoother, smooth
from footfall.nodes.force.split.departure import has_foot_landed, watch_afresh
from footfall.nodes.force.split.first_step import look_for_first_step
from footfall.nodes.force.split.flight import LONGEST_FLIGHT_S, expected_side, land, lift
from footfall.nodes.force.split.live import leading_share_now
from footfall.nodes.force.split.report import assign, end_walk, publish_final, write_split
from footfall.nodes.force.split.rests import LOOK_BACK_S, TICK_S
from footfall.nodes.force.split.tracker import DOUBLE, EMPTY, SINGLE, UNSEEN, WALKING, Parameters, Tracker
from footfall.nodes.force.split.transfer import begin_transfer, follow_halt, follow_transfer

LOAD_MEAN_S = 0.01
LOADED_FOR_S = 0.02  # longer than any spike
LOADED_FACTOR = 2.0
# Of the recent peak load. Below it a foot is leaving the plate; a brisk walker's mid-stance dips to about 0.35.
FIRM_SHARE = 0.25


class ForceSplit(FeetNode, type="force_split"):
    """Each foot's force, events and place, from one plate's vertical force and centre of pressure.

    After Veilleux et al. 2016 and Ballaz et al. 2013: in double support the centre of pressure lies between the two
    feet's own, and its place on the way gives their shares. Their test on the step between two samples drowns in a
    treadmill's noise, so a strike here is a sustained move of the centre of pressure toward where the last
    steps put the next foot. Each axis counts by the noise measured along it. Belt speed plays no part. The manual
    has the whole method.

    `live` has no delay. A strike is known about 30 ms after it happens, and the first of a walk only when its foot
    has stood alone. Foot off, `final`, the landing and the stance come about 0.14 s after foot off. A missing force
    ends the walk, so bridge short gaps first. Forces are missing while the feet cannot be told apart, as in standing
    or in too much noise. Records that the noise leaves in doubt are flagged `uncertain`.
    """

    strike_share: float = Field(0.06, gt=0.02, le=0.5, description="The share of the load that confirms a strike.")
    sideways_weight: float = Field(
        2.5, gt=0, le=10, description="How much more a sideways move counts, on a clean plate."
    )
    fit_s: float = Field(0.1, ge=0.05, le=0.2, description="The span of the straight line through each foot's path.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        stored = new_samples(schema)
        parameters = Parameters(
            **self.shared_parameters(schema),
            strike_share=self.strike_share,
            sideways_weight=self.sideways_weight,
            fit_samples=schema.samples_in(self.fit_s),
            columns=plate_columns(schema),
        )
        return Plan(
            _step,
            output_schemas(schema),
            parameters=(parameters,),
            state=(Tracker(), stored, new_smoother(parameters.smoothing)),
            extra_rows=len(stored),
            named_outputs=Outputs,
        )


@kernel
def _step(rows: Rows, out: Outputs, parameters: Parameters, tracker: Tracker, stored: Any, smoother: Smoother) -> None:
    history = Ring(stored, tracker.cursor)
    for row in rows:
        _take_in(parameters, tracker, history, row)
        smooth(parameters.smoothing, smoother, ring.newest(history), at(history, tracker.now))
        if np.isnan(row[parameters.columns.force]):
            _interrupt(tracker, history, out)
        elif newest_index(history) - tracker.whole_from >= parameters.smoothing.span_samples:
            _follow_load(parameters, tracker, history, out)
            smoothed, tracker.now = tracker.now, tracker.now - 1
            while tracker.now < smoothed:  # once, unless a walk's first step puts `now` back
                tracker.now += 1
                _follow_feet(parameters, tracker, history, out)
        _split_now(parameters, tracker, history, emit_for(out.live, row))
        lag_s = LOOK_BACK_S if tracker.phase == SINGLE else FINAL_LAG_S  # a first step may yet be found
        settled = newest_index(history) - samples(lag_s, parameters.rate_hz)
        if _is_final_due(parameters, tracker, history, settled):
            publish_final(tracker, history, out, settled)


@kernel
def _take_in(parameters: Parameters, tracker: Tracker, history: History, row: Row) -> None:
    sample = store(history, row, parameters.columns)
    sample.own_n, sample.side = sample.force_n * (0.5 if tracker.phase == EMPTY else 1.0), tracker.foot.side
    advance(parameters, tracker, history, row)


@kernel
def _interrupt(tracker: Tracker, history: History, out: Outputs) -> None:
    """Data is missing: nothing before this sample is joined to anything after it."""
    if tracker.phase > SINGLE:
        assign(history, tracker.transfer.start, newest_index(history), np.nan, np.nan)
    end_walk(tracker, out, GAP)
    tracker.phase, tracker.whole_from, tracker.lifted_s = UNSEEN, newest_index(history) + 1, -np.inf


@kernel
def _follow_load(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    newest = newest_index(history)
    load_n = mean_force_n(history, newest - samples(LOAD_MEAN_S, parameters.rate_hz) + 1, newest)
    is_loaded = load_n > parameters.flight_n
    if tracker.phase == UNSEEN:
        tracker.phase = SINGLE if is_loaded else EMPTY
        watch_afresh(parameters, tracker, history)
        tracker.peak_n, tracker.loaded_samples = 0.0, 0
        if not is_loaded:
            assign(history, tracker.whole_from, newest, 0.5, np.nan)
    elif tracker.phase == EMPTY:
        tracker.loaded_samples = tracker.loaded_samples + 1 if is_loaded else 0
        has_lasted = tracker.loaded_samples > samples(LOADED_FOR_S, parameters.rate_hz)
        if has_lasted and load_n > LOADED_FACTOR * parameters.flight_n:
            land(parameters, tracker, history, out)
        elif not is_loaded and at(history, newest).t - tracker.lifted_s > LONGEST_FLIGHT_S:
            end_walk(tracker, out, np.nan)
    elif not is_loaded:
        lift(parameters, tracker, history, out)


@kernel
def _follow_feet(parameters: Parameters, tracker: Tracker, history: History, out: Outputs) -> None:
    if tracker.phase == EMPTY:
        return
    sample, foot = at(history, tracker.now), tracker.foot
    tracker.peak_n = max(sample.smooth_n, tracker.peak_n * (1 - 1 / parameters.rate_hz))
    is_firm = sample.smooth_n > FIRM_SHARE * tracker.peak_n
    if np.isnan(sample.cop) and is_firm and sample.smooth_n > LOADED_FACTOR * parameters.flight_n:
        _interrupt(tracker, history, out)
    elif tracker.phase == DOUBLE:
        follow_transfer(parameters, tracker, history, out)
    elif tracker.phase != SINGLE:
        follow_halt(parameters, tracker, history, out)
    elif sample.t - foot.strike_s > parameters.pause_s:
        _end_in_standing(tracker, history, out)
    elif np.isnan(sample.cop) or not is_firm:
        watch_afresh(parameters, tracker, history)
    elif tracker.gait != WALKING:
        if tracker.now % samples(TICK_S, parameters.rate_hz) == 0:
            look_for_first_step(parameters, tracker, history)
    elif tracker.rhythm.steps == 0 and tracker.now >= tracker.watch.first_step_by:  # it was none after all
        _end_in_standing(tracker, history, out)
        watch_afresh(parameters, tracker, history)
    elif has_foot_landed(parameters, tracker, history):
        begin_transfer(parameters, tracker, history, out)


@kernel
def _end_in_standing(tracker: Tracker, history: History, out: Outputs) -> None:
    """No step followed, so the load since the last transfer cannot be given to one foot."""
    assign(history, max(tracker.foot.alone_from, tracker.published), newest_index(history), 1.0, np.nan)
    end_walk(tracker, out, np.nan)


@kernel
def _split_now(parameters: Parameters, tracker: Tracker, history: History, live: Row) -> None:
    force_n = at(history, newest_index(history)).force_n
    if tracker.phase == EMPTY and force_n <= parameters.flight_n:
        write_split(live, force_n, force_n / 2, np.nan)
    elif tracker.phase == EMPTY:
        write_split(live, force_n, force_n, expected_side(tracker))
    elif tracker.phase != UNSEEN:
        write_split(live, force_n, force_n * (1 - leading_share_now(parameters, tracker, history)), tracker.foot.side)


@kernel
def _is_final_due(parameters: Parameters, tracker: Tracker, history: History, settled: int) -> bool:
    """Whether to publish the samples up to `settled` with no step to prompt it."""
    is_idle = tracker.phase <= SINGLE and np.isnan(tracker.foot.strike_s)
    is_nearly_full = newest_index(history) - tracker.published > ring.capacity(history) - 2 * parameters.rate_hz
    has_a_block = settled - tracker.published >= samples(FINAL_BLOCK_S, parameters.rate_hz)
    return has_a_block and (is_idle or is_nearly_full)
