"""What the notices of several subjects have in common."""

from footfall.node import Notice

LINGER_S = 10.0  # how long a notice stands after its cause was last seen, where nothing shows that it has gone

# For the walker.
SENSOR_FAULT = "A sensor is not working properly"
MARKER_FAULT = "A marker needs attention"
NO_STEPS = "Your steps are not being recognised"
SIDES_IN_DOUBT = "Left and right may be mixed up"

SET_IT, MEND_READINGS = range(2)
BELT_ADVICE = ("Correct `belt_speed_m_s`.", "Check the speed that the treadmill sends.")


def wrong_belt_speed(evidence: str, *more_advice: str) -> Notice:
    """Its first figure is the given speed. Its word is SET_IT, MEND_READINGS or one of `more_advice`."""
    return Notice(
        f"the belt's speed is given as {{0:.2f}} m/s, but {evidence}, so lengths and speeds are flagged. {{word}}",
        words=(*BELT_ADVICE, *more_advice),
        brief="The belt's speed is set wrongly",
        setting="belt_speed_m_s",
    )
