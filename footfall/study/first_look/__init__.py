"""What a few seconds of a device's samples show: rates, markers, axes, a weight."""
