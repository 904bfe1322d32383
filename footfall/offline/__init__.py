"""Runs a graph over files, at full speed and on their own time."""
