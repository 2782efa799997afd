"""A table as units, once it is settled what its columns hold."""
