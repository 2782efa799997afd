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

from dermviz.web.fingerprint import fingerprint

Value = TypeVar("Value")

LIFETIME_SECONDS = 3600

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

# Paused work has room of its own, so that a stream of quick results cannot push it out.
_results, _paused, _shared = (Cache(with_jinja2_ext=False) for _ in range(3))

_log = logging.getLogger(__name__)


def install(server: Flask) -> None:
    server.config.update(CACHE_DEFAULT_TIMEOUT=LIFETIME_SECONDS, CACHE_NO_NULL_WARNING=True)
    for cache in (_results, _paused):
        cache.init_app(server, {"CACHE_TYPE": f"{__name__}.local.LocalCache"})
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
    value = _results.get(_PREFIX + key)
    return _shared.get(_PREFIX + key) if value is None else value


def store(key: str, value: Any) -> None:
    _results.set(_PREFIX + key, value)
    _shared.set(_PREFIX + key, value)
    _paused.delete(_paused_key(key))


def remembered(key: str, compute: Callable[[], Value]) -> Value:
    """The stored result, computed and stored first if there is none."""
    if (value := load(key)) is None:
        value = compute()
        store(key, value)
    return value


def pause(key: str, work: Any) -> bool:
    """Keep unfinished work for the next request. False if this process has no room for it."""
    _shared.set(_paused_key(key), work)
    return bool(_paused.set(_paused_key(key), work))


def paused(key: str) -> list[Any]:
    """The copies of paused work: this process's and the shared one. Either may be behind."""
    copies = (cache.get(_paused_key(key)) for cache in (_paused, _shared))
    return [copy for copy in copies if copy is not None]


def _paused_key(key: str) -> str:
    return f"{_PREFIX}{key}:paused"
