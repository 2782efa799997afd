"""Gunicorn reads this file by itself. It listens on $PORT where that is set."""

import ctypes
import os
import platform
import sys
from pathlib import Path

# Two workers do not fit in 512 MB, so WEB_CONCURRENCY, which hosts set unasked, is ignored.
workers = 1
worker_class = "gthread"
# More than the lanes of dermviz.web.hosting.admission can hold, so /healthz always finds one,
# and well under the 256 processes and threads that Heroku's small dynos allow.
threads = 224
# Longer than the hosts' routers keep a connection idle, or they would reuse a closed one.
keepalive = 95
timeout = 60
graceful_timeout = 20
control_socket_disable = True

logconfig_dict = {
    "formatters": {"plain": {"format": "%(levelname)s %(message)s"}},
    "handlers": {
        "stdout": {"class": "logging.StreamHandler", "formatter": "plain", "stream": sys.stdout}
    },
    "root": {"level": "INFO", "handlers": ["stdout"]},
    "loggers": {name: {"propagate": True} for name in ("gunicorn.error", "gunicorn.access")},
}
access_log_format = "%(m)s %(U)s %(s)s %(B)s bytes %(M)s ms"

# Where bin/post_compile leaves the kernel.
if (_KERNEL := Path(__file__).parent / "build" / "kernel").is_dir():
    os.environ.setdefault("NUMBA_CACHE_DIR", str(_KERNEL))
os.environ.setdefault("DERMVIZ_MEMORY_MB", "512")
# The requests are the parallel work. BLAS would add a thread for each core of the whole host.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A quick request gives up the GIL hundreds of times, and waits this long to get it back.
sys.setswitchinterval(0.0005)
if platform.libc_ver()[0] == "glibc":
    # Otherwise each thread keeps the most memory that it ever used.
    _M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
    ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, 1 << 20)


def post_worker_init(_worker: object) -> None:
    # Imported here, so that the master process stays small.
    from dermviz.web.hosting.start_up import prepare_in_background

    prepare_in_background()
