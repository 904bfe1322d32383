"""Words a lab as a graph file, and the command that runs it."""

import io
import os
import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.scalarstring import DoubleQuotedScalarString, SingleQuotedScalarString

from footfall.cli.adapters.from_graph import LOADS_CODE
from footfall.cli.setup.dialogue import one_line
from footfall.cli.setup.lab import Device, Lab, inputs
from footfall.engine.errors import as_argument
from footfall.engine.graph.loader import declared_settings, load_graph
from footfall.engine.graph.yaml_document import setting_value


def graph_text(lab: Lab, path: Path) -> str:
    folder, graph = path.resolve().parent, lab.graph
    inner = {name: setting.model_dump(exclude_unset=True) for name, setting in declared_settings(graph).items()}
    own: dict[str, Any] = {}
    adapters = [line for device in lab.devices for line in _adapter_lines(device, folder, own)]
    if "belt_speed_m_s" in inner:
        own["belt_speed_m_s"] = inner["belt_speed_m_s"] | {"default": lab.belt_speed_m_s}
    settings = own | {name: setting for name, setting in inner.items() if name not in own}
    lines = [
        *([] if lab.is_finished else ["# UNFINISHED: give this file to `footfall setup` to go on."]),
        "# Written by `footfall setup`, and yours to edit. In this file's folder, start it with:",
        f"#   {one_line(run_command(lab, Path(path.name)))}",
        f"description: {as_yaml(_description(lab))}",
        *([] if "measure" in inner else ["include: [feedback] # its settings, such as measure and target"]),
        "",
        "# `footfall run` starts and stops these. The keys are the options of `footfall adapter DEVICE`.",
        "adapters:",
        *adapters,
        "",
        "# These can be given to `footfall run`, or changed on the display. What is a person's own, such as mass_kg,",
        "# belongs to their visit: a default here would be taken for everyone.",
        "settings:",
        *(f"  {name}: {as_yaml(setting)}" for name, setting in settings.items()),
        "",
        "nodes:",
        "  gait:",
        f"    graph: {graph} # the narrowest bundled graph that takes these devices",
        "    publish: true",
        *(f"    {name}: ${name}" for name in inner),
        *_passed_through(lab),
    ]
    return "\n".join(lines) + "\n"


def libraries_of(lab: Lab) -> dict[str, str]:
    """The settings that a graph file may not give, as they load code."""
    return {
        f"{device.name}_{key}": device.values[key]
        for device in lab.devices
        for key in LOADS_CODE
        if device.values.get(key)
    }


def run_command(lab: Lab, path: Path) -> str:
    words = ["footfall", "run", f".{os.sep}{path}" if str(path).startswith("-") else str(path)]
    for name, library in libraries_of(lab).items():
        value = library if setting_value(library) == library else "'{}'".format(library.replace("'", "''"))
        words += ["--set", f"{name}={value}"]
    return " ".join(map(as_argument, words))


def as_yaml(value: Any) -> str:
    """On one line, and such that text is read back as that text."""
    writer, text = YAML(), io.StringIO()
    writer.default_flow_style, writer.width = True, 2**30
    writer.representer.add_representer(
        type(None), lambda own, _: own.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    writer.dump({"a": _quoted_if_need_be(value)}, text)
    return text.getvalue().strip().removeprefix("{a: ").removesuffix("}")


def _quoted_if_need_be(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _quoted_if_need_be(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_quoted_if_need_be(each) for each in value]
    if not isinstance(value, str) or (re.fullmatch(r"[-$]?\w[\w./-]*", value) and setting_value(value) == value):
        return value
    has_backslashes = "\\" in value and value.isprintable()  # between double quotes each would have to be doubled
    return SingleQuotedScalarString(value) if has_backslashes else DoubleQuotedScalarString(value)


def _description(lab: Lab) -> str:
    floor = " Overground." if lab.belt_speed_m_s == 0 else ""
    return f"Our lab, with {', '.join(device.name for device in lab.devices)}.{floor}"


def _adapter_lines(device: Device, folder: Path, settings: dict[str, Any]) -> list[str]:
    """Adds to `settings` those that the lines name."""
    lines = [f"  # {one_line(text)}" for text in (device.kind.summary, *device.notes)]
    lines += [f"  {device.name}:", f"    device: {device.kind.name}"]
    for key, field in device.kind.fields.items():
        value, name, comment = device.value(key), f"{device.name}_{key}", field.help
        if key == "only":
            value, comment = device.topics, f"The topics to take, of {', '.join(device.kind.traits.topics)}."
        if isinstance(value, Path):
            value = value.relative_to(folder).as_posix() if value.is_relative_to(folder) else str(value)
        if value and key in LOADS_CODE:
            settings[name] = {"default": None, "help": f"{field.help} It is code, so a file cannot give it."}
            value = f"${name}"
        elif any(str(each).startswith("$") for each in (value if isinstance(value, list) else [value])):
            # Anywhere but in a default, it would be read as a setting's name.
            settings[name], value = {"default": value, "help": field.help}, f"${name}"
        lines.append(f"    {key}: {as_yaml(value)} # {one_line(comment)}")
    return lines


def _passed_through(lab: Lab) -> list[str]:
    """Inputs that the graph has no use for are published as they come, so that they can be watched and recorded."""
    taken = load_graph(lab.graph).sources
    if not (spare := [topic for topic in lab.topics if topic not in taken]):
        return []
    return [
        "",
        "# That graph does not use these. They are recorded, and published as they come.",
        "sources:",
        *(
            f"  {topic}: {as_yaml(inputs()[topic].model_dump(exclude_unset=True, exclude_defaults=True))}"
            for topic in spare
        ),
        "publish:",
        *(f"  {topic}: {topic}" for topic in spare),
    ]
