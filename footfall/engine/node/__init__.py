"""The node contract: types, state, kernels and their outputs."""
