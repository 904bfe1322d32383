"""A check of force plates' samples."""

from typing import Any, NamedTuple

import numpy as np

from footfall.node import (
    KNOWN_AT,
    NO_COLUMN,
    Columns,
    Field,
    FootfallError,
    Inputs,
    Node,
    Notice,
    Plan,
    Row,
    Rows,
    State,
    clear,
    emit_copy,
    kernel,
    notices,
    optional_column,
    states,
    tell,
)
from footfall.nodes.common.faults import CLIPPED, FROZEN, SOUND, SPIKING, ZERO_FILLED, Faults, count_fault
from footfall.nodes.common.notices import LINGER_S, SENSOR_FAULT
from footfall.nodes.common.repeats import Repeats, is_stuck, new_past
from footfall.nodes.common.spikes import Spikes, is_spike

CHANNELS = ("fz_n", "cop_x_m", "cop_y_m", "fx_n", "fy_n")
FORCE, COP_X, COP_Y = range(3)

EMPTY_N, UNLOADED_N = 25.0, 100.0
FASTEST_UNLOADING_N_S = 30_000.0  # a sprinter's
FASTEST_IMPACT_N_S, IMPACT_S = 250_000.0, 0.1  # a heel's, after a flight or a swing
ABRUPT_N_S, ABRUPT_M_S = 100.0, 0.1
NOISY_ZERO_S, TRUE_ZERO_SAMPLES = 0.03, 3
LOWEST_CEILING_N, PEAK_FADES_S = 300.0, 100.0
COP_SPIKE_M, LOCATED_N = 0.1, 200.0
WORTH_TELLING_S = 0.02  # a shorter fault is bridged
NEGATIVE_N, NEGATIVE_MEMORY_S = -100.0, 1.0

NOTICES, Cause = notices(
    bad_samples=Notice(
        "{input}: the plate sent samples that {word}, which count as missing. Check its amplifier and connection.",
        words=("repeat the last value", "are filled with zeros"),
        brief=SENSOR_FAULT,
        lasts_s=LINGER_S,
    ),
    clipped=Notice(
        "{input}: the force is cut off at {0:.0f} N, so stances that reach it are left out. "
        "Choose a larger range on the plate's amplifier.",
        brief="The force plate is overloaded",
        lasts_s=LINGER_S,
    ),
    negative=Notice(
        "{input}: the vertical force is negative, so no steps can be found. Send the force on the foot, which is "
        "upward, or zero the amplifier while the plate is empty.",
        brief=SENSOR_FAULT,
    ),
)


class Plate(State):
    whole: Repeats
    force: Repeats
    cop: Repeats
    force_spikes: Spikes
    cop_spikes: Spikes
    fault: int = SOUND
    faulty_s: float
    last_n: float
    loaded_s: float
    below_zero_s: float  # which shows that an empty plate reads noise, and not one steady value
    zeros: int
    peak_n: float
    ceiling_n: float = np.nan
    mean_n: float


class Parameters(NamedTuple):
    period_s: float
    spike_n: float


class Memory(NamedTuple):
    plates: Any
    whole_past: Rows
    part_past: Rows  # for the force alone, and the centre of pressure alone


class CheckForce(Node, type="check_force"):
    """Makes each plate's frozen, zero-filled, clipped and spiking samples missing, and counts them.

    A plate is the channels that share a prefix with an `fz_n`. It is frozen once it has stood still for longer than
    its noise and resolution make likely, and clipped if that is at its highest force. Zeros are a dropout if they
    follow a load that no foot can shed so fast, or if the empty plate has shown noise. There is no delay. Follow it
    with a `bridge`.
    """

    spike_n: float = Field(
        100.0, gt=0, description="A jump this far beyond three times the largest recent one, for up to 12 ms."
    )

    def plan(self, inputs: Inputs) -> Plan:
        schema, counts = inputs["input"], Faults()
        prefixes = [name.removesuffix("fz_n") for name in schema.channels if name.endswith("fz_n")]
        if not prefixes:
            raise FootfallError("it needs a channel whose name ends in 'fz_n'.")
        columns = np.array([[optional_column(schema, each + name) for name in CHANNELS] for each in prefixes], np.int64)
        columns = np.where(columns == NO_COLUMN, columns[:, :1], columns)  # the force stands in for an absent channel
        memory = Memory(states(Plate, len(prefixes)), new_past(schema.width), new_past(schema.width))
        parameters = (columns, Parameters(1 / schema.require_rate_hz(), self.spike_n))
        return Plan(_step, [schema], parameters=parameters, state=(memory, counts), counts=counts, notices=NOTICES)


