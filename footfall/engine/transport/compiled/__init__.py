"""The way in and out in kernels. It gives what the plain way in `wire.py` gives, but sooner."""
