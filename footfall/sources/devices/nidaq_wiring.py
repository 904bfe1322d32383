"""Refuses channels of a National Instruments card that cannot be read together under its wiring."""

import re
from collections.abc import Mapping

from nidaqmx.constants import TerminalConfiguration
from nidaqmx.system import Device

from footfall.engine.errors import FootfallError

SINGLE_ENDED = {TerminalConfiguration.RSE, TerminalConfiguration.NRSE}
# NI's default is differential on every card that pairs its pins.
DIFFERENTIAL = {TerminalConfiguration.DIFF, TerminalConfiguration.DEFAULT}


def check_wiring(wirings: Mapping[str, TerminalConfiguration]) -> None:
    """Takes the wiring in force for each channel."""
    used = {_plain(channel).lower(): wiring for channel, wiring in wirings.items()}
    for card in dict.fromkeys(_plain(channel).partition("/")[0] for channel in wirings):
        pairs = _pairs_of(Device(card))
        clashes = [
            (positive, negative)
            for positive, negative in pairs
            if negative.lower() in used and used.get(positive.lower()) in DIFFERENTIAL
        ]
        clashes += [pair for pair in pairs if used.get(pair[1].lower()) == TerminalConfiguration.DIFF]
        for positive, negative in clashes:
            raise FootfallError(
                f"NI-DAQ: wired differentially, {positive} is read against {negative}, which cannot also be a channel "
                "of its own. If each signal has one wire, add --wiring rse (or nrse, against AI SENSE). "
                f"If it has two, keep to {_ranges([name for name, _ in pairs])}."
            )


def _plain(channel: str) -> str:
    return channel.strip().lstrip("/")


def _pairs_of(card: Device) -> list[tuple[str, str]]:
    """Each differential input and the pin that it takes; none where inputs have two pins of their own.

    The driver does not list the pairs. But it offers both wirings on the first of each, and one on the second.
    """
    positives, negatives = list[str](), list[str]()
    for channel in card.ai_physical_chans:
        if re.search(r"/ai\d+$", channel.name) and SINGLE_ENDED & (offered := set(channel.ai_term_cfgs)):
            (positives if TerminalConfiguration.DIFF in offered else negatives).append(channel.name)
    return list(zip(positives, negatives, strict=True)) if len(positives) == len(negatives) else []


def _ranges(channels: list[str]) -> str:
    """As a plate file has them, such as Dev1/ai0:7."""
    card, numbers = channels[0].rpartition("/ai")[0], [int(name.rpartition("/ai")[2]) for name in channels]
    firsts, lasts = ([number for number in numbers if number + step not in numbers] for step in (-1, 1))
    return ", ".join(f"{card}/ai{first}:{last}" for first, last in zip(firsts, lasts, strict=True))
