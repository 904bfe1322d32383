"""The order of the questions, from the file's name to the command that runs it."""

import os
import re
from pathlib import Path

from typer import Exit

from footfall.cli.adapters.from_graph import LOADS_CODE
from footfall.cli.setup.answers import read_path, read_speed_m_s
from footfall.cli.setup.catalogue import Kind, kinds
from footfall.cli.setup.dialogue import Dialogue, word_among
from footfall.cli.setup.graph_file import check_writable, devices_in, unused_name, write_graph
from footfall.cli.setup.graph_text import libraries_of, run_command
from footfall.cli.setup.lab import GAIT_TOPICS, Device, Lab
from footfall.cli.setup.options import SkippedError, ask_first_options, ask_option
from footfall.cli.setup.trying import settle
from footfall.engine.errors import USER_MISTAKE, FootfallError
from footfall.engine.graph.loader import declared_settings
from footfall.study.first_look.readings import as_speed

INTERRUPTED = 130  # the exit status, as a shell gives it


def set_up(dialogue: Dialogue, path: Path, seconds: float) -> None:
    lab, path = Lab(), _as_graph_file(path)
    check_writable(path)
    try:
        dialogue.say(
            f"This asks which devices the lab has, tries each, and writes {path}. It connects only to what you name. "
            "Enter takes the answer in [brackets], and Ctrl-C stops."
        )
        path, may_replace = _settle_path(dialogue, path)
        if may_replace:
            _take_over(dialogue, lab, path)
        _ask_devices(dialogue, lab, seconds)
        _ask_floor(dialogue, lab)
        lab.is_finished = True
        path = _write(dialogue, lab, path, may_replace)
    except (EOFError, KeyboardInterrupt) as stop:
        _keep_what_is_finished(
            dialogue, lab, path, "The answers ended early." if type(stop) is EOFError else "Stopped."
        )
        raise Exit(USER_MISTAKE if type(stop) is EOFError else INTERRUPTED) from None
    _say_what_is_next(dialogue, lab, path)


def _as_graph_file(path: Path) -> Path:
    """With no suffix, `run` could take its name for a bundled graph's."""
    return path.with_suffix(".yaml") if not path.suffix and not os.path.isdir(path) else path  # noqa: PTH112


def _settle_path(dialogue: Dialogue, path: Path) -> tuple[Path, bool]:
    """A file to write, and whether it is there and may be replaced."""
    while os.path.lexists(path):
        if dialogue.confirm(f"{path} exists. Replace it, and lose any edits in it", False):
            return path, True
        path = _ask_path(dialogue, path)
    return path, False


def _ask_path(dialogue: Dialogue, path: Path) -> Path:
    def read(text: str) -> Path:
        check_writable(other := _as_graph_file(read_path(text)))
        return other

    return dialogue.ask("Another name", read, str(unused_name(path)))


def _take_over(dialogue: Dialogue, lab: Lab, path: Path) -> None:
    try:
        devices = devices_in(path)
    except FootfallError as error:
        dialogue.say(f"Its devices cannot be taken over: {error}")
        return
    for device in devices:
        if dialogue.confirm(f"Keep its {device.name}, which gives {' and '.join(device.topics)}", True):
            for key in device.kind.fields.keys() & LOADS_CODE:
                ask_option(dialogue, device, device.kind.fields[key])
            _add(dialogue, lab, device)


def _ask_devices(dialogue: Dialogue, lab: Lab, seconds: float) -> None:
    _show_kinds(dialogue)
    question = "Any more devices (Enter for none)" if lab.devices else "Which does the lab have"
    while (chosen := dialogue.ask(question, _read_kinds)) or GAIT_TOPICS.isdisjoint(lab.topics):
        for kind in chosen:
            _ask_device(dialogue, lab, Device(kind, lab.name_for(kind)), seconds)
        dialogue.say()
        if GAIT_TOPICS.isdisjoint(lab.topics):
            dialogue.say("To find steps, the lab needs cameras, force plates or an inertial sensor.")
            question = "Which does the lab have"
        else:
            question = "Any more devices (Enter for none)"


def _show_kinds(dialogue: Dialogue) -> None:
    group = ""
    dialogue.say()
    for number, kind in enumerate(kinds().values(), 1):
        if kind.traits.group != group:
            dialogue.say(group := kind.traits.group)
        dialogue.show(f"  {number:2}  {kind.name:13} {kind.summary}")
    dialogue.say()
    dialogue.say("Give names or numbers, such as: qtm bertec. For two sensors of a kind, name it twice.")


