"""Where samples come from: devices, files and the simulated walker."""
