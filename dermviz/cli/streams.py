"""Writing to a terminal or a pipe, whatever its encoding, and whether or not it still listens."""

import codecs
import errno
import io
import os
import re
import sys
import time
import unicodedata
from typing import TextIO

from dermviz.model.errors import InputError

_SPELL = "dermviz.spell"
_SPELLINGS = {"–": "-", "−": "-", "×": "x", "·": "*", "∞": "inf", "…": "...", "²": "^2"}
_SPELLINGS |= {"₂": "2", "→": "->"}
# Characters that a terminal would obey: escape codes, and switches of the writing direction.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
# Windows reports a closed pipe as an invalid argument.
_READER_GONE = (errno.EPIPE, errno.EINVAL)
# In a log, where a line cannot be overwritten, progress is reported this seldom.
_SECONDS_BETWEEN_LINES = 5


def prepare() -> None:
    codecs.register_error(_SPELL, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL)


def _spell(error: UnicodeError) -> tuple[str, int]:
    """η as "eta" on a console that lacks it, and anything else as an escape."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "").lower().replace("lamda", "lambda")
    greek = re.fullmatch(r"greek \w+ letter (\w+)", name)
    return _SPELLINGS.get(letter, greek[1] if greek else _escaped(letter)), error.start + 1


def _escaped(letter: str) -> str:
    return ascii(letter)[1:-1]


def _harmless(text: str) -> str:
    return _CONTROLS.sub(lambda found: _escaped(found[0]), text)


def as_shown(text: str) -> str:
    """The text as `say` will print it."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return _harmless(text).encode(encoding, _SPELL).decode(encoding)


def say(text: str) -> None:
    error = _write(sys.stdout, _harmless(text) + "\n")
    if error and error.errno not in _READER_GONE:
        raise InputError(f"Cannot write the output: {error.strerror}. Send it elsewhere.")


def notify(*notices: str | None) -> None:
    for notice in filter(None, notices):
        _write(sys.stderr, _harmless(notice) + "\n")


def _write(stream: TextIO | None, text: str) -> OSError | None:
    """Python has None for a stream that was closed before it started."""
    if stream is None:
        return None
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python's last flush must not fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return error
    return None


class Progress:
    """A line on standard error that says how far a long job has got."""

    def __init__(self) -> None:
        self._shown, self._last_line = "", time.monotonic()

    def update(self, text: str) -> None:
        if sys.stderr and sys.stderr.isatty():
            _write(sys.stderr, f"\r{text.ljust(len(self._shown))}\r")
            self._shown = text
        elif text and time.monotonic() >= self._last_line + _SECONDS_BETWEEN_LINES:
            notify(text)
            self._last_line = time.monotonic()

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.update("")
