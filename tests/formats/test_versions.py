"""Files and links of every format version must open for good, so never write these fixtures again.

When a field is added, put a further fixture that uses it beside them.
"""

import base64
import hashlib
import json
import zlib
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest
from pydantic import BaseModel

import dermviz
from dermviz import Scenario
from dermviz.formats.link import decode_link, encode_link
from dermviz.formats.writing import write_scenario
from dermviz.model.caps import PAGE
from dermviz.model.maps import MAPS
from dermviz.model.scenario import FORMAT_VERSION
from tests.formats.samples import read_one

FIXTURES = Path(__file__).parents[1] / "fixtures"
VERSIONS = range(1, FORMAT_VERSION + 1)


def file_of(version):
    return (FIXTURES / f"scenario-v{version}.json").read_bytes()


def link_of(version):
    return (FIXTURES / f"link-v{version}.txt").read_text().strip()


def linked(version):
    state = decode_link(link_of(version), PAGE)
    return [state.scenario, *(pin.scenario for pin in state.pins)]


def assert_holds(value, saved):
    if isinstance(saved, dict):
        for key in saved:
            assert_holds(value[key] if isinstance(value, dict) else getattr(value, key), saved[key])
    elif isinstance(saved, list):
        for pair in zip(value, saved, strict=True):
            assert_holds(*pair)
    else:
        assert value == saved


def declared(annotation, owner=None):
    """Each (model, field) that a type can hold, and each (model, field, choice) among them."""
    if get_origin(annotation) is Literal:
        yield from ((*owner, choice) for choice in get_args(annotation))
    elif get_origin(annotation):
        for argument in get_args(annotation):
            yield from declared(argument, owner)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield annotation, name
            yield from declared(field.annotation, (annotation, name))


def used(value):
    """As `declared`, for what a value does hold. A number left at its default is not used."""
    if isinstance(value, tuple | list):
        for item in value:
            yield from used(item)
    elif isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            item = getattr(value, name)
            if item != field.default or get_origin(field.annotation) is Literal:
                yield type(value), name
            if isinstance(item, str | int):
                yield type(value), name, item
            elif isinstance(item, tuple):
                yield from ((type(value), name, each) for each in item if isinstance(each, str))
            yield from used(item)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_file_opens_whole_and_is_written_as_it_was(version):
    imported = read_one(file_of(version), "scenario.json", caps=PAGE)
    assert_holds(imported.scenario, json.loads(file_of(version)))
    assert imported.assumptions == ()
    assert write_scenario(imported.scenario, ".json") == file_of(version)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_workbook_opens_whole(version):
    workbook = (FIXTURES / f"workbook-v{version}.xlsx").read_bytes()
    assert read_one(workbook, "scenario.xlsx", caps=PAGE).scenario == linked(version)[0]


@pytest.mark.parametrize("version", VERSIONS)
def test_the_link_opens_whole(version):
    packed = base64.urlsafe_b64decode(link_of(version).removeprefix(f"v{version}=") + "==")
    saved = json.loads(zlib.decompress(packed))
    assert_holds(decode_link(link_of(version), PAGE), saved)
    assert saved["scenario"] == json.loads(file_of(version))


def test_the_fixtures_use_every_field_and_choice():
    scenarios = [scenario for version in VERSIONS for scenario in linked(version)]
    keys = {key for version in VERSIONS for key in json.loads(file_of(version))}
    assert keys == Scenario.model_fields.keys()
    assert set(declared(Scenario)) - set(used(scenarios)) == set()
    for place in ("node_map", "link_map"):
        assert {getattr(scenario, place).kind for scenario in scenarios} == MAPS.keys()


def test_a_scenario_is_written_in_the_oldest_version_that_can_hold_it():
    hard = dermviz.load("textbook")
    exact = Scenario.from_data({key: value for key, value in hard if key != "limits"})
    assert (hard.to_data()["version"], encode_link(hard)[:3]) == (2, "v2=")
    assert (exact.to_data()["version"], encode_link(exact)[:3]) == (1, "v1=")
    assert exact.limits.kind == "exact"
    assert encode_link(exact, [("Hard", hard)]).startswith("v2=")
    assert exact.replace(limits={"kind": "hard"}) == hard


def test_the_fixtures_of_version_2_run():
    run = dermviz.simulate(linked(2)[0])
    assert run.status == "converged" and run.worst_limit_excess < 1e-9


def test_the_fixtures_of_version_1_run():
    runs = [dermviz.simulate(scenario) for scenario in linked(1)]
    assert runs[0].status == runs[1].status == "converged"
    assert not any(run.status == "diverged" for run in runs)
    # Worked by hand: Peak stays at its corner of 40 MW, and the others share 260 MW at one price.
    price = (260 + 2 / 0.08 + 3 / 0.06 + 2.5 / 0.1 + 11 / 0.08) / (2 / 0.08 + 1 / 0.06 + 1 / 0.1)
    assert runs[1].optimum.price == pytest.approx(price)


def test_the_released_fixtures_are_as_they_were():
    released = {
        "link-v1.txt": "4c6db6abeb67b9c9",
        "link-v2.txt": "1596fe71833a4041",
        "scenario-v1.json": "d20777030be715c4",
        "scenario-v2.json": "1d1fc416e37b3064",
        "workbook-v1.xlsx": "e17f2f3d56bfd1ef",
        "workbook-v2.xlsx": "6209713ec588985f",
    }
    for name, checksum in released.items():
        assert hashlib.sha256((FIXTURES / name).read_bytes()).hexdigest().startswith(checksum)


@pytest.mark.parametrize("with_day", [True, False])
def test_a_workbook_carries_all_of_the_newest_version(with_day):
    scenario = linked(FORMAT_VERSION)[0]
    units = [*scenario.units, {"id": " price: on", "max": 5, "on": False, "name": "007"}]
    scenario = scenario.replace(units=units, day=scenario.day if with_day else None)
    assert read_one(write_scenario(scenario, ".xlsx"), "saved.xlsx").scenario == scenario
