"""Nodes that read force plates."""
