"""Grids, days and profiles past the limits are refused before they take the memory."""

import json
import os
import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")

# The libraries alone map over a third of this.
MOST_BYTES = 1_200_000_000


def scenario(units=3, buses=0, lines=0, periods=0, enforce=False):
    data = {
        "demand": units,
        "units": [{"id": n, "gamma": 1, "min": 0, "max": 9} for n in range(units)],
        "links": [{"source": n, "target": n + 1} for n in range(units - 1)],
    }
    if buses:
        ends = [(n % buses, (n + 1 + n // buses) % buses) for n in range(lines)]
        data["grid"] = {
            "buses": [{"id": n} for n in range(buses)],
            "lines": [
                {"id": n, "source": a, "target": b, "reactance": 1, "limit": 9}
                for n, (a, b) in enumerate(ends)
            ],
            "enforce": enforce,
        }
    return json.dumps(data | ({"day": {"profile": [1] * periods}} if periods else {}))


def matpower(buses):
    ring = range(1, buses + 1)
    matrices = {
        "bus": (f"{n} 1 0.001 0 0 0 1 1 0 230 1 1.1 0.9" for n in ring),
        "branch": (f"{n} {n % buses + 1} 0 0.1 0 100 0 0 0 0 1 -360 360" for n in ring),
        "gen": ["1 0 0 0 0 1 100 1 300 0"],
        "gencost": ["2 0 0 3 0.01 10 0"],
    }
    return "".join(f"mpc.{key} = [\n" + ";\n".join(rows) + "];\n" for key, rows in matrices.items())


CASES = {
    "the number of buses is 200,000": lambda: matpower(200_000),
    "the number of buses": lambda: scenario(buses=100_000, lines=100_000),
    "the number of lines": lambda: scenario(buses=1_000, lines=200_000),
    "lines with a limit × units": lambda: scenario(9_000, 10_000, 20_000, enforce=True),
    "the number of periods": lambda: scenario(periods=3_000_000),
    "periods × (units + links)": lambda: scenario(10_000, periods=8_000),
    "periods × (buses + lines)": lambda: scenario(3, 10_000, 20_000, periods=8_000),
    "the number of a profile's rows": lambda: "load\n" + "300\n" * 1_000_000,
    "the number of cells": lambda: "load\n" + ("300," * 10_000 + "\n") * 1_000,
}


@pytest.mark.parametrize("limit", CASES)
def test_it_is_refused_by_name_under_a_cap_on_memory(limit, tmp_path):
    (path := tmp_path / "input").write_text(text := CASES[limit]())
    source = ["starter", "--profile", path] if text.startswith("load") else [path]
    source += ["--lines"] * text.startswith("mpc")
    done = subprocess.run(
        [sys.executable, "-m", "dermviz", "run", *source],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert f"Too large: {limit}" in " ".join(done.stderr.split())
