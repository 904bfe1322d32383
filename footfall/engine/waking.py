"""Lets a node with several inputs act when something has failed to come."""

from dataclasses import dataclass

from footfall.engine.node.contract import Plan

WAKE_PORT = 1000  # after every real port


@dataclass(frozen=True)
class WakingPlan(Plan):
    """Each input row comes again on `WAKE_PORT`, known this much later, once the inputs have reached that time."""

    wake_after_s: float = 0.0
