"""Two feet from a plate under each."""
