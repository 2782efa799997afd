"""The cache of one process, on disk so that it leaves the memory to the work in hand.

Flask-Caching's own back ends bound only the number of entries, and a run takes from 0.1 to 100 MB.
"""

import logging
import pickle
import tempfile
import threading
import time
import weakref
from collections import OrderedDict
from typing import Any

from flask_caching.backends.base import BaseCache

# Each entry holds a file open, and macOS allows a process only 256.
MOST_ENTRIES = 64

_log = logging.getLogger(__name__)


class _Entry:
    """A pickle in a nameless file: no other user can reach it, and it ends with the process."""

    def __init__(self, value: Any, seconds: float) -> None:
        self.expiry = time.monotonic() + seconds
        self._reading = threading.Lock()
        # Closed once the entry is evicted and its last reader has finished.
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
        self._file.flush()
        self.size = self._file.tell()

    def value(self) -> Any:
        with self._reading:
            self._file.seek(0)
            return pickle.load(self._file)


class LocalCache(BaseCache):
    """When it is full, the entries that were used longest ago go first."""

    def __init__(self, most_bytes: int, **options: Any) -> None:
        super().__init__(**options)
        self._most_bytes = most_bytes
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._lock = threading.Lock()

    @classmethod
    def factory(cls, app: Any, config: Any, args: Any, kwargs: Any) -> "LocalCache":
        return cls(**kwargs)

    def get(self, key: str) -> Any:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None or entry.expiry <= time.monotonic():
                return None
            self._entries.move_to_end(key)
        try:
            return entry.value()
        except Exception as error:  # A damaged pickle can raise anything.
            _log.warning("A cached result is unreadable, so it is computed again: %r", error)
            return None

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        try:
            entry = _Entry(value, self._normalize_timeout(timeout))
        except OSError as error:
            _log.warning("A result could not be cached: %s", error)
            return False
        if entry.size > self._most_bytes:
            return False
        with self._lock:
            entries = self._entries
            entries[key] = entry
            entries.move_to_end(key)
            size = sum(each.size for each in entries.values())
            while size > self._most_bytes or len(entries) > MOST_ENTRIES:
                size -= entries.popitem(last=False)[1].size
        return True

    def delete(self, key: str) -> bool:
        with self._lock:
            return self._entries.pop(key, None) is not None
