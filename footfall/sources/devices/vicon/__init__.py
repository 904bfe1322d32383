"""Vicon Nexus and Tracker, through the DataStream C library."""
