"""Nodes for any sampled signal."""
