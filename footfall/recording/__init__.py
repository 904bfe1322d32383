"""The MCAP file of all that an engine was given and said: writing, reading and replaying it."""
