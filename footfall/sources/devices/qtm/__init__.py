"""Qualisys Track Manager."""
