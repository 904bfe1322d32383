"""Takes one device from its answers, through any number of tries, to being kept or dropped."""

import re

from footfall.cli.setup.answers import as_typed
from footfall.cli.setup.catalogue import WORN, kinds
from footfall.cli.setup.connection import connected
from footfall.cli.setup.dialogue import Dialogue, word_among
from footfall.cli.setup.lab import Device, Lab, inputs
from footfall.cli.setup.options import change_options
from footfall.cli.setup.proposals import BELTS, Seen, judge_axes, propose
from footfall.engine.errors import FootfallError
from footfall.sources.devices.axes import rotation
from footfall.study.first_look.force import plates_among
from footfall.study.first_look.look import look_at

TRY, CHANGE, KEEP, DROP = "try", "change", "keep", "drop"
_CONNECTION = ("stream", "host", "port", "address")


def settle(dialogue: Dialogue, lab: Lab, device: Device, seconds: float) -> bool:
    """Whether it is kept. Nothing is connected to until the user says so."""
    seen: Seen = {}
    default = TRY
    dialogue.say(device.kind.traits.to_prepare)
    while (choice := dialogue.choose(_choices(device, seen), default)) != DROP:
        if choice == CHANGE:
            before = dict(device.values)
            change_options(dialogue, device)
            seen, default = (seen, default) if device.values == before else ({}, TRY)
        elif not _may_go_on(dialogue, lab, device, choice):
            default = CHANGE
        elif choice == KEEP:
            _keep(dialogue, device, seen)
            return True
        else:
            seen = _try(dialogue, device, seconds)
            while propose(dialogue, device, seen):
                seen = _try(dialogue, device, seconds)
            default = KEEP if seen and not any(each.doubts for each in seen.values()) else TRY
    return False


def _choices(device: Device, seen: Seen) -> dict[str, str]:
    if seen:
        return {KEEP: "use it so", TRY: "try again", CHANGE: "see and change its options", DROP: "leave it out"}
    fields = device.kind.fields
    target = ", ".join(f"{key} {as_typed(fields[key], device.value(key))}" for key in _CONNECTION if key in fields)
    action = f"connect now ({target})" if target else "connect now"
    if _lacks_address(device):
        action = "list the Bluetooth devices nearby"
    return {TRY: action, CHANGE: "see and change its options", KEEP: "use it untried", DROP: "leave it out"}


def _lacks_address(device: Device) -> bool:
    return "address" in device.kind.fields and device.value("address") is None


def _may_go_on(dialogue: Dialogue, lab: Lab, device: Device, choice: str) -> bool:
    try:
        device.arguments()
        if device.value("up"):
            rotation(device.value("forward"), device.value("up"))
        if choice == KEEP and _lacks_address(device):
            raise FootfallError("it needs an address, or a run would not know which device to read.")
        for other in lab.devices if device.kind.traits.group == WORN else ():
            if other.kind is device.kind and all(other.value(key) == device.value(key) for key in _CONNECTION):
                raise FootfallError(f"'{other.name}' has that port or address. Each sensor needs its own.")
    except FootfallError as error:
        dialogue.say(f"That will not do: {error}", 2)
        return False
    bertec = kinds()["bertec"]
    ports = {bertec.fields["port"].default, *(other.value("port") for other in lab.devices if other.kind is bertec)}
    if device.kind is not bertec and device.kind.traits.group != WORN and device.value("port") in ports:
        dialogue.say(
            f"Port {device.value('port')} is a Bertec treadmill's. What this adapter sends could MOVE ITS BELTS."
        )
        return dialogue.confirm("Are you sure that no treadmill is at that host and port", False)
    return True


def _try(dialogue: Dialogue, device: Device, seconds: float) -> Seen:
    topics = device.possible_topics
    if device.value("plates"):
        dialogue.pause("The plates are zeroed as the adapter starts, so they must be EMPTY now.")
    patience_s = device.kind.traits.patience_s
    dialogue.say(f"Waiting up to {patience_s:g} s for samples.")
    with connected(device.arguments(), lambda line: dialogue.say(f"| {line}", 2)) as connection:
        streams = {}
        if connection.wait_for_samples(patience_s):
            if request := _request(device):
                dialogue.pause(request)
            dialogue.say(f"Listening for {seconds:g} s.")
            streams = connection.listen(seconds)
    if not streams:
        dialogue.say("Choose change, and give its address." if _lacks_address(device) else "No samples came.")
        return {}
    until_s = connection.listened_until_s
    seen = {topic: look_at(topic, streams[topic], inputs()[topic], until_s) for topic in topics if topic in streams}
    judge_axes(device, seen)
    _report(dialogue, topics, seen)
    return seen


def _request(device: Device) -> str:
    topics = device.possible_topics
    if "markers" in topics:
        where = "on any plates" if "force" in topics else "in view"
        return f"Connected. Have someone in markers stand still {where}, facing the way that people walk."
    if "force" in topics:
        return "Connected. Have someone stand still on the plates, facing the way that people walk."
    if device.kind.traits.group == WORN and topics != ["heart_rate"]:
        return "Connected. Have its wearer stand still."
    return ""


def _report(dialogue: Dialogue, topics: list[str], seen: Seen) -> None:
    dialogue.say()
    for topic in topics:
        dialogue.say(f"{topic}: {seen[topic].summary if topic in seen else 'none came, so it will be left out'}", 2)
        if findings := seen.get(topic):
            for line in (*findings.facts, *(f"WARNING: {doubt}" for doubt in findings.doubts)):
                dialogue.say(line, 4)
    dialogue.say()


def _keep(dialogue: Dialogue, device: Device, seen: Seen) -> None:
    if not seen:
        device.topics, device.notes = _ask_topics(dialogue, device.possible_topics), ["Not tried."]
        return
    device.topics = list(seen)
    device.notes = [
        f"Tried, {topic}: {each.summary}." + " It was kept in spite of a warning." * bool(each.doubts)
        for topic, each in seen.items()
    ]
    device.may_be_two_belts = "force" in seen and {*BELTS} <= {*plates_among(seen["force"].channels)}


def _ask_topics(dialogue: Dialogue, possible: list[str]) -> list[str]:
    def read(text: str) -> list[str]:
        named = [word_among(word, possible) for word in re.findall(r"[^\s,]+", text) or [""]]
        return [topic for topic in possible if topic in named]

    return dialogue.ask("Which of these does it give", read, ", ".join(possible)) if len(possible) > 1 else possible
