"""Files that the commands write. A failure leaves an existing file as it was."""

import os
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from dermviz.cli import interrupts
from dermviz.cli.streams import notify
from dermviz.model.errors import InputError
from dermviz.model.names import printable


class Output:
    """Checked when it is named, so that a mistake shows before a long run and not after it."""

    def __init__(self, name: str, extensions: Sequence[str], inputs: Iterable[str | None]) -> None:
        self.name, self.extension = printable(name), Path(name).suffix.lower()
        try:
            self.path = Path(name).expanduser().resolve()
            fault = self._fault(extensions, inputs)
        except (OSError, RuntimeError, ValueError) as error:
            fault = _reason(error)
        if fault:
            raise self._refusal(fault)

    def _fault(self, extensions: Sequence[str], inputs: Iterable[str | None]) -> str | None:
        if self.path.is_dir():
            return "it is a folder. Name a file"
        if self.path.exists() and not self.path.is_file():
            return "it is a device or a pipe. Name an ordinary file"
        if self.extension not in extensions:
            return f"its name must end in {' or '.join(extensions)}"
        if not self.path.parent.is_dir():
            return "its folder does not exist. Create the folder, or choose another"
        if not os.access(self.path if self.path.exists() else self.path.parent, os.W_OK):
            return "it is read-only. Choose another name or folder"
        if any(self._is(other) for other in inputs if other):
            return "this command also uses that file, which would be lost. Choose another name"
        return None

    def _is(self, other: str) -> bool:
        with suppress(OSError, RuntimeError, ValueError):
            path = Path(other).expanduser()
            return path.resolve() == self.path or path.samefile(self.path)
        return False

    def write(self, content: bytes) -> None:
        with interrupts.raising():
            self._replace_with(content)
        notify(f'Wrote "{self.name}".')

    def _replace_with(self, content: bytes) -> None:
        draft = self.path.with_name(f".dermviz-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
            if self.path.exists():
                shutil.copymode(self.path, draft)
            draft.replace(self.path)
        except OSError as error:
            raise self._refusal(_reason(error)) from None
        finally:
            with suppress(OSError):
                draft.unlink()

    def _refusal(self, fault: str) -> InputError:
        return InputError(f'Cannot write "{self.name[:200]}": {fault}.')


def _reason(error: Exception) -> str:
    cause = error.strerror if isinstance(error, OSError) else "that is not a usable path"
    return f"{cause}. Choose another name or folder, or close the file in other programs"
