"""The wire format, sockets, encryption and requests."""
