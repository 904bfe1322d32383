"""What the nodes of several subjects share."""
