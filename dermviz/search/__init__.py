"""Searches for settings that work. Whatever they offer has been run."""
