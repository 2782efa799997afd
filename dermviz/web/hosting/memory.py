"""Gives back to the system what a large request has finished with."""

import ctypes
import gc
import platform

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def release_memory() -> None:
    # A run that is caught in a cycle of references would stay beside the next one.
    gc.collect()
    if _GLIBC:
        # By itself, glibc keeps every free page that lies below one in use.
        _GLIBC.malloc_trim(0)
