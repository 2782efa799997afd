"""Small inputs that the tests of the readers share."""

import io
import re
import shlex

import pytest
from openpyxl import Workbook

from dermviz import InputError, Scenario
from dermviz.formats.reading import Upload, read

HEADER = ["id", "gamma", "beta", "alpha", "min", "max"]
FLEET = [
    ["North", 0.002, 8.25, 1500, 150, 1200],
    ["007", 0.004, 7.5, 310, 100, 400],
    ["Peak 1", 0.005, 9, 78, 50, 200],
]
TABLE = "".join(",".join(map(str, row)) + "\n" for row in [HEADER, *FLEET])

# Worked by hand: the price p solves (p - 10)/0.2 + (p - 12)/0.1 = 200, so p = 74/3.
CASE = """function mpc = small
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 50 10 0 0 1 1 0 230 1 1.1 0.9;
  2 1 70 20 0 0 1 1 0 230 1 1.1 0.9;
  5 2 80 30 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 Inf -Inf 1 100 1 150 10;
  5 0 0 Inf -Inf 1 100 1 250 20;
];
mpc.branch = [
  1 2 0.01 0.1 0 0 0 0 0 0 1 -360 360;
  2 5 0.01 0.1 0 0 0 0 0 0 1 -360 360;
];
mpc.gencost = [
  2 0 0 3 0.1 10 5;
  2 0 0 3 0.05 12 7;
];
"""

EVERYTHING = Scenario.from_data(
    {
        "name": "=HYPERLINK(1)",
        "description": " Two lines,\nwith <b> & é ",
        "demand": 100.00000000000001,
        "units": [
            {"id": "007", "gamma": 0.1 + 0.2, "beta": 2, "alpha": 1e-20, "min": 0, "max": 200},
            {"id": "=1+1", "curve": [[0, 0], [1 / 3, 1], [200, 1234.567]], "start": 50, "max": 200},
            {"id": "Speicher ü", "role": "battery", "gamma": 0.02, "beta": -11, "min": -5},
            {"id": " none ", "gamma": 1, "position": [-1.5, 2 / 3]},
        ],
        "links": [
            {"source": "007", "target": "=1+1", "weight": 1 / 7},
            {"source": "=1+1", "target": "Speicher ü"},
            {"source": "Speicher ü", "target": " none "},
        ],
        "step_rate": 0.012345678901234568,
        "steps": 400,
        "seed": 2**53 - 1,
        "momentum": 0.25,
        "limits": {"kind": "softplus", "epsilon": 3, "sigma": 2.5},
        "node_map": {"kind": "saturation", "level": 2},
        "link_map": {"kind": "sign", "mu1": 0.4, "mu2": 1.2},
        "delay": {"kind": "fixed", "max": 3},
        "loss": 0.1,
        "switching": 2,
        "step_seconds": 4,
        "events": [
            {"step": 10, "kind": "trip", "unit": " none "},
            {"step": 20, "kind": "return", "unit": " none "},
            {"step": 30, "kind": "demand", "value": 120.5},
            {"step": 40, "kind": "cut", "source": "007", "target": "=1+1"},
            {"step": 50, "kind": "restore", "source": "007", "target": "=1+1"},
            {"step": 60, "kind": "change", "unit": "007", "max": None, "gamma": 0.5, "alpha": 0},
            {"step": 70, "kind": "change", "unit": "=1+1", "curve": None, "gamma": 1},
            {"step": 80, "kind": "change", "unit": "007", "curve": [[0, 0], [1.125, 7]]},
        ],
    }
)


def upload(content, name="file.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read_one(content, name="file.csv", **options):
    return read([upload(content, name)], **options)


def refusal(content, name="file.csv", **options):
    with pytest.raises(InputError) as caught:
        read_one(content, name, **options)
    return str(caught.value)


def first_answer(message):
    """The columns that a refusal offers first, for each of its questions."""
    offers = re.findall(r"Add ((?:--column (?:'[^']*'|\S+) )+)\(", message)
    return [word for offer in offers for word in shlex.split(offer) if word != "--column"]


def said(imported):
    return " ".join(imported.assumptions)


def fleet_of(imported):
    return [[getattr(unit, field) for field in HEADER] for unit in imported.scenario.units]


def links_of(imported):
    return {(*sorted(link.ends), link.weight) for link in imported.scenario.links}


def workbook(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(out := io.BytesIO())
    return out.getvalue()
