"""Feedback on any measure."""

from dataclasses import replace
from itertools import product
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from footfall.node import (
    KNOWN_AT,
    NO_COLUMN,
    PORT,
    Field,
    FootfallError,
    Inputs,
    Measure,
    Node,
    Plan,
    Row,
    Rows,
    State,
    T,
    emit,
    kernel,
    optional_column,
)
from footfall.nodes.common import ring
from footfall.nodes.common.columns import value_or_nan
from footfall.nodes.common.records import LEFT, RIGHT
from footfall.nodes.common.ring import Ring
from footfall.nodes.feedback import judge
from footfall.nodes.feedback.judge import (
    Feedback,
    Rule,
    Score,
    Side,
    add_to,
    is_cued,
    learn_baseline,
    result_of,
    set_band,
)
from footfall.nodes.feedback.measures import find_measure, list_measures
from footfall.nodes.feedback.silence import Silence, end_silence, explain_silence, notices_for

PORTS = ("input", "step", "stance", "stride", "symmetry", "oep", "effort", "exchange", "pace")
SIDES = ("left", "right", "both")
BOTH = 2
BAND_FIELDS = ("goal", "relative", "left_target", "right_target", "unsided_target", "tolerance")  # of a Rule
PAUSE_S = 5.0  # values from before so long a pause are not smoothed into those after


class Selection(State):
    """Which rows are judged, and where the measure is in them."""

    measure: int = -1
    port: int = -1
    column: int
    side_column: int
    flag_column: int
    point_column: int
    source_column: int
    side: int


class Progress(State):
    left: Side
    right: Side
    unsided: Side
    score: Score
    source: float = np.nan
    training_from_s: float = np.nan
    is_baseline_asked: bool
    changed_s: float = -np.inf  # when another sensor last gave the measure
    last_source: float = np.nan
    silence: Silence


class Memory(NamedTuple):
    recent: Rows  # each side's latest values
    heard_at: Row


class GiveFeedback(Node, type="feedback"):
    """Judges each record of a measure against a target, and keeps a streak and a success rate.

    Connect any records to `input`, or the usual topics to the ports of their names, so that `measure` can be changed
    while running. Each side has its own baseline and smoothing. There is no delay. A flagged or missing value gives
    nothing, and a notice says why. The action `baseline` starts again, as does a change of sensor; a new target
    restarts only the score.
    """

    inputs: ClassVar = PORTS
    optional_inputs: ClassVar = PORTS

    measure: str | None = Field(None, description="A field, as in step.step_length_m. With none there is no feedback.")
    target: float | None = Field(None, description="In the measure's unit, or from the baseline if `relative`.")
    left_target: float | None = Field(None, description="The left side's target, if it differs.")
    right_target: float | None = Field(None, description="The right side's target, if it differs.")
    goal: Literal["near", "at_least", "at_most"] = Field("near", description="Which values are hits.")
    tolerance: float | None = Field(None, gt=0, description="How far from the target is near, in the target's unit.")
    relative: Literal["none", "difference", "percent"] = Field(
        "none", description="Whether target and tolerance are a difference from the baseline, or per cent of it."
    )
    baseline_steps: int = Field(10, ge=1, le=10_000, description="How many records of a side make its baseline.")
    side: Literal["both", "left", "right"] = Field("both", description="Whose records to judge, if they have a side.")
    smoothing_steps: int = Field(1, ge=1, le=1000, description="How many of a side's latest values are averaged.")
    schedule: Literal["always", "misses", "fading"] = Field("always", description="Which records get a cue.")
    fade_s: float = Field(600.0, gt=0, description="How long `fading` takes to fall to one cue in four.")

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.measure is not None and self.target is None:
            raise ValueError("a `measure` needs a `target`; 0 with `relative` keeps to the baseline.")
        if self.measure is not None and self.goal == "near" and self.tolerance is None:
            raise ValueError("the goal 'near' needs a `tolerance`.")
        return self

    def plan(self, inputs: Inputs) -> Plan:
        if not inputs:
            raise FootfallError(f"connect one of its inputs: {', '.join(PORTS)}.")
        measures = list_measures(inputs)
        target = self.target or 0.0
        rule = Rule(
            goal=judge.GOALS.index(self.goal),
            relative=judge.RELATIONS.index(self.relative),
            schedule=judge.SCHEDULES.index(self.schedule),
            left_target=target if self.left_target is None else self.left_target,
            right_target=target if self.right_target is None else self.right_target,
            unsided_target=target,
            tolerance=self.tolerance or 0.0,
            baseline_steps=self.baseline_steps,
            fade_s=self.fade_s,
        )
        progress, heard_at = Progress(), np.full(len(PORTS), -np.inf)
        selection, measure = self._select(inputs, measures)

        def ask_for_baseline() -> None:
            progress.is_baseline_asked = True

        schema = replace(judge.FEEDBACK, labels={"measure": tuple(measures), **judge.FEEDBACK.labels})
        return Plan(
            _step,
            [schema],
            parameters=(selection, rule),
            state=(progress, Memory(np.zeros((len(SIDES), self.smoothing_steps)), heard_at)),
            actions={"baseline": ask_for_baseline},
            notices=notices_for(measure, PORTS[selection.port]),
            heard_at=heard_at,
        )

    def _select(self, inputs: Inputs, measures: list[str]) -> tuple[Selection, Measure | None]:
        if self.measure is None:
            return Selection(), None
        measure = find_measure(self.measure, measures)
        port, _, name = measure.partition(".") if measure.partition(".")[0] in inputs else ("input", "", measure)
        schema = inputs[port]
        columns = {f"{each}_column": optional_column(schema, each) for each in ("side", "flag", "point", "source")}
        selection = Selection(
            measure=measures.index(measure),
            port=PORTS.index(port),
            column=schema.column(name),
            side=SIDES.index(self.side),
            **columns,
        )
        return selection, schema.measures.get(name) or Measure(name, "")

    def carry_over(self, old: Plan, new: Plan) -> None:
        (old_selection, old_rule), (selection, rule) = old.parameters, new.parameters
        (before, (old_recent, _)), (progress, (recent, _)) = old.state, new.state
        if old_selection.measure != selection.measure or before.is_baseline_asked:
            return
        sides, kept = ("left", "right", "unsided"), ["baseline", "cues_due"]
        progress.source = before.source
        if old_rule.schedule == rule.schedule:
            progress.training_from_s = before.training_from_s
        if recent.shape == old_recent.shape:
            recent[:] = old_recent
            kept += ["recent", "latest_s"]
        if all(old_rule[name] == rule[name] for name in BAND_FIELDS):
            progress.score = before.score
            kept += ["score"]
        for side, name in product(sides, kept):
            progress[side][name] = before[side][name]


