"""A simulated person on a force plate, with known true values."""
