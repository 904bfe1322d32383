"""Timed columns from a file or from memory, which may be too long to hold."""
