"""The grid: its physics, which knows nothing of the algorithm, and its part in a run's results."""
