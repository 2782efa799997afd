"""The cache that instances share through Redis. Any trouble with Redis is only a miss."""

import hmac
import io
import logging
import pickle
import time
from collections.abc import Callable
from typing import Any

import redis
from flask_caching.backends.base import BaseCache
from redis.backoff import NoBackoff
from redis.retry import Retry

from dermviz.model.caps import MEGABYTE

# The smallest hosted plans hold 25 MB.
MOST_BYTES = 20 * MEGABYTE
MOST_ENTRY_BYTES = 8 * MEGABYTE
TIMEOUT_SECONDS = 0.5
# After a failure Redis is left alone for this long, so that few requests wait for it.
REST_SECONDS = 10

_INDEX = "dermviz:index"
_SIGNATURE_BYTES = 32
# Deletes the oldest entries beyond the budget and only then stores, as a full Redis would refuse.
_STORE = """
local index, key, entry, seconds = KEYS[1], KEYS[2], ARGV[1], ARGV[2]
local room = tonumber(ARGV[3]) - #entry
redis.call('DEL', key)
for _, each in ipairs(redis.call('LRANGE', index, 0, -1)) do
    local size = redis.call('STRLEN', each)
    room = room - size
    if room < 0 or size == 0 then
        redis.call('DEL', each)
        redis.call('LREM', index, -1, each)
    end
end
redis.call('SET', key, entry, 'EX', seconds)
redis.call('LPUSH', index, key)
redis.call('EXPIRE', index, seconds)
return 1
"""

_log = logging.getLogger(__name__)


class _Buffer(io.BytesIO):
    """Gives up on an oversized pickle before it has taken the memory."""

    def write(self, data: Any) -> int:
        if self.tell() + memoryview(data).nbytes > MOST_ENTRY_BYTES:
            raise OverflowError
        return super().write(data)


class SharedCache(BaseCache):
    """Entries are signed, because loading a pickle runs whatever its writer chose."""

    def __init__(self, url: str, secret: str, **options: Any) -> None:
        super().__init__(**options)
        # Heroku's certificates are self-signed. An option in the URL overrides this one.
        tls: dict[str, Any] = {"ssl_cert_reqs": "none"} if url.startswith("rediss:") else {}
        self._redis = redis.Redis.from_url(
            url,
            socket_timeout=TIMEOUT_SECONDS,
            socket_connect_timeout=TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 0),
            **tls,
        )
        self._secret = secret.encode()
        self._resting_until = 0.0

    @classmethod
    def factory(cls, app: Any, config: Any, args: Any, kwargs: Any) -> "SharedCache":
        return cls(**kwargs)

    def get(self, key: str) -> Any:
        if not (entry := self._attempt(lambda: self._redis.get(key))):
            return None
        signature, content = entry[:_SIGNATURE_BYTES], entry[_SIGNATURE_BYTES:]
        if not hmac.compare_digest(signature, self._signature(key, content)):
            _log.warning("An entry in Redis is damaged or has another SECRET_KEY; it is ignored.")
            return None
        return pickle.loads(content)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        def store() -> Any:
            pickle.dump(value, buffer := _Buffer(), pickle.HIGHEST_PROTOCOL)
            entry = self._signature(key, buffer.getvalue()) + buffer.getvalue()
            seconds = self._normalize_timeout(timeout)
            return self._redis.eval(_STORE, 2, _INDEX, key, entry, seconds, MOST_BYTES)

        try:
            return bool(self._attempt(store))
        except OverflowError:
            return False

    def _signature(self, key: str, content: bytes) -> bytes:
        return hmac.digest(self._secret + key.encode(), content, "sha256")

    def _attempt(self, command: Callable[[], Any]) -> Any:
        if time.monotonic() < self._resting_until:
            return None
        try:
            return command()
        except (redis.RedisError, OSError) as error:
            self._resting_until = time.monotonic() + REST_SECONDS
            _log.warning("Going on without Redis for %d s: %s", REST_SECONDS, error)
            return None
