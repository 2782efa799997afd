"""Limits how much work goes on at once."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from werkzeug.exceptions import ServiceUnavailable


class Lane:
    """Requests get their places in the order that they came, so that a wide one cannot starve.

    Each works alone for its head start. Short requests thus go one after another, which takes half
    the processor time of fighting over the GIL, and a long one holds up nobody for longer.
    """

    def __init__(
        self, places: int, most_waiting: int, patience_seconds: float, head_start_seconds: float = 0
    ) -> None:
        self.places, self.most_waiting = places, most_waiting
        self.patience_seconds, self.head_start_seconds = patience_seconds, head_start_seconds
        self._free = places
        self._alone_until = 0.0
        self._lock = threading.Lock()
        self._queue: deque[threading.Condition] = deque()

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @contextmanager
    def turn(self, places: int = 1, head_start_seconds: float = 0) -> Iterator[None]:
        """Wait for that many places, or raise a 503, after which the browser asks again.

        The head start is the lane's own, unless the one that is given is longer.
        """
        head_start = max(head_start_seconds, self.head_start_seconds)
        with self._lock:
            if self.waiting >= self.most_waiting or not self._wait_for(places):
                raise ServiceUnavailable("The server is busy. Try again shortly.", retry_after=2)
            self._free -= places
            self._alone_until = own = time.monotonic() + head_start
        try:
            yield
        finally:
            with self._lock:
                self._free += places
                if self._alone_until == own:
                    self._alone_until = 0.0
                self._wake_the_first()

    def _wait_for(self, places: int) -> bool:
        deadline = time.monotonic() + self.patience_seconds
        self._queue.append(bell := threading.Condition(self._lock))
        try:
            while True:
                is_next, now = self._queue[0] is bell and self._free >= places, time.monotonic()
                if is_next and now >= self._alone_until:
                    return True
                if now >= deadline:
                    return False
                bell.wait((min(self._alone_until, deadline) if is_next else deadline) - now)
        finally:
            self._queue.remove(bell)
            self._wake_the_first()

    def _wake_the_first(self) -> None:
        if self._queue:
            self._queue[0].notify()
