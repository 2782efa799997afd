"""All that is settled before a run: its start, its settings and the bounds on its step rate."""
