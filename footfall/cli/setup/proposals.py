"""Holds a device's axes and plates against what a try showed, and proposes the options that would be right."""

from collections.abc import Mapping

import numpy as np

from footfall.cli.setup.answers import read_axis
from footfall.cli.setup.dialogue import Dialogue
from footfall.cli.setup.lab import Device
from footfall.engine.errors import FootfallError
from footfall.engine.streams import Row
from footfall.sources.devices.axes import rotation
from footfall.sources.files.axes import name_of
from footfall.study.first_look.findings import Findings
from footfall.study.first_look.force import plates_among

FORWARD, UP = np.eye(3)[0], np.eye(3)[2]
BELTS = ["left", "right"]

Seen = Mapping[str, Findings]


def judge_axes(device: Device, seen: Seen) -> None:
    """Adds to the findings what is known of the axes, and what is not."""
    if "forward" not in device.kind.fields:
        return
    forward, markers = device.value("forward"), seen.get("markers")
    if markers is None:
        if "force" in seen and device.kind.traits.topics and not device.value("plates"):  # else nothing is turned
            seen["force"].facts.append(f"Standing does not show which way is forward. It is taken to be {forward}.")
    elif markers.up is None:
        markers.doubts.append("the markers do not show which way is up, or forward. Is someone standing in view?")
    elif not np.array_equal(markers.up, UP):
        remedy = "" if "up" in device.kind.fields else " Set the upward axis in the cameras' own program."
        markers.doubts.append(f"with these axes the person is not upright.{remedy}")
    elif markers.facing is None:
        markers.facts.append("The person is upright.")
        markers.doubts.append(f"the markers do not show which way the person faces. Forward is taken to be {forward}.")
    elif not np.array_equal(markers.facing, FORWARD):
        markers.doubts.append(f"the person does not face along {forward}, which is taken to be forward.")
    else:
        markers.facts.append(f"The person is upright, and faces forward, along {forward}.")
        markers.summary += "; the axes are right"


def propose(dialogue: Dialogue, device: Device, seen: Seen) -> bool:
    """Whether the options were changed, so that another try is due. Sides can be judged only in the right axes."""
    is_turned = _propose_axes(dialogue, device, seen)
    return _propose_belts(dialogue, device, seen) or is_turned or _propose_swap(dialogue, device, seen)


def _propose_axes(dialogue: Dialogue, device: Device, seen: Seen) -> bool:
    markers = seen.get("markers")
    if markers is None or markers.up is None or "forward" not in device.kind.fields:
        return False
    is_upright = np.array_equal(markers.up, UP)
    if is_upright and (markers.facing is None or np.array_equal(markers.facing, FORWARD)):
        return False
    if not is_upright and "up" not in device.kind.fields:
        return False
    forward, up = device.value("forward"), device.value("up")
    if is_upright and markers.facing is not None and markers.facing @ FORWARD:  # turned round, whichever axis is up
        proposal = {"forward": read_axis(forward[1:] if forward.startswith("-") else f"-{forward}")}
    else:
        proposal = axes_shown(forward, up or _ask_up(dialogue, device), markers.up, markers.facing)
        if is_upright:
            del proposal["up"]
    words = " and ".join(f"{key} is {axis}" for key, axis in proposal.items())
    if markers.facing is not None:
        dialogue.say(f"If the person faced the way that people walk, {words}.")
    else:
        dialogue.say(f"It seems that up is {proposal['up']}. Forward did not show, and would be {proposal['forward']}.")
    if is_taken := dialogue.confirm("Take that, and try again", True):
        device.values |= proposal
    return is_taken


def axes_shown(forward: str, up: str, person_up: Row, facing: Row | None) -> dict[str, str]:
    """In the device's axes, from the person's in the engine's as `forward` and `up` gave them."""
    to_device = rotation(forward, up)
    if facing is None:
        facing = FORWARD if not person_up @ FORWARD else UP
    return {"up": name_of(to_device @ person_up), "forward": name_of(to_device @ facing)}


def _ask_up(dialogue: Dialogue, device: Device) -> str:
    """The adapter took it from the device, and the samples no longer show it."""

    def read(text: str) -> str:
        if (axis := read_axis(text))[-1] == device.value("forward")[-1]:
            raise FootfallError(f"{axis} cannot be up, as the try took it for a level axis.")
        return axis

    return dialogue.ask("Which axis is up in the cameras' own program", read, device.kind.traits.usual_up)


def _propose_belts(dialogue: Dialogue, device: Device, seen: Seen) -> bool:
    """It is asked once, of plates that no file has named."""
    has_two = "force" in seen and len(plates_among(seen["force"].channels)) == 2
    if not has_two or "plate" not in device.kind.fields or "plate" in device.values or device.value("plates"):
        return False
    is_split = dialogue.confirm("Are the two plates the left and right belts of a treadmill", False)
    device.values["plate"] = BELTS if is_split else None
    if is_split:
        dialogue.say("The first is taken for the left. The next try checks that.")
    return is_split


def _propose_swap(dialogue: Dialogue, device: Device, seen: Seen) -> bool:
    if not ("force" in seen and seen["force"].are_sides_swapped and (names := device.value("plate"))):
        return False
    facing = seen["markers"].facing if "markers" in seen else None
    if not (is_sure := facing is not None and np.array_equal(facing, FORWARD)):
        dialogue.say("Either the names are the wrong way round, or forward is. Leaning to the left shows which.")
    if is_taken := dialogue.confirm("Swap the plates' names, and try again", is_sure):
        device.values["plate"] = [{"left": "right", "right": "left"}.get(name, name) for name in names]
    return is_taken
