"""The live loop, its control server and client, and its child processes."""
