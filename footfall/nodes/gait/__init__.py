"""Nodes that turn foot events into measures, whatever sensor found them."""

NODE_TYPES = {
    "expect_steps": "no_steps:ExpectSteps",
    "passes": "passes:Passes",
    "steps": "steps:Steps",
    "strides": "strides:Strides",
    "symmetry": "symmetry:LeftRight",
}
