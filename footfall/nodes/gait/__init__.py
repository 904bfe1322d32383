"""Nodes that turn foot events into measures, whatever sensor found them."""
