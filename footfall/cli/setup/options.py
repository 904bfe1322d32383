"""Asks for a device's options."""

import secrets
from typing import Any

from footfall.cli.setup.answers import as_typed, choices_of, read_value, separator_of
from footfall.cli.setup.catalogue import WORN, Field
from footfall.cli.setup.dialogue import Dialogue, word_among
from footfall.cli.setup.lab import Device, Lab, inputs
from footfall.engine.errors import FootfallError
from footfall.sources.files.names import SENSOR_TOPICS

SKIP = "skip"
# Beside those with no default. The rest seldom differ, or are proposed once a try has shown them.
ASKED_FIRST = ("host", "port", "address", "topic", "library", "plates", "wiring", "channel")


class SkippedError(Exception):
    """The user has no answer to a question that needs one."""


def ask_first_options(dialogue: Dialogue, lab: Lab, device: Device) -> None:
    fields = device.kind.fields
    if device.kind.traits.group == WORN and "topic" in fields:
        device.values["topic"] = next((topic for topic in SENSOR_TOPICS if topic not in lab.topics), SENSOR_TOPICS[0])
    if "secret" in fields:  # it listens, so each needs a port of its own
        ports = [other.value("port") for other in lab.devices if other.kind is device.kind]
        device.values["port"] = max(ports) + 1 if any(ports) else device.value("port")
    for field in fields.values():
        # A device that has names for its plates describes them itself.
        is_needless = field.key == "plates" and ("plate" in fields or device.value("topic") not in (None, "force"))
        if field.is_required or (field.key in ASKED_FIRST and not is_needless):
            ask_option(dialogue, device, field)
    if "secret" in fields and dialogue.confirm("Keep one URL for every visit? Its secret then goes in the file", True):
        from footfall.sources.devices.phone import SECRET_LENGTH, SECRET_LETTERS

        device.values["secret"] = "".join(secrets.choice(SECRET_LETTERS) for _ in range(SECRET_LENGTH))


def change_options(dialogue: Dialogue, device: Device) -> None:
    fields = device.kind.fields
    width = max(map(len, fields))
    for key, field in fields.items():
        dialogue.say(f"{key:{width}}  [{as_typed(field, device.value(key))}]  {field.help}", 2)

    def read_key(text: str) -> str:
        return text and word_among(text.lstrip("-").replace("-", "_"), fields)  # as an adapter's message spells it

    while key := dialogue.ask("Which to change (Enter for no more)", read_key):
        ask_option(dialogue, device, fields[key])


def ask_option(dialogue: Dialogue, device: Device, field: Field) -> None:
    topics = (SENSOR_TOPICS if device.kind.traits.group == WORN else list(inputs())) if field.key == "topic" else ()
    choices = device.kind.traits.topics if field.key == "only" else topics or choices_of(field)

    def read(text: str) -> Any:
        if field.is_required and text.lower() == SKIP:
            raise SkippedError
        if field.is_required and not text:
            raise FootfallError(f"it needs an answer. To go on without this device, type {SKIP}.")
        value = word_among(text, topics) if topics else read_value(field, text)
        if field.key == "only" and value:
            return list(dict.fromkeys(word_among(word, choices) for word in " ".join(value).split()))
        return value

    hints = [f"Put '{separator_of(field)}' between them."] if field.is_list else []
    if unnamed := [each for each in choices if each not in field.help]:
        hints.append(f"{'One of' if len(unnamed) == len(choices) else 'Or'}: {', '.join(unnamed)}.")
    dialogue.say(" ".join([field.help, *hints]))
    device.values[field.key] = dialogue.ask(f"  {field.key}", read, as_typed(field, device.value(field.key)))
