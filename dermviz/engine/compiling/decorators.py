"""How the engine's functions are compiled, and where the machine code is kept."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from dermviz.engine.compiling.keeping import KeptCode

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder(package: Path = Path(__file__).parents[2]) -> Path | None:
    # Machine code holds all that it calls and every constant that it reads, so the folder is named
    # after all that the engine may import.
    files = sorted(path for part in ("engine", "model") for path in (package / part).rglob("*.py"))
    source = b"".join(path.read_bytes() for path in files)
    try:
        root = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
        folder = Path(root or Path.home() / ".cache", "dermviz")
        folder /= hashlib.sha256(source).hexdigest()[:16]
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder


_CACHE_FOLDER = _cache_folder()


# Without the runtime (_nrt) the code cannot allocate, and passes arrays without counting
# references, which would cost more than a whole step of a small network.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile on first use, for Python to call. The function releases the GIL."""
    entry = numba.njit(function, nogil=True, **_OPTIONS)
    if _CACHE_FOLDER:
        entry._cache = KeptCode(function, _CACHE_FOLDER)
    return entry


def inner(function: Function) -> Function:
    """Compile for compiled callers only: an entry for Python takes longer to build than a body."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Compile into each caller: for the parts of the innermost loop."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def summing(function: Function) -> Function:
    """Like `inlined`, and free to add in any order, so that the sum is vectorised."""
    return register_jitable(forceinline=True, fastmath={"reassoc"}, **_OPTIONS)(function)
