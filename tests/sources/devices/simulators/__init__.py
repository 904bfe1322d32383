"""Each device's side of its protocol. They share no code with the adapters."""