def _read_kinds(text: str) -> list[Kind]:
    numbered = {str(number): kind for number, kind in enumerate(kinds().values(), 1)}
    words = re.findall(r"[^\s,]+", text)
    for word in words:
        if word.isdigit() and word not in numbered:
            raise FootfallError(f"the list goes from 1 to {len(numbered)}, and has no {word}.")
    return [numbered.get(word) or kinds()[word_among(word.replace("_", "-"), kinds())] for word in words]


def _ask_device(dialogue: Dialogue, lab: Lab, device: Device, seconds: float) -> None:
    dialogue.say()
    dialogue.say(f"== {device.name}: {device.kind.summary}")
    try:
        ask_first_options(dialogue, lab, device)
        is_kept = settle(dialogue, lab, device, seconds)
    except SkippedError:
        is_kept = False
    if is_kept:
        _add(dialogue, lab, device)
    else:
        dialogue.say(f"{device.name} is left out.")


def _add(dialogue: Dialogue, lab: Lab, device: Device) -> None:
    """An input takes one sender. The lab is changed only once every question has its answer."""
    losers = []
    for topic in device.topics:
        if other := lab.giver_of(topic):
            rivals = {other.name: device, device.name: other}
            dialogue.say(f"Both {other.name} and {device.name} give {topic}, and only one can be used.")
            choice = dialogue.choose(dict.fromkeys(rivals, f"take {topic} from it"), other.name)
            losers.append((rivals[choice], topic))
    for loser, topic in losers:
        loser.topics.remove(topic)
        if not loser.topics:
            dialogue.say(f"{loser.name} gives nothing else, so it is left out.")
    lab.devices = [each for each in (*lab.devices, device) if each.topics]


def _ask_floor(dialogue: Dialogue, lab: Lab) -> None:
    if "belt_speed_m_s" not in declared_settings(lab.graph):
        return
    dialogue.say()
    if treadmill := lab.giver_of("belt"):
        dialogue.say(f"The belt's speed will come from {treadmill.name}.")
    elif (
        dialogue.ask("Treadmill or overground", lambda text: word_among(text, ("treadmill", "overground")))
        != "treadmill"
    ):
        lab.belt_speed_m_s = 0
    else:
        dialogue.say("No device gives the belt's speed. Give one only if it never changes: a wrong one spoils lengths.")
        lab.belt_speed_m_s = dialogue.ask("Its speed, such as 1.2 m/s or 4 km/h (Enter if it varies)", read_speed_m_s)
        if lab.belt_speed_m_s:
            dialogue.say(f"That is {as_speed(lab.belt_speed_m_s)}.")
        else:
            dialogue.say("Then set the belt's speed on the display at each visit.")


def _write(dialogue: Dialogue, lab: Lab, path: Path, may_replace: bool) -> Path:
    while True:
        if not may_replace:  # it may have appeared meanwhile
            path, _ = _settle_path(dialogue, path)
        try:
            write_graph(lab, path)
        except FootfallError as error:
            dialogue.say(f"It was not written: {error}")
            path, may_replace = _ask_path(dialogue, path), False
        else:
            return path


def _keep_what_is_finished(dialogue: Dialogue, lab: Lab, path: Path, cause: str) -> None:
    """Half a lab never replaces a file."""
    dialogue.say()
    if not lab.devices:
        dialogue.say(f"{cause} No device was finished, and nothing was written.")
        return
    write_graph(lab, path := unused_name(path))
    dialogue.say(f"{cause} What was finished is in {path}: {', '.join(device.name for device in lab.devices)}.")
    dialogue.say("To go on, give that file to `footfall setup`, let it be replaced, and keep its devices.")


def _say_what_is_next(dialogue: Dialogue, lab: Lab, path: Path) -> None:
    dialogue.say()
    dialogue.say(f"Wrote and checked {path}, which uses the graph '{lab.graph}'. Start the lab with:")
    dialogue.show(f"\n    {run_command(lab, path)}\n")
    if libraries_of(lab):
        dialogue.say("A library is code, so a file cannot name it: give that whole command each time.")
    if any(device.value("plates") for device in lab.devices):
        dialogue.say("Keep the plates empty until it says that it is reading force.")
    dialogue.say(
        "It prints the display's address; open that in a browser. Before anyone is given feedback, have someone walk "
        "and stamp with the left foot, and see that it shows on the left."
    )
