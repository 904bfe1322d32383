"""Holds the cases to the source, so that no message can advise an option that was never tried."""

import re
from importlib import import_module
from pathlib import Path

import pytest
import typer

from footfall.cli.main import app
from tests.advice.messages import FLAG, all_messages, messages_in, messages_with
from tests.advice.support import CASES

for module in Path(__file__).parent.glob("test_*.py"):
    if module.name != Path(__file__).name:
        import_module(f"{__package__}.{module.stem}")

# These name an option and advise none: they quote what was given, or are the help of the option itself.
NO_ADVICE = (
    "--read …=…",
    "--set ",
    "--read ",
    "--read …:",
    "--read ((?:",
    "no markers are labelled for that subject",
    "The files of one trial, or a recording. TOPIC=FILE names the input.",
    "How to read the files, such as",
    "Its --read. Repeatable.",
    "a saved result is finished",
    "are for the test of the computer",
)

READ_FILES = ("inspect", "analyze", "replay", "calibrate", "export", "bench", "compare", "report", "batch")
RUN_FILES = tuple(each for each in READ_FILES if each not in ("inspect", "replay"))
CONNECT = ("run", "set", "watch", "display", "replay", "bench")
# The commands that print a file's messages, by the start of its name. Any other under cli/ is its own command's.
PRINTED_BY = {
    "api/subscription": ("run",),
    "cli/adapters/commands": ("adapter",),
    "cli/adapters/running": ("adapter qtm",),
    "cli/adapters/from_graph": ("run", "check"),
    "cli/adapters/outputs": ("adapter lsl-out",),
    "cli/common/options": READ_FILES,
    "cli/describe": ("check",),
    "cli/keys": CONNECT,
    "engine/graph/": ("run",),
    "engine/transport/sockets": ("run", "bench"),
    "engine/transport/": CONNECT,
    "live/control_client": ("set",),
    "nodes/": RUN_FILES,
    "offline/": RUN_FILES,
    "recording/replay": ("replay",),
    "recording/rerun": ("analyze", "export", "compare", "report", "batch", "progress"),
    "recording/visits": ("run", "demo"),
    "sinks/": ("analyze",),
    "sources/devices/axes": tuple(f"adapter {name}" for name in ("optotrak", "optotrak-api", "qtm", "gaitway", "lsl")),
    "sources/devices/bluetooth/dot": ("adapter dot",),
    "sources/devices/bluetooth/": ("adapter heart-rate", "adapter ftms", "adapter dot"),
    "sources/devices/lsl": ("adapter lsl",),
    "sources/devices/natnet/": ("adapter natnet",),
    "sources/devices/nidaq": ("adapter nidaq",),
    "sources/devices/oapi": ("adapter optotrak-api",),
    "sources/devices/rtc3d": ("adapter optotrak",),
    "sources/devices/vicon": ("adapter vicon",),
    **{f"sources/devices/{name}": (f"adapter {name}",) for name in ("gaitway", "phone", "qtm", "xsens")},
    "sources/files/": READ_FILES,
    "study/comparison/": ("compare",),
    "study/measures": ("batch",),
    "study/saving": ("batch", "bench", "compare", "progress", "report"),
    **{f"study/{name}/": (name,) for name in ("batch", "bench", "export", "progress", "report")},
}


def needs_a_case(message):
    is_of_files = message.file.startswith(("sources/files/", "offline/"))
    gives_a_value = re.search(r"--(read|set) '?[\w…]+=|TOPIC=", message.text)
    is_advice = not any(message.text == each or (len(each) > 9 and each in message.text) for each in NO_ADVICE)
    return is_advice and bool(is_of_files or gives_a_value or message.has_remedy)


def flags_of(command):
    """Of a group of commands, those that any has."""
    found = typer.main.get_command(app)
    for word in command.split():
        found = found.commands[word]
    options = [option for each in getattr(found, "commands", {"": found}).values() for option in each.params]
    return {"--help", *(flag for each in options for flag in (*each.opts, *each.secondary_opts))}


def flags_by_command(message):
    """A flag within `footfall NAME ...` is that command's, and any other is of those that print the message."""
    text = message.text
    for span, name in re.findall(r"(`(?:footfall )?([a-z]+) [^`]*`)", text):
        text = text.replace(span, "")
        yield name, set(FLAG.findall(span))
    own = (Path(message.file).stem,) if re.fullmatch(r"cli/\w+\.py", message.file) else None
    commands = next((names for start, names in PRINTED_BY.items() if message.file.startswith(start)), own)
    assert commands, f"Say in PRINTED_BY which commands print {message}"
    yield from ((name, set(FLAG.findall(text))) for name in commands)


@pytest.mark.slow
def test_every_message_that_advises_an_option_has_a_case():
    lacking = [each for each in all_messages() if needs_a_case(each) and not any(w in each.text for w in CASES)]
    assert not lacking, "Add a case, as tests/advice/support.py shows, for:\n" + "\n".join(map(str, lacking))


def test_every_case_is_of_one_message():
    found = {words: {each.text for each in messages_with(words)} for words in CASES}
    assert {words: texts for words, texts in found.items() if len(texts) != 1} == {}


@pytest.mark.slow
def test_a_command_has_every_flag_that_it_names():
    named = [(each, *pair) for each in all_messages() if FLAG.search(each.text) for pair in flags_by_command(each)]
    known = {command: flags_of(command) for command in {command for _, command, _ in named}}
    lacking = [
        f"{command} has no {flags - known[command]}: {each}" for each, command, flags in named if flags - known[command]
    ]
    assert not lacking, "\n".join(lacking)


def test_advice_is_found_however_it_is_written():
    source = '''
def read():
    """Takes --read rate_hz."""
    fail(f"{name}: give --read "
         f"rate_hz={rate}.")
    warn("Say which, as TOPIC=FILE.", "force_unit sets it.", "no option here")
    Notice("too heavy", setting="mass_kg")
'''
    found = [each.text for each in messages_in(source, "sources/files/new.py") if needs_a_case(each)]
    assert sorted(found) == [
        "Say which, as TOPIC=FILE.",
        "force_unit sets it.",
        "too heavy",
        "…: give --read rate_hz=….",
    ]
