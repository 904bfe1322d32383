"""Where results go: ZeroMQ, the terminal and tables."""
