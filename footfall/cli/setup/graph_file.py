"""Writes a lab's graph file once it has been checked, and reads the devices back from one."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from footfall.cli.adapters.from_graph import LOADS_CODE, arguments_of
from footfall.cli.setup.catalogue import kinds
from footfall.cli.setup.graph_text import graph_text, libraries_of
from footfall.cli.setup.lab import Device, Lab, inputs
from footfall.engine.errors import FootfallError
from footfall.engine.graph.any_sender import check_for_any_sender
from footfall.engine.graph.loader import load_graph
from footfall.engine.text_files import naming
from footfall.sinks.staged_files import staging_folder
from footfall.study.saving import check_target, write_whole


def check_writable(path: Path) -> None:
    with naming(f"cannot write {path}"):
        check_target(path, may_replace=True)
        with staging_folder(path.parent):
            pass


def write_graph(lab: Lab, path: Path) -> None:
    """A draft is loaded as `footfall check` does, so that no file is replaced by one that cannot run."""
    text = graph_text(lab, path)
    with naming("cannot write a draft"), TemporaryDirectory() as scratch:
        (draft := Path(scratch, "draft.yaml")).write_text(text, "utf-8")
        graph = load_graph(draft, libraries_of(lab))
    check_for_any_sender(graph)
    for adapter in graph.adapters:
        arguments_of(adapter)
    write_whole(path, text)


def devices_in(path: Path) -> list[Device]:
    """The inputs that a graph file starts. A library is never taken from it."""
    lab = Lab()
    for adapter in load_graph(path).adapters:
        if kind := kinds().get(arguments_of(adapter)[0]):
            values = {key: value for key, value in adapter.values().items() if value is not None}
            device = Device(kind, lab.name_for(kind), notes=["Taken over from an earlier file, and not tried again."])
            for key in values.keys() & kind.fields.keys() - {*LOADS_CODE, "only"}:
                field, value = kind.fields[key], values[key]
                value = [value] if field.is_list and not isinstance(value, list) else value
                device.values[key] = adapter.folder / str(value) if field.type is Path else value
            only = values.get("only", device.possible_topics)
            device.topics = [topic for topic in device.possible_topics if topic in only]
            if unknown := [topic for topic in device.topics if topic not in inputs()]:
                raise FootfallError(f"no bundled graph takes the topic '{unknown[0]}'.")
            lab.devices += [device] if device.topics else []
    return lab.devices


def unused_name(path: Path) -> Path:
    """The path itself, or the first beside it that nothing has."""
    number, free = 1, path
    while os.path.lexists(free):
        free = path.with_stem(f"{path.stem}-{(number := number + 1)}")
    return free
