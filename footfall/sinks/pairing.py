"""What the display's agreement and `footfall compare` both pair events by."""

PAIRED_WITHIN_S = 0.25
KINDS = ("kind", "point", "calibration")  # words that make records of one topic different things