@kernel
def _step(
    rows: Rows, output: Rows, board: Rows, selection: Selection, rule: Rule, progress: Progress, memory: Memory
) -> None:
    recent, heard_at = memory
    for row in rows if selection.port >= 0 else rows[:0]:
        is_own = row[PORT] == selection.port and _is_selected(selection, row)
        is_flagged = is_own and not np.isnan(value_or_nan(row, selection.flag_column))
        is_null = is_own and not is_flagged and not np.isfinite(row[selection.column])
        if not is_own or is_flagged or is_null:
            has_sensor = heard_at[selection.port] <= row[KNOWN_AT]
            explain_silence(board, progress.silence, row[KNOWN_AT], is_flagged, is_null, has_sensor)
            continue
        source, side = value_or_nan(row, selection.source_column), value_or_nan(row, selection.side_column)
        if _takes_turns(progress, source, row[T]):
            continue
        end_silence(board, progress.silence, row[KNOWN_AT])
        if progress.is_baseline_asked or abs(source - progress.source) > 0:  # sensors differ by more than a tolerance
            _start_again(progress)
        progress.source = source
        own = progress.left if side == LEFT else progress.right if side == RIGHT else progress.unsided
        feedback = emit(output, row[T], row[KNOWN_AT])
        feedback[Feedback.measure], feedback[Feedback.side] = selection.measure, side
        own_recent = Ring(recent[BOTH if np.isnan(side) else int(side)], own.recent)
        feedback[Feedback.value] = _smooth(own, own_recent, row[T], row[selection.column])
        if learn_baseline(feedback, own, rule, row[selection.column]):
            feedback[Feedback.phase], feedback[Feedback.cue] = judge.BASELINE, judge.SHOW
        else:
            _train(feedback, own, rule, progress)


@kernel
def _is_selected(selection: Selection, row: Row) -> bool:
    side, side_column = selection.side, selection.side_column
    is_own_side = side == BOTH or side_column == NO_COLUMN or row[side_column] == side
    is_first_point = not value_or_nan(row, selection.point_column) > 0
    return bool(is_own_side and is_first_point)


@kernel
def _takes_turns(progress: Progress, source: float, t: float) -> bool:
    """Whether another sensor only fills in for the present one, as it has lately done. No baseline would survive."""
    is_other = abs(source - progress.source) > 0
    is_filling_in = is_other and t - progress.changed_s < PAUSE_S and source != progress.last_source
    progress.last_source, progress.changed_s = source, t if is_other else progress.changed_s
    return is_filling_in


@kernel
def _start_again(progress: Progress) -> None:
    for side in (progress.left, progress.right, progress.unsided):
        side.baseline.steps, side.baseline.total, side.recent.count, side.cues_due = 0, 0.0, 0, 1.0
    for score in (progress.score, progress.left.score, progress.right.score, progress.unsided.score):
        score.steps = score.hits = score.streak = 0
    progress.training_from_s, progress.is_baseline_asked = np.nan, False


@kernel
def _smooth(side: Side, recent: Ring, t: float, value: float) -> float:
    if t - side.latest_s > PAUSE_S:
        ring.restart(recent)
    ring.push(recent, value)
    side.latest_s = t
    return float(recent.items[: ring.count(recent)].mean())


@kernel
def _train(feedback: Row, side: Side, rule: Rule, progress: Progress) -> None:
    if np.isnan(progress.training_from_s):
        progress.training_from_s = feedback[T]
    set_band(feedback, rule)
    result = result_of(feedback)
    feedback[Feedback.phase], feedback[Feedback.result] = judge.TRAINING, result
    feedback[Feedback.streak], feedback[Feedback.success_pct] = add_to(progress.score, result)
    feedback[Feedback.side_streak], feedback[Feedback.side_success_pct] = add_to(side.score, result)
    is_shown = is_cued(side, rule, result, feedback[T] - progress.training_from_s)
    feedback[Feedback.cue] = judge.SHOW if is_shown else judge.HIDE
