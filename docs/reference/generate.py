"""Writes the reference of node types and of fields from the code: python docs/reference/generate.py"""

import inspect
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from footfall.cli.describe import describe_inputs, parameter_facts
from footfall.engine.graph.bundled import bundled_graphs
from footfall.engine.graph.loader import load_graph
from footfall.engine.measures import measure_of
from footfall.engine.node import registry
from footfall.node import Node, Schema

NOTE = "<!-- Written by generate.py from the code. Do not edit. -->"


def node_types() -> str:
    by_folder: dict[str, dict[str, type[Node]]] = defaultdict(dict)
    for name in registry.bundled_names():
        node_type = registry.find(name, in_bundled_graph=True)
        by_folder[node_type.__module__.split(".")[2]][name] = node_type
    folders = sorted(by_folder)
    contents = [
        (
            import_module(f"footfall.nodes.{folder}").__doc__ or "",
            ", ".join(f"[`{name}`](#{name})" for name in by_folder[folder]),
        )
        for folder in folders
    ]
    return _page(
        "# Node types",
        "`footfall nodes TYPE` prints the same. An input in brackets is optional.\n"
        "You can also [write your own](../guides/nodes.md).",
        _table(("Subject", "Types"), contents),
        *(_node_type(name, node_type) for folder in folders for name, node_type in by_folder[folder].items()),
    )


def _node_type(name: str, node_type: type[Node]) -> str:
    ports = f"Inputs: `{describe_inputs(node_type)}`. Outputs: `{', '.join(node_type.outputs)}`."
    rows = [
        (f"`{key}`", field.description or "", parameter_facts(field)) for key, field in node_type.model_fields.items()
    ]
    parameters = [_table(("Parameter", "Meaning", "Values"), rows)] if rows else []
    return "\n\n".join([f"## {name}", inspect.cleandoc(node_type.__doc__ or ""), ports, *parameters])


def fields() -> str:
    graphs_of: dict[str, list[str]] = defaultdict(list)
    schemas: dict[str, Schema] = {}
    for graph in sorted(bundled_graphs(), key=lambda name: (name.startswith(("feedback", "lab")), name)):
        for topic, schema in load_graph(graph).topic_schemas().items():
            if "/" not in topic:
                graphs_of[topic].append(graph)
                if len(schema.channels) > len(schemas.setdefault(topic, schema).channels):
                    schemas[topic] = schema
    return _page(
        "# Fields",
        "The bundled graphs' fields, beside `t` and `known_at`. [Topics](topics.md) says when each is given,\n"
        "and defines the flags. `source` is in `lab` only, which also has each sensor's own topics under a prefix.",
        *(_topic(topic, schemas[topic], graphs_of[topic]) for topic in sorted(schemas)),
    )


def _topic(topic: str, schema: Schema, graphs: Sequence[str]) -> str:
    rows = {}
    for name in schema.channels:
        measure, general_name = measure_of(name, schema.measures), re.sub(r"_\d+_", "_N_", name)
        words = f" One of {', '.join(f'`{word}`' for word in measure.labels)}." if measure.labels else ""
        rows[general_name] = (
            f"`{general_name}`",
            re.sub(r" \d+$", " N", measure.name),
            measure.unit or "",
            (measure.meaning or "See its [node type](node-types.md).") + words,
        )
    table = _table(("Field", "Name", "Unit", "Meaning"), rows.values())
    return f"## {topic}\n\nFrom {', '.join(f'`{graph}`' for graph in graphs)}.\n\n{table}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows))
    return "\n".join([head, "|---" * len(header) + "|", *body])


def _page(*parts: str) -> str:
    return "\n\n".join([NOTE, *parts]) + "\n"


PAGES = {"node-types.md": node_types, "fields.md": fields}

if __name__ == "__main__":
    for page, write in PAGES.items():
        Path(__file__).with_name(page).write_text(write(), "utf-8", newline="\n")
