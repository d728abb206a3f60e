"""Finds damage in rolling bearings from vibration recordings."""
