"""Nodes that bring several sensors together."""

NODE_TYPES = {"best": "best:Best", "cross_check": "cross_check:CrossCheck"}
