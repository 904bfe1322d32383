"""Graph files, streams, the node contract, the scheduler and the wire format. Knows nothing of gait."""
