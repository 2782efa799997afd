"""The matrices and the cell arrays of text in a MAT-file of version 5 to 7.

SciPy's reader can crash the process on a damaged file and unpacks without bound, which a server
that takes uploads cannot allow.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dermviz.formats.imported import refusing
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL_CLASS, _STRUCT_CLASS, _NUMERIC_CLASSES = 1, 2, range(6, 16)
_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_TYPES |= {12: "i8", 13: "u8"}
_ENCODINGS = {2: "latin-1", 4: "utf-16{}", 16: "utf-8", 17: "utf-16{}", 18: "utf-32{}"}
_MOST_ELEMENTS, _ELEMENTS_OF_A_TEXT = 100_000, 5
_RESAVE = "Save it again with save(name, 'mpc', '-v7') or MATPOWER's savecase."


def matrices(content: bytes, caps: Caps) -> dict[str, np.ndarray]:
    """Matrices by name, with the fields of a struct as name.field. Other values come out empty."""
    order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(content[_HEADER - 4 : _HEADER])
    if order is None:
        kind = "version 7.3 (HDF5)" if content.startswith(b"MATLAB 7.3") else "not version 5 to 7"
        raise InputError(f"This MAT-file is {kind}, which dermviz does not read. {_RESAVE}")
    with refusing(f"The MAT-file is damaged or cut short. {_RESAVE}"):
        return dict(_Reader(order, caps).variables(memoryview(content)[_HEADER:]))


class _Reader:
    def __init__(self, order: str, caps: Caps) -> None:
        self.order, self.caps = order, caps
        self.unpacked = self.count = 0
        self.texts_left = 5 * caps.units + caps.buses

    def variables(self, data: memoryview) -> Iterator[tuple[str, np.ndarray]]:
        for kind, body in self._elements(data):
            if kind == _COMPRESSED:
                kind, body = next(self._elements(self._unpack(body)))
            if kind == _MATRIX:
                yield from self._matrix(body)

    def _unpack(self, body: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        unpacked = stream.decompress(body, self.caps.unpacked_bytes - self.unpacked + 1)
        self._grow(len(unpacked))
        if not stream.eof:
            raise ValueError
        return memoryview(unpacked)

    def _grow(self, size: int) -> None:
        self.unpacked += size
        self.caps.require(
            "the unpacked size in bytes, so far,",
            self.unpacked,
            self.caps.unpacked_bytes,
            "Save only the case.",
        )

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            self.count += 1
            self.caps.require("the number of values", self.count, _MOST_ELEMENTS, _RESAVE)
            kind, size = struct.unpack_from(f"{self.order}II", data, at)
            if kind >> 16:  # Up to four bytes share the eight of their tag.
                yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise ValueError
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _numbers(self, kind: int, body: memoryview) -> np.ndarray:
        return np.frombuffer(body, self.order + _TYPES[kind])

    def _text(self, cell: memoryview) -> str:
        """Empty for a cell of anything else."""
        for kind, body in islice(self._elements(cell), 3, 4):
            if encoding := _ENCODINGS.get(kind):
                return str(body, encoding.format("le" if self.order == "<" else "be"), "replace")
        return ""

    def _matrix(self, body: memoryview, field: str = "") -> Iterator[tuple[str, np.ndarray]]:
        if not body:
            return
        parts = self._elements(body)
        array_class = int(self._numbers(*next(parts))[0]) & 0xFF
        if array_class not in (_CELL_CLASS, _STRUCT_CLASS, *_NUMERIC_CLASSES):
            if field:
                yield field, np.empty((0, 0))
            return
        shape = self._numbers(*next(parts))[:3].tolist()
        own_name = bytes(next(parts)[1]).decode("latin-1")
        if array_class in _NUMERIC_CLASSES and len(shape) == 2:
            numbers = self._numbers(*next(parts))
            self._grow(numbers.size * (8 - numbers.itemsize))
            with np.errstate(invalid="ignore"):
                values = numbers.astype(float).reshape(shape, order="F")
            yield field or own_name, values
        elif field and array_class == _CELL_CLASS and 0 < math.prod(shape) <= self.texts_left:
            self.texts_left -= (size := math.prod(shape))
            # Texts have a limit of their own, past which they are left out and not refused.
            self.count -= _ELEMENTS_OF_A_TEXT * size
            texts = [self._text(cell) for _, cell in islice(parts, size)]
            yield field, np.array(texts, dtype=object).reshape(shape, order="F")
        elif field:
            yield field, np.empty((0, 0))
        elif array_class == _STRUCT_CLASS and shape == [1, 1]:
            width = int(self._numbers(*next(parts))[0])
            names = bytes(next(parts)[1])
            for start in range(0, len(names), width):
                name = names[start : start + width].partition(b"\0")[0].decode("latin-1")
                yield from self._matrix(next(parts)[1], f"{own_name}.{name}")
