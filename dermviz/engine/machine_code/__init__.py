"""Changes to how numba makes and keeps machine code. They use its private names."""