@kernel
def _step(
    rows: Rows, output: Rows, board: Rows, columns: Columns, parameters: Parameters, memory: Memory, counts: Faults
) -> None:
    plates, whole_past, part_past = memory
    for row in rows:
        checked, lowest_n = emit_copy(output, row), np.inf
        if len(plates) > 1:
            _allow_handover(plates, row, columns)
        for index in range(len(plates)):
            plate, own, force_n = plates[index], columns[index], row[columns[index, FORCE]]
            has_cop = own[COP_X] != own[FORCE] and own[COP_Y] != own[FORCE] and force_n > LOCATED_N
            is_frozen = is_stuck(plate.whole, whole_past, row, own, ABRUPT_N_S * parameters.period_s)
            is_frozen |= is_stuck(plate.force, part_past, row, own[:1], ABRUPT_N_S * parameters.period_s)
            if has_cop:  # a filtered force can pause as if at rest, but not together with a moving foot
                is_halted = is_stuck(
                    plate.cop, part_past, row, own[COP_X : COP_Y + 1], ABRUPT_M_S * parameters.period_s
                )
                is_frozen |= is_halted and plate.force.run > 0
            cop = complex(row[own[COP_X]], row[own[COP_Y]]) if has_cop else complex(np.nan, np.nan)
            plate.fault = _fault(plate, force_n, cop, is_frozen, parameters)
            if plate.fault == SOUND:
                _remember(plate, force_n, parameters.period_s)
            else:
                for column in own:
                    checked[column] = np.nan
                _report(board, plate, counts, row[KNOWN_AT], parameters.period_s)
            lowest_n = min(lowest_n, plate.mean_n)
        if lowest_n < NEGATIVE_N:
            tell(board, Cause.negative, row[KNOWN_AT])
        elif lowest_n > NEGATIVE_N / 2:
            clear(board, Cause.negative, row[KNOWN_AT])


@kernel
def _allow_handover(plates: Any, row: Row, columns: Columns) -> None:
    """A load that leaps from one plate to another has not been lost."""
    total_change_n = 0.0
    for index, plate in enumerate(plates):
        total_change_n += row[columns[index, FORCE]] - plate.last_n
    for index, plate in enumerate(plates):
        force_n = row[columns[index, FORCE]]
        if abs(force_n - plate.last_n) > abs(total_change_n) + EMPTY_N:
            plate.last_n, plate.force_spikes.good = force_n, complex(force_n)
            plate.cop_spikes.good = complex(np.nan, np.nan)


@kernel
def _fault(plate: Plate, force_n: float, cop: complex, is_frozen: bool, parameters: Parameters) -> int:
    period_s = parameters.period_s
    if force_n == 0:
        plate.force_spikes.good = 0j if plate.fault == SOUND else complex(np.nan, np.nan)
        return ZERO_FILLED if _is_dropout(plate, is_frozen, period_s) else SOUND
    plate.zeros = 0
    is_frozen &= abs(force_n) > EMPTY_N or plate.below_zero_s > NOISY_ZERO_S
    if is_frozen and force_n >= max(plate.peak_n, LOWEST_CEILING_N):
        plate.ceiling_n = force_n
    if is_frozen or force_n == plate.ceiling_n:
        plate.force_spikes.good = plate.cop_spikes.good = complex(np.nan, np.nan)
        return CLIPPED if force_n == plate.ceiling_n else FROZEN
    if _is_force_spike(plate, force_n, parameters):
        return SPIKING
    return SPIKING if is_spike(plate.cop_spikes, cop, COP_SPIKE_M, period_s) else SOUND


@kernel
def _is_force_spike(plate: Plate, force_n: float, parameters: Parameters) -> bool:
    """An impact may be far steeper than the rest of a stance, and does not excuse a spike there."""
    spikes, period_s = plate.force_spikes, parameters.period_s
    if plate.loaded_s >= IMPACT_S:
        return is_spike(spikes, complex(force_n), parameters.spike_n, period_s)
    usual_n = spikes.largest_change
    is_too_steep = is_spike(spikes, complex(force_n), parameters.spike_n + FASTEST_IMPACT_N_S * period_s, period_s)
    spikes.largest_change = usual_n
    return is_too_steep


@kernel
def _is_dropout(plate: Plate, is_frozen: bool, period_s: float) -> bool:
    """Many plates are set to send exactly zero while they are empty."""
    plate.zeros += 1
    plate.cop_spikes.good = complex(np.nan, np.nan)
    if plate.fault == ZERO_FILLED or plate.last_n > UNLOADED_N + FASTEST_UNLOADING_N_S * period_s:
        plate.force_spikes.good = complex(np.nan, np.nan)
        return True
    if is_frozen and plate.below_zero_s > NOISY_ZERO_S:
        return True
    if plate.zeros > TRUE_ZERO_SAMPLES and plate.whole.chance == 1:
        plate.below_zero_s = 0.0
    return False


@kernel
def _remember(plate: Plate, force_n: float, period_s: float) -> None:
    plate.below_zero_s += period_s * (max(force_n, plate.last_n) < 0 and force_n != plate.last_n)
    plate.faulty_s, plate.last_n = 0.0, force_n
    plate.loaded_s = plate.loaded_s + period_s if force_n > UNLOADED_N else 0.0
    if not np.isnan(force_n):
        plate.peak_n = max(force_n, plate.peak_n * (1 - period_s / PEAK_FADES_S))
        plate.mean_n += (force_n - plate.mean_n) * min(1.0, period_s / NEGATIVE_MEMORY_S)


@kernel
def _report(board: Rows, plate: Plate, counts: Faults, t: float, period_s: float) -> None:
    count_fault(counts, plate.fault)
    plate.faulty_s += period_s
    if plate.fault == CLIPPED and plate.force.run > 0:
        tell(board, Cause.clipped, t, plate.ceiling_n)
    elif plate.fault < CLIPPED and plate.faulty_s > WORTH_TELLING_S:
        tell(board, Cause.bad_samples, t, word=plate.fault)
