"""PyPSA's folder of CSV files, which holds only what differs from its defaults. Whatever in it is
never asked for can therefore be named as left out."""

import re
import tempfile
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from dermviz.engine import Floats
from dermviz.formats.imported import naming, refusing
from dermviz.formats.tables.delimited import read_delimited
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.text import decode
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.omissions import LeftOut

Files = Mapping[str, bytes]

# Descriptions, an earlier solution, and what only an AC flow or an investment would use.
_NO_EFFECT = re.compile(
    r"(name)?|carrier|type|control|unit|location|country|generator|sub_network|model|weight"
    r"|length|[xyrgb]|color|nice_name|max_(relative_)?growth"
    r"|[pq][01]?|q_set|p_dispatch|p_store|state_of_charge|spill|status|start_up|shut_down|mu_.*"
    r"|marginal_price|v_ang(_min)?|v_mag.*|v_nom|.*_opt|[xrgb]_pu(_eff)?|efficiency|num_parallel|tap_side"
    r"|tap_position|[ps]_nom_m(in|ax|od)|(capital|overnight|fom)_cost|build_year|lifetime"
)
_DESCRIPTIONS = re.compile(r"network|carriers|sub_networks|shapes|\w+_types|.*-(.*_opt)")
_BLANK = {"", "false", "nan", "inf", "-inf"}


def pypsa_files(files: Files) -> Files | None:
    """The CSV files by their bare names, if they are a network's."""
    paths = {PureWindowsPath(name): content for name, content in files.items()}
    found = {p.stem: c for p, c in paths.items() if p.suffix == ".csv" and p.name[0] != "."}
    marked = "network" in found or b"p_nom" in found.get("generators", b"")[:5_000]
    return found if marked and "buses" in found else None


def exported(network: Any, notes: list[str]) -> Files:
    """A network's files. The network itself is not changed."""
    if getattr(network, "has_scenarios", False):
        likeliest = network.scenario_weightings["weight"].idxmax()
        others = listed(name for name in network.scenarios if name != likeliest)
        notes.append(LeftOut(f"Only the scenario {quoted(likeliest)} is used, and not {others}."))
        network = network.get_scenario(likeliest)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        network.export_to_csv_folder(folder)
        files = {path.stem: path.read_bytes() for path in Path(folder).glob("*.csv")}
    # The export skips a series that equals the default, although it overrides a static value.
    for part in network.components:
        for attribute, values in part.dynamic.items():
            if len(values.columns) and values.index.nlevels == 1:
                files[f"{part.list_name}-{attribute}"] = values.to_csv().encode()
    return files


class Folder:
    def __init__(self, files: Files, caps: Caps) -> None:
        self._files, self._caps = files, caps
        self._tables: dict[str, dict[str, list[str]]] = {}
        self._asked: set[tuple[str, str]] = set()
        self._numbers: dict[str, Numbers] = {}
        self.periods = max(map(len, self.table("snapshots").values()), default=1)

    def table(self, file: str) -> dict[str, list[str]]:
        """Its columns by title. The first holds the names, or the snapshots."""
        if file not in self._tables:
            with naming(f"{file}.csv"):
                text = decode(self._files.get(file, b""))[0]
                separator = max(",;\t", key=text.partition("\n")[0].count)
                rows = read_delimited(f"sep={separator}\n{text}", self._caps).rows
            titles = rows.pop(0).cells if rows else []
            self._tables[file] = {t: [row.cell(n) for row in rows] for n, t in enumerate(titles)}
            self._numbers[file] = (
                Numbers.with_point()
                if separator == ","
                else Numbers((c for r in rows for c in r.cells), separator)
            )
        return self._tables[file]

    def names(self, kind: str) -> list[str]:
        return self.table(kind).get("name") or next(iter(self.table(kind).values()), [])

    def texts(self, kind: str, attribute: str) -> list[str]:
        self._asked.add((kind, attribute))
        return self.table(kind).get(attribute) or [""] * len(self.names(kind))

    def numbers(self, kind: str, attribute: str, default: float) -> Floats:
        """By component."""
        cells, place = self.texts(kind, attribute), f"{kind}.csv, column {quoted(attribute)}"
        values = (self._numbers[kind].read(cell, place) if cell else None for cell in cells)
        return np.array([default if value is None else value for value in values], dtype=float)

    def series(self, kind: str, attribute: str, default: float) -> Floats:
        """By component and snapshot."""
        values = np.repeat(self.numbers(kind, attribute, default)[:, None], self.periods, axis=1)
        varying = list(self.table(file := f"{kind}-{attribute}"))[1:]
        if file in self._files and (
            not varying or len(self.table(file)[varying[0]]) != self.periods
        ):
            raise InputError(f"{file}.csv needs a header, and values for {self.periods} snapshots.")
        places = {name: at for at, name in enumerate(self.names(kind))}
        for name in varying:
            if name not in places:
                raise InputError(f"{file}.csv names {quoted(name)}, which is not in {kind}.csv.")
            values[places[name]] = found = self.numbers(file, name, np.nan)
            if np.isnan(found).any() and not np.isnan(default):
                raise InputError(f"{file}.csv has a gap in the column {quoted(name)}. Fill it in.")
        return values

    def active(self, kind: str) -> list[tuple[int, str]]:
        """The place and the name of each component that is switched on."""
        states = self.texts(kind, "active")
        return [
            (at, name) for at, name in enumerate(self.names(kind)) if states[at].lower() != "false"
        ]

    def left_out(self) -> list[str]:
        """Every file and column that nothing has asked for, and that could change the answer."""
        read, notes = [file for file in self._tables if "-" not in file and file != "snapshots"], []
        for kind in read:
            for attribute, cells in self.table(kind).items():
                named = zip(self.names(kind), cells, strict=True)
                names = [name for name, cell in named if cell.lower() not in _BLANK]
                if (
                    names
                    and (kind, attribute) not in self._asked
                    and not _NO_EFFECT.fullmatch(attribute)
                ):
                    notes.append(f"The {attribute} of the {kind} {listed(names)} is left out.")
        for file in sorted(self._files.keys() - self._tables.keys()):
            kind, _, attribute = file.partition("-")
            if attribute and kind in read and not _NO_EFFECT.fullmatch(attribute):
                what = (
                    attribute.replace("-pw", ", piecewise,")
                    if "-" in attribute
                    else f"series {attribute}"
                )
                notes.append(f"The {what} of the {kind} is left out.")
            elif not attribute and not _DESCRIPTIONS.fullmatch(file) and self.names(file):
                notes.append(f"Its {file} are left out: {listed(self.names(file))}.")
        return [LeftOut(note) for note in notes]

    def with_standard_types(self) -> "Folder":
        """Lines and transformers of a standard type get their impedances from PyPSA's library."""
        if not any(any(self.texts(kind, "type")) for kind in ("lines", "transformers")):
            return self
        if not find_spec("pypsa"):
            raise InputError("Lines of standard types need PyPSA. Install it: pip install pypsa")
        import pypsa

        with tempfile.TemporaryDirectory() as folder:
            for kind in ("buses", "lines", "transformers", "line_types", "transformer_types"):
                if kind in self._files:
                    Path(folder, f"{kind}.csv").write_bytes(self._files[kind])
            with refusing("PyPSA cannot work out the lines: {}"):
                (network := pypsa.Network(folder)).calculate_dependent_values()
        typed = {k: v for k, v in exported(network, []).items() if k in ("lines", "transformers")}
        return Folder({**self._files, **typed}, self._caps)
