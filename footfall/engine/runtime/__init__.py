"""Runs a checked graph: inputs, merging, scheduling, and changes of settings."""
