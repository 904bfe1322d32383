"""Reads a YAML file that a parameter names. Its text is kept with the graph, and so in recordings."""

from footfall.engine.graph.yaml_document import Document, validate

__all__ = ["Document", "validate"]
