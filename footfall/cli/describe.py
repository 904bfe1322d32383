"""The commands that describe graphs and node types."""

import inspect
import json
from typing import TYPE_CHECKING, Annotated, Any

from rich.console import Console
from rich.table import Table
from rich.text import Text
from typer import Argument, Option

from footfall.cli.adapters.from_graph import arguments_of
from footfall.cli.common.options import GRAPH_HELP, NodeFiles, Settings, import_nodes, open_graph
from footfall.engine.errors import FootfallError, printable

if TYPE_CHECKING:
    from footfall.engine.node.contract import Node

_BOUNDS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}


def check(
    graph: Annotated[str | None, Argument(metavar="GRAPH", help=GRAPH_HELP, show_default=False)] = None,
    settings: Settings = None,
    schema: Annotated[bool, Option("--schema", help="Print the JSON Schema of graph files instead.")] = False,
    nodes: NodeFiles = None,
) -> None:
    """Check a graph without running it, and list its topics."""
    if schema:
        from footfall.engine.graph.json_schema import graph_json_schema

        import_nodes(nodes)
        print(json.dumps(graph_json_schema(), indent=2))
        return
    if graph is None:
        raise FootfallError("name a graph to check, or ask for --schema.")
    from footfall.engine.graph.any_sender import check_for_any_sender
    from footfall.engine.notices import NOTICE_FIELDS, NOTICE_TOPIC

    loaded = open_graph(graph, settings, nodes)
    check_for_any_sender(loaded)
    adapters = {adapter.name: " ".join(arguments_of(adapter)) for adapter in loaded.adapters}
    print(printable(f"{graph} is valid. {loaded.description}".strip()))
    _print_section("Settings", {name: setting.help for name, setting in loaded.settings.items()})
    inputs = {
        topic: ", ".join(
            [*source.channels, *(f"[{name}]" for name in (*source.optional_channels, source.matching) if name)]
        )
        for topic, source in loaded.sources.items()
    }
    _print_section("Inputs", inputs)
    _print_section("Adapters", adapters)
    topics = {topic: ", ".join(each.channels) for topic, each in loaded.topic_schemas().items()}
    _print_section("Topics", topics | ({NOTICE_TOPIC: ", ".join(NOTICE_FIELDS)} if loaded.publishes_notices else {}))


def nodes(
    name: Annotated[str | None, Argument(metavar="TYPE", help="Describe this type in full.")] = None,
    node_files: NodeFiles = None,
) -> None:
    """List the node types, or describe one."""
    from footfall.engine.node import registry

    import_nodes(node_files)
    if name is None:
        docs = {each: inspect.cleandoc(registry.find(each).__doc__ or "") for each in registry.names()}
        _print_section("Node types", {each: doc.partition("\n")[0] for each, doc in docs.items()})
        return
    node_type = registry.find(name)
    paragraphs = inspect.cleandoc(node_type.__doc__ or name).split("\n\n")
    Console().print(Text("\n\n".join(paragraph.replace("\n", " ") for paragraph in paragraphs)))
    _print_section("Ports", {"inputs": describe_inputs(node_type), "outputs": ", ".join(node_type.outputs)})
    fields = node_type.model_fields.items()
    _print_section("Parameters", {key: f"{each.description or ''} ({parameter_facts(each)})" for key, each in fields})


def describe_inputs(node_type: type["Node"]) -> str:
    return ", ".join(f"[{port}]" if port in node_type.optional_inputs else port for port in node_type.inputs)


def parameter_facts(field: Any) -> str:
    facts = ["required" if field.is_required() else f"default {json.dumps(field.default, default=str)}"]
    facts += [
        f"{sign} {getattr(each, key):g}"
        for each in field.metadata
        for key, sign in _BOUNDS.items()
        if hasattr(each, key)
    ]
    return ", ".join(facts)


def _print_section(title: str, rows: dict[str, str]) -> None:
    table = Table.grid(padding=(0, 2), pad_edge=True)
    table.add_column(style="bold", no_wrap=True)
    for name, text in rows.items():
        table.add_row(Text(printable(name)), Text(printable(text)))
    if rows:
        Console().print(f"\n{title}", table, sep="\n")
