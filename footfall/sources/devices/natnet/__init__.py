"""OptiTrack markers and force plates, from Motive over NatNet 3 and 4."""
