"""Keeps results between requests. Anything here may vanish, and is then computed again.

Every value is kept by this process, and in Redis too if REDIS_URL is set.
"""

import logging
import os
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from flask import Flask
from flask_caching import Cache

from dermviz.model.caps import MEGABYTE
from dermviz.web.fingerprint import fingerprint

Value = TypeVar("Value")

LIFETIME_SECONDS = 3600
# The second holds a dozen of the largest runs. Were there room for fewer than take turns, each
# would push out the next, and none would finish.
_RESULT_BYTES, _LONG_WORK_BYTES = 256 * MEGABYTE, 1000 * MEGABYTE

# A pickle fits only the code that wrote it.
_PREFIX = ":".join(
    [
        "dermviz",
        fingerprint(Path(__file__).parents[2], "*.py"),
        sys.implementation.cache_tag,
        *map(version, ("numpy", "scipy", "pydantic")),
        "",
    ]
)

# Work that takes several requests has room of its own, also once it has finished, so that a stream
# of quick results cannot push it out.
_results, _long_work, _shared = (Cache(with_jinja2_ext=False) for _ in range(3))

_log = logging.getLogger(__name__)


def install(server: Flask) -> None:
    server.config.update(CACHE_DEFAULT_TIMEOUT=LIFETIME_SECONDS, CACHE_NO_NULL_WARNING=True)
    for cache, most_bytes in ((_results, _RESULT_BYTES), (_long_work, _LONG_WORK_BYTES)):
        options = {"most_bytes": most_bytes}
        cache.init_app(
            server, {"CACHE_TYPE": f"{__name__}.local.LocalCache", "CACHE_OPTIONS": options}
        )
    _shared.init_app(server, {"CACHE_TYPE": "NullCache"})
    if url := os.environ.get("REDIS_URL"):
        _share(server, url)


def _share(server: Flask, url: str) -> None:
    if not (secret := os.environ.get("SECRET_KEY")):
        _log.error(
            "Redis is not used, because SECRET_KEY is not set: unsigned results would let anyone "
            "who knows REDIS_URL run code here."
        )
        return
    options = {"url": url, "secret": secret}
    try:
        _shared.init_app(
            server, {"CACHE_TYPE": f"{__name__}.shared.SharedCache", "CACHE_OPTIONS": options}
        )
    except ValueError as error:
        _log.error("REDIS_URL is not usable, so results are not shared: %s", error)


def load(key: str) -> Any:
    """The result stored under the key, or None."""
    copies = (cache.get(_PREFIX + key) for cache in (_results, _long_work, _shared))
    return next((copy for copy in copies if copy is not None), None)


def store(key: str, value: Any) -> None:
    was_paused = _long_work.delete(_paused_key(key))
    (_long_work if was_paused else _results).set(_PREFIX + key, value)
    _shared.set(_PREFIX + key, value)


def remembered(key: str, compute: Callable[[], Value]) -> Value:
    """The stored result, computed and stored first if there is none."""
    if (value := load(key)) is None:
        value = compute()
        store(key, value)
    return value


def pause(key: str, work: Any) -> bool:
    """Keep unfinished work for the next request. False if this process has no room for it."""
    _shared.set(_paused_key(key), work)
    return bool(_long_work.set(_paused_key(key), work))


def paused(key: str) -> list[Any]:
    """The copies of paused work: this process's and the shared one. Either may be behind."""
    copies = (cache.get(_paused_key(key)) for cache in (_long_work, _shared))
    return [copy for copy in copies if copy is not None]


def _paused_key(key: str) -> str:
    return f"{_PREFIX}{key}:paused"
