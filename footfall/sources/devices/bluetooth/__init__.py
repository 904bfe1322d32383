"""Bluetooth Low Energy devices, through bleak."""
