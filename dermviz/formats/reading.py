"""Any supported file as a scenario. The kind of file is told from its content."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import PureWindowsPath

from dermviz.formats.asking.choices import Choices
from dermviz.formats.draft import Draft
from dermviz.formats.graphml import read_graphml
from dermviz.formats.graphs import read_graph, read_node_link
from dermviz.formats.grid import case_draft
from dermviz.formats.imported import Imported, IsProfile, Quadratic, naming
from dermviz.formats.link import decode_link, is_link
from dermviz.formats.matpower import case_from_binary, case_from_text
from dermviz.formats.network import Network, rewire, typical_fleet
from dermviz.formats.other_kinds import (
    refuse_other_json,
    refuse_other_text,
    refuse_unless_a_scenario,
)
from dermviz.formats.scenario_json import parse_json, scenario_draft
from dermviz.formats.tables.delimited import read_delimited
from dermviz.formats.tables.sheet import Sheet
from dermviz.formats.tables.workbook import read_sheets
from dermviz.formats.tables.xlsx import read_xlsx, unzipped
from dermviz.formats.text import decode
from dermviz.formats.tools.pandapower_net import net_draft, net_of_json
from dermviz.formats.tools.pypsa_folder import Files, pypsa_files
from dermviz.formats.tools.pypsa_network import network_draft
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import printable
from dermviz.model.scenario import Scenario

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls) or a workbook with a password. "
    "Save it as a plain .xlsx or as CSV",
    b"\x1f\x8b": "a gzip archive. Unpack it first",
    b"\x89HDF": "an HDF5 file. In MATLAB or Octave, save the case with the option -v7. For a PyPSA "
    "network, export it with export_to_csv_folder",
    b"# Created by Octave": "Octave's own text format. Save the case with the option -v7",
    b"%PDF": "a PDF. Copy its table into a spreadsheet, and save that as .xlsx or CSV",
}
_MOST_FILES = 400
ZIP = b"PK\x03\x04", b"PK\x05\x06"
_CASE = re.compile(r"^[ \t]*(?:function\b.*=|(?:\w+\.)?(?:bus|gen)[ \t]*=[ \t]*\[)", re.MULTILINE)
_JSON = re.compile(r"""\s*(?:\{\s*["'“/}]|\[\s*[\[{])""")
_PANDAPOWER = re.compile(r'"_class":\s*"pandapowerNet"')
_MARKUP = re.compile(r"\s*<(?:[?!]|graphml|html|table)", re.IGNORECASE)


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @property
    def file(self) -> str:
        """The name without its folder, safe to show."""
        return printable(PureWindowsPath(self.name).name)[:120]


def read(
    uploads: Sequence[Upload],
    *,
    demand: float | None = None,
    quadratic: Quadratic | None = None,
    base: Scenario | None = None,
    caps: Caps = LOCAL,
    choices: Choices | None = None,
) -> Imported:
    """Read one file, a fleet and a network in either order, or a workbook's tables as files.

    A network by itself re-wires `base` if its names are those of base's units.
    """
    check_options(demand, quadratic)
    choices = choices or Choices()
    if not uploads:
        raise InputError("Give one file, or a table or case and a network file, not 0 files.")
    if folder := as_pypsa(uploads):
        return network_draft(folder, caps, []).finish("PyPSA network", demand, caps)
    if uploads[2:]:
        sheets = [sheet for upload in uploads for sheet in sheets_in(upload, caps)[0]]
        if not (draft := read_sheets(sheets, quadratic, caps, choices)[0]):
            raise InputError("None of these files holds units. Add a table of them.")
        return draft.finish(PureWindowsPath(uploads[0].name).stem, demand, caps)
    fleets: list[tuple[Upload, Draft]] = []
    networks = []
    for upload in uploads:
        with naming(upload.file):
            check_file_size(len(upload.content), caps)
            fleet, network = _content(upload, demand, quadratic, caps, choices)
        fleets += [(upload, fleet)] if fleet else []
        networks += [(upload, network)] if network else []
    if len(uploads) == 2:
        pairs = [(f, n) for f in fleets for n in networks if f[0] is not n[0]]
        if not pairs:
            names = " and ".join(upload.file for upload in uploads)
            raise InputError(
                f"{names} both hold {'units' if fleets else 'only a network'}. "
                "Give one file of units and one of links."
            )
        fleets, networks = [pairs[0][0]], [pairs[0][1]]
    main, draft = fleets[0] if fleets else (uploads[0], _fleet_for(networks[0][1], base))
    for upload, network in networks:
        with naming(upload.file):
            rewire(draft, network)
    with naming(main.file):
        return draft.finish(PureWindowsPath(main.name).stem, demand, caps)


def as_pypsa(uploads: Sequence[Upload]) -> Files | None:
    return pypsa_files({upload.name: upload.content for upload in uploads})


def read_links(upload: Upload, draft: Draft, choices: Choices, caps: Caps = LOCAL) -> None:
    """Give the draft the network in this file."""
    with naming(upload.file):
        _, network = _content(upload, None, None, caps, choices)
        if network is None:
            raise InputError("This holds units. Give an edge list, a matrix or GraphML as links.")
        rewire(draft, network)


def is_profile(upload: Upload, caps: Caps, choices: Choices) -> bool:
    try:
        check_file_size(len(upload.content), caps)
        _content(upload, None, None, caps, choices)
    except InputError as error:
        return isinstance(error, IsProfile)
    return False


def sheets_in(upload: Upload, caps: Caps) -> tuple[list[Sheet], list[str]]:
    """The tables in a file that must hold some, and any note on how its text was decoded."""
    with naming(upload.file):
        check_file_size(len(upload.content), caps)
        _refuse_other_kinds(upload.content)
        if upload.content.startswith(ZIP):
            return _of_file(upload, read_xlsx(unzipped(upload.content, caps), caps)), []
        text, notes = decode(upload.content)
        if _JSON.match(text) or _MARKUP.match(text) or _CASE.search(text):
            raise InputError("This is no table. Use CSV or .xlsx.")
        return _of_file(upload, [read_delimited(text, caps)]), notes


def _of_file(upload: Upload, sheets: list[Sheet]) -> list[Sheet]:
    return [replace(sheet, file=upload.file) for sheet in sheets]


def _refuse_other_kinds(content: bytes) -> None:
    for start, refusal in _REFUSED.items():
        if content.startswith(start):
            raise InputError(f"This is {refusal}.")


def check_options(demand: float | None, quadratic: str | None) -> None:
    is_number = isinstance(demand, Real) and not isinstance(demand, bool)
    if demand is not None and not (is_number and abs(demand) <= sys.float_info.max):
        raise InputError(f"The demand must be a finite number of MW, not {demand!r}.")
    if quadratic not in (None, "a", "c"):
        raise InputError(f'The quadratic column must be "a" or "c", not {quadratic!r}.')


def check_several(uploads: Sequence[Upload], caps: Caps) -> None:
    """Refuses too many files, or too many rows in all, before any is read."""
    caps.require("the number of files", len(uploads), _MOST_FILES, "Put them into fewer tables.")
    tables = (each.content for each in uploads if not each.content.startswith(ZIP))
    check_rows(sum(content.count(b"\n") - 1 for content in tables), caps)


def check_rows(rows: int, caps: Caps) -> None:
    remedy = "Keep only the days that you want to plan."
    caps.require("the number of a profile's rows", rows, caps.profile_rows, remedy)


def check_file_size(size: int, caps: Caps) -> None:
    caps.require("the file's size in bytes", size, caps.file_bytes, "Keep only the data to read.")


def _fleet_for(network: Network, base: Scenario | None) -> Draft:
    if base and network.matching([unit.id for unit in base.units]):
        return Draft(dict(base), "Kept the current units and settings.", whole=True)
    draft = typical_fleet(network)
    if base:
        draft.notes.insert(0, "The names do not match the current units, which are replaced.")
    return draft


def _content(
    upload: Upload,
    demand: float | None,
    quadratic: Quadratic | None,
    caps: Caps,
    choices: Choices,
) -> tuple[Draft | None, Network | None]:
    content, extension = upload.content, PureWindowsPath(upload.name).suffix.lower()
    _refuse_other_kinds(content)
    if content.startswith(ZIP):
        if folder := pypsa_files(parts := unzipped(content, caps)):
            return network_draft(folder, caps, []), None
        return read_sheets(_of_file(upload, read_xlsx(parts, caps)), quadratic, caps, choices)
    if content.startswith(b"MATLAB ") or (extension == ".mat" and b"\0" in content):
        return case_draft(case_from_binary(content, caps), caps), None
    text, notes = decode(content)
    fleet, network = None, None
    if not text.strip():
        raise InputError("The file is empty. Save it again.")
    refuse_other_text(text, extension)
    if _JSON.match(text) and _PANDAPOWER.search(text):
        fleet = net_draft(net_of_json(text), caps)
    elif extension == ".json" or _JSON.match(text):
        refuse_other_json(text)
        if not (network := read_node_link(data := parse_json(text, caps), caps)):
            refuse_unless_a_scenario(data)
            fleet = scenario_draft(data, demand, caps)
    elif not choices.name_units(Sheet([], file=upload.file)) and (
        network := read_graph(text, extension, caps)
    ):
        pass
    elif extension in (".graphml", ".xml") or _MARKUP.match(text):
        if "graphml" not in text[:10_000]:
            raise InputError("This is XML or HTML, but not GraphML. Save a table as .xlsx or CSV.")
        fleet, network = read_graphml(text, quadratic, caps)
    elif extension == ".py":
        raise InputError("dermviz never runs Python. Save a PYPOWER case as .mat with savecase.")
    elif extension == ".m" or _CASE.search(text):
        fleet = case_draft(case := case_from_text(text, caps), caps)
        # Only comments and names can be in a code page.
        notes = notes if case.keys() & {"gen_name", "bus_name"} else []
    elif is_link(text):
        fleet = scenario_draft(dict(decode_link(text, caps).scenario), demand, caps)
    else:
        sheets = _of_file(upload, [read_delimited(text, caps)])
        fleet, network = read_sheets(sheets, quadratic, caps, choices)
    if found := fleet or network:
        found.notes += notes
    return fleet, network
