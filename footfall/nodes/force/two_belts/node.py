"""The two_belts node, and its work on each sample."""

import numpy as np

from footfall.node import NO_COLUMN, Field, Inputs, Plan, Row, Rows, Schema, emit_for, kernel, optional_column
from footfall.nodes.common.records import GAP, LEFT, RIGHT
from footfall.nodes.force.feet import (
    FINAL_BLOCK_S,
    FINAL_LAG_S,
    LEFT_N,
    RIGHT_N,
    FeetNode,
    Outputs,
    advance,
    close_walk,
    emit_final,
    output_schemas,
)
from footfall.nodes.force.history import History, at, new_history, samples, store
from footfall.nodes.force.smoothing import Smoother, new_smoother, smooth
from footfall.nodes.force.two_belts.contacts import follow
from footfall.nodes.force.two_belts.crossover import begin_watching, is_crossed, watch_for_one_foot_on_both
from footfall.nodes.force.two_belts.state import Plate, Treadmill


class TwoBelts(FeetNode, type="two_belts"):
    """Each foot's force, events and place, from a plate under each belt of a treadmill.

    It reads left_fz_n, left_cop_x_m, left_cop_y_m and, for braking and propulsion, left_fx_n; and the same for the
    right. Both centres of pressure are in the lab's frame, and fx is the force on the foot.

    `live` has no delay, events are known in about 25 ms, and a landing 0.1 s after the other foot is off. A foot on
    both belts, or on the wrong one, flags its contacts `crossover`, and the forces are missing until they end.
    A missing force ends the walk, so bridge short gaps first.
    """

    crossover_m: float = Field(0.07, gt=0, le=0.3, description="Two loads closer than this sideways are one foot.")

    def plan(self, inputs: Inputs) -> Plan:
        schema = inputs["input"]
        left, right = new_history(schema), new_history(schema)
        treadmill = Treadmill(
            **self.finder_fields(schema),
            crossover_m=self.crossover_m,
            left=_plate(schema, "left", LEFT),
            right=_plate(schema, "right", RIGHT),
        )
        state = (treadmill, left, right, new_smoother(schema), new_smoother(schema))
        return Plan(_step, output_schemas(schema), state, len(left))


def _plate(schema: Schema, name: str, side: int) -> Plate:
    force, x, y = (schema.column(f"{name}_{channel}") for channel in ("fz_n", "cop_x_m", "cop_y_m"))
    shear = optional_column(schema, f"{name}_fx_n")
    return Plate(side=side, force_column=force, x_column=x, y_column=y, shear_column=shear)


@kernel
def _step(
    rows: Rows,
    live: Rows,
    final: Rows,
    contacts: Rows,
    landings: Rows,
    supports: Rows,
    treadmill: Treadmill,
    left: History,
    right: History,
    left_smoother: Smoother,
    right_smoother: Smoother,
) -> None:
    out = Outputs(live, final, contacts, landings, supports)
    for row in rows:
        advance(treadmill, row)
        total_n = _take_in(treadmill, treadmill.left, left, row, left_smoother)
        total_n += _take_in(treadmill, treadmill.right, right, row, right_smoother)
        if np.isnan(total_n):
            _end_walk(treadmill, out, GAP)
            treadmill.whole_from = treadmill.newest + 1
        elif treadmill.newest - treadmill.whole_from == treadmill.smoothing_span:
            _resume(treadmill, treadmill.left, left)
            _resume(treadmill, treadmill.right, right)
        elif treadmill.newest - treadmill.whole_from > treadmill.smoothing_span:
            _follow_feet(treadmill, left, right, out)
        _write_forces(emit_for(live, row), left, right, treadmill.newest, is_crossed(treadmill))
        if treadmill.newest - treadmill.published > samples(FINAL_LAG_S + 3 * FINAL_BLOCK_S, treadmill.rate_hz):
            _publish_final(treadmill, left, right, out, treadmill.newest - samples(FINAL_LAG_S, treadmill.rate_hz))


@kernel
def _take_in(treadmill: Treadmill, plate: Plate, history: History, row: Row, smoother: Smoother) -> float:
    cop = complex(row[plate.x_column], row[plate.y_column])
    sample = store(history, treadmill.newest, row, row[plate.force_column], cop)
    sample.own_n, sample.side = sample.force_n, np.nan if is_crossed(treadmill) else plate.side
    sample.shear_n = np.nan if plate.shear_column == NO_COLUMN else row[plate.shear_column]
    smooth(history, treadmill.newest, treadmill.now, smoother)
    return sample.force_n


@kernel
def _resume(treadmill: Treadmill, plate: Plate, history: History) -> None:
    """A foot that is down when the data begins has no strike."""
    plate.is_loaded, plate.strike = at(history, treadmill.now).smooth_n > treadmill.flight_n, treadmill.now
    begin_watching(plate)


@kernel
def _follow_feet(treadmill: Treadmill, left: History, right: History, out: Outputs) -> None:
    was_crossed = is_crossed(treadmill)
    watch_for_one_foot_on_both(treadmill, at(left, treadmill.now), at(right, treadmill.now))
    has_lifted = follow(treadmill, treadmill.left, treadmill.right, left, out)
    has_lifted |= follow(treadmill, treadmill.right, treadmill.left, right, out)
    if is_crossed(treadmill) and not was_crossed:  # it began before it could be seen
        for index in range(treadmill.published, treadmill.newest + 1):
            at(left, index).side = np.nan
    if has_lifted:
        _publish_final(treadmill, left, right, out, treadmill.now)
    if at(left, treadmill.now).t - treadmill.last_strike_s > treadmill.pause_s:
        _end_walk(treadmill, out, np.nan)


@kernel
def _end_walk(treadmill: Treadmill, out: Outputs, flag: float) -> None:
    close_walk(treadmill, out, flag)
    treadmill.last_side = treadmill.last_strike_s = np.nan
    for plate in (treadmill.left, treadmill.right):
        plate.strike_s = np.nan
        begin_watching(plate)


@kernel
def _write_forces(row: Row, left: History, right: History, index: int, is_doubtful: bool) -> None:
    if not is_doubtful:
        row[LEFT_N], row[RIGHT_N] = at(left, index).force_n, at(right, index).force_n


@kernel
def _publish_final(treadmill: Treadmill, left: History, right: History, out: Outputs, last: int) -> None:
    for index in range(treadmill.published, last + 1):
        sample = at(left, index)
        _write_forces(emit_final(treadmill, out, sample), left, right, index, np.isnan(sample.side))
    treadmill.published = max(treadmill.published, last + 1)
