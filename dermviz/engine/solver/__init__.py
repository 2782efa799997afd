"""Drives the kernel through the stretches of a scenario, and makes its results."""
