"""Keeps machine code on disk, in a form that survives a move to another folder or processor.

Numba's own cache is keyed on the install folder and on the processor's name, so code that a host
compiles while it builds is lost when it runs. Any trouble with a file is only a miss.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

_CHECKSUM_BYTES = 32
_BASELINES = ("generic", "x86-64")


def _short(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def runs_here(target: tuple[str, str, str], own: tuple[str, str, str]) -> bool:
    """Whether code for a platform, a processor's name and its features runs on this one."""
    if target == own or target[0] != own[0]:
        return target == own
    _, name, features = target
    listed, present = features.split(","), binding.get_host_cpu_features()
    # A name stands for features of its own, unless the list turns off those that are absent.
    complete = name in _BASELINES or any(each.startswith("-") for each in listed)
    return complete and all(present.get(each[1:]) for each in listed if each.startswith("+"))


class KeptCode(NullCache):
    """A file for each signature and target, which starts with a checksum of the rest."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self._function, self._folder = function, folder

    def _stem(self, signature: Any) -> str:
        source = Path(inspect.getfile(self._function)).read_bytes()
        versions = numba.__version__, sys.implementation.cache_tag
        return f"{self._function.__name__}-{_short(source, str(signature), versions)}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        own = target_context.codegen().magic_tuple()
        with suppress(OSError):
            paths = self._folder.glob(f"{self._stem(sig)}-*.bin")
            for path in sorted(paths, key=lambda path: not path.stem.endswith(_short(own))):
                content = path.read_bytes()
                checksum, rest = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(rest).digest() == checksum:
                    target, code = pickle.loads(rest)
                    if runs_here(target, own):
                        return CompileResult._rebuild(target_context, *code)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        target = cres.codegen.magic_tuple()
        content = dumps((target, cres._reduce()))
        draft = self._folder / f"{os.urandom(8).hex()}.tmp"
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(self._folder / f"{self._stem(sig)}-{_short(target)}.bin")
            finally:
                draft.unlink(missing_ok=True)
