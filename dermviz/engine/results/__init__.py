"""What a run gave, as frozen values, and the verdict on it."""
