"""Graphs, nodes, clocks, the runtime and transport. It knows nothing of gait."""
