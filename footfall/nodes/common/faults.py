"""The ways in which a sensor's sample can be wrong, and their counts."""

from footfall.node import State, kernel

FROZEN, ZERO_FILLED, CLIPPED, SPIKING, SOUND = range(5)


class Faults(State):
    frozen: int
    zero_filled: int
    clipped: int
    spiking: int


@kernel
def count_fault(faults: Faults, fault: int) -> None:
    faults.frozen += fault == FROZEN
    faults.zero_filled += fault == ZERO_FILLED
    faults.clipped += fault == CLIPPED
    faults.spiking += fault == SPIKING
