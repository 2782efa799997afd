import subprocess
import sys

import pytest

from dermviz import InputError
from dermviz.formats.link import encode_link
from dermviz.model.caps import LOCAL
from dermviz.presets import load_preset
from dermviz.sources import load, read_source
from tests.formats.samples import EVERYTHING, FLEET, TABLE, fleet_of, links_of


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "fleet.csv").write_text(TABLE)
    (tmp_path / "links.csv").write_text("1,2\n2,3\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_kind_of_source():
    assert load("textbook") == load_preset("textbook")
    for source in (
        EVERYTHING,
        EVERYTHING.to_data(),
        f"http://127.0.0.1/#{encode_link(EVERYTHING)}",
    ):
        assert load(source) == EVERYTHING
        assert load(source, demand=90) == EVERYTHING.replace(demand=90)


def test_a_table_with_links(folder):
    imported = read_source(folder / "fleet.csv", demand=850, links="links.csv")
    assert fleet_of(imported) == FLEET
    assert links_of(imported) == {("007", "North", 1), ("007", "Peak 1", 1)}


def test_a_preset_with_other_links(folder):
    scenario = load("textbook", links="links.csv")
    assert scenario.units == load_preset("textbook").units
    assert len(scenario.links) == 2


def test_assumptions_are_logged(folder, caplog):
    load("fleet.csv", demand=850)
    assert [(record.name, record.levelname) for record in caplog.records] == [
        ("dermviz", "WARNING")
    ]
    assert "No links were given" in caplog.text


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("IEEE-118", {}, 'Did you mean "ieee118"'),
        ("zz/zz.zz", {}, "no file or preset"),
        ("a\0b", {}, "no file or preset"),
        (".", {}, "Cannot read"),
        ("fleet.csv", {"links": "gone.csv"}, 'no file "gone.csv"'),
        ("textbook", {"links": "fleet.csv"}, "This holds units"),
        (7, {}, "must be an object"),
    ],
)
def test_a_bad_source_is_explained(folder, source, options, cause):
    with pytest.raises(InputError, match=cause):
        load(source, **options)


def test_an_oversized_file_is_refused(folder):
    with (folder / "big.csv").open("wb") as file:
        file.truncate(LOCAL.file_bytes + 1)
    with pytest.raises(InputError, match="size in bytes"):
        load("big.csv")


def test_reading_a_table_imports_no_heavy_library(folder):
    script = (
        "import sys, dermviz.sources; dermviz.sources.load('fleet.csv', demand=850);"
        "print(sorted({'dash', 'networkx', 'openpyxl', 'scipy.io'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True).stdout.strip() == b"[]"
    )
