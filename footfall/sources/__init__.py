"""Where samples come from: ZeroMQ, files and the simulated walker."""
