"""The process's memory: its limit, how near it is to that, and giving back what is free."""

import ctypes
import gc
import mmap
import os
import platform
from pathlib import Path

from dermviz.model.caps import MEGABYTE
from dermviz.model.errors import InputError

MEMORY_VARIABLE = "DERMVIZ_MEMORY_MB"
# The default is for a user's own computer. gunicorn.conf.py sets the least, for a small host.
_LEAST_MEGABYTES, _DEFAULT_MEGABYTES = 512, 4096
# HiGHS can add nearly this much between two of its reports.
_MARGIN_MEGABYTES = 60
_PAGES = Path("/proc/self/statm")
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def most_megabytes() -> int:
    setting = os.environ.get(MEMORY_VARIABLE, "").strip() or str(_DEFAULT_MEGABYTES)
    if not setting.isdecimal() or int(setting) < _LEAST_MEGABYTES:
        raise InputError(
            f'{MEMORY_VARIABLE} is "{setting}". Give the MB as a whole number, '
            f"{_LEAST_MEGABYTES} or more."
        )
    return int(setting)


def is_nearly_full() -> bool:
    """For work whose memory cannot be told beforehand. Only Linux says; elsewhere it is False."""
    resident = int(_PAGES.read_text().split()[1]) * mmap.PAGESIZE if _PAGES.exists() else 0
    return resident / MEGABYTE > most_megabytes() - _MARGIN_MEGABYTES


def release_memory() -> None:
    # A run that is caught in a cycle of references would stay beside the next one.
    gc.collect()
    if _GLIBC:
        # By itself, glibc keeps every free page that lies below one in use.
        _GLIBC.malloc_trim(0)
