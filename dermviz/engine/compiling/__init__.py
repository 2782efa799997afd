"""How the kernel becomes machine code, and where that is kept. It knows nothing of the model."""
