"""Sample counters, times of arrival, and the mapping of each sender's clock onto one timeline."""
