import csv
import re
from pathlib import Path

import pytest
from pytest import approx

from dermviz import __version__, load
from dermviz.formats.link import encode_link
from dermviz.presets import PRESETS
from tests import builders, oracles

TABLE = "name,a,b,c,min,max\nNorth,100,2,0.04,0,200\nSouth,80,3,0.03,0,200\n"


def test_run_prints_the_documented_json(dermviz):
    data = dermviz("run", "textbook", "--demand", 900, "--json").json()
    best = oracles.solve(load("textbook").units, 900)
    assert list(data) == [
        *("status", "explanation", "steps", "steps_to_settle", "step_rate", "demand", "power"),
        *("cost", "price", "balance_error", "limit_violation", "worst_limit_excess"),
        *("emissions", "optimum", "bounds", "remedy", "grid", "day"),
    ]
    assert list(data["bounds"]) == ["lambda_2", "lambda_n", "u", "kappa", "K", "paper", "safe"]
    assert (data["status"], data["demand"]) == ("converged", 900)
    for found in (data, data["optimum"]):
        assert (found["cost"], found["price"]) == approx((best.cost, best.price))
        assert found["power"] == approx(best.power, abs=0.01)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"step_rate": 1e12}, "diverged"),
        ({"steps": 0}, "unfinished"),
        ({"links": []}, "stalled"),
        ({"node_map": {"kind": "sign"}, "step_rate": 1}, "oscillating"),
    ],
)
def test_any_verdict_exits_0_and_prints_in_every_form(dermviz, saved, settings, status):
    path = saved(builders.scenario(demand=350, **settings))
    assert dermviz("run", path, "--json").json()["status"] == status
    assert len(dermviz("sweep", path, "--json", "--rates", 2, "--delays", 2).json()["cells"]) == 4
    plain = dermviz("run", path)
    assert plain.code == 0 and plain.out.startswith(f"Verdict: {status}. ")
    assert "Remedy: " in plain.out and "Tried: the run then" in " ".join(plain.out.split())
    assert not re.search(r"\b(nan|inf|None)\b", plain.out)
    assert dermviz("report", path, "out.html").code == 0


def test_limits_and_tune_apply_to_any_source(dermviz):
    hard, exact = (
        dermviz("run", "ieee39", "--json", *more).json() for more in ([], ["--limits", "exact"])
    )
    assert hard["worst_limit_excess"] < 1e-9 and exact["worst_limit_excess"] > 10
    tuned = dermviz("run", "ieee39", "--json", "--tune")
    steps = tuned.json()["steps_to_settle"]
    assert steps < hard["steps_to_settle"] and f"settles in {steps} steps" in tuned.err
    assert dermviz("convert", "ieee39", "out.json", "--tune", "--limits", "exact").code == 0
    assert load("out.json") == load("ieee39", limits="exact", tune=True)
    refused = dermviz("run", "ieee39", "--limits", "firm")
    assert refused.code == 2 and "one of hard, exact, penalty, softplus" in refused.err


def test_what_is_infinite_is_null(dermviz, saved):
    path = saved(builders.scenario(node_map={"kind": "sign"}, steps=1))
    assert dermviz("run", path, "--json").json()["bounds"]["K"] is None


def test_run_prints_a_readable_table(dermviz):
    out = dermviz("run", "starter").out
    assert re.search(r"Hydro +generator +130\.00 +130\.00 +10\.00 +130\.00 +9\.070 +at max", out)
    assert max(map(len, out.splitlines())) <= 100


@pytest.mark.parametrize("command", [["run"], ["sweep", "--rates", 2, "--delays", 1]])
def test_notices_go_to_standard_error(dermviz, saved, command):
    outcome = dermviz(*command, saved(builders.scenario(demand=400)), "--json")
    assert outcome.json() and "shifted in proportion to headroom" in outcome.err


def test_a_table_takes_its_demand_links_and_reading_from_options(dermviz):
    Path("fleet.csv").write_text(TABLE)
    Path("links.csv").write_text("source,target,weight\nNorth,South,3\n")
    refused = dermviz("run", "fleet.csv")
    assert refused.code == 2 and "--demand" in refused.err
    assumed = dermviz("run", "fleet.csv", "--demand", 200, "--json")
    assert assumed.json()["price"] == approx(66 / 7) and "--quadratic" in assumed.err
    options = "--demand", 200, "--links", "links.csv", "--quadratic", "a", "--json"
    told = dermviz("run", "fleet.csv", *options).json()
    assert told["bounds"]["lambda_2"] == approx(6) and told["price"] > 10_000


def test_a_share_link_is_a_source(dermviz):
    link = encode_link(builders.scenario(step_rate=0.25))
    assert dermviz("run", link, "--json").json()["step_rate"] == 0.25


def test_run_writes_the_dispatch_and_the_trajectories(dermviz):
    outcome = dermviz("run", "textbook", "--json", "--dispatch", "d.csv", "--trajectories", "t.csv")
    dispatch, frames = (
        list(csv.reader(Path(name).read_text("utf-8-sig").splitlines()))
        for name in ("d.csv", "t.csv")
    )
    assert {row[0]: float(row[2]) for row in dispatch[1:]} == approx(outcome.json()["power"])
    assert int(frames[-1][0]) == outcome.json()["steps"]


def test_presets_lists_each_name_first_on_its_line(dermviz):
    assert [line.split()[0] for line in dermviz("presets").out.splitlines()] == list(PRESETS)


@pytest.mark.parametrize("name", ["out.json", "OUT.XLSX"])
def test_convert_writes_a_file_that_loads_back_whole(dermviz, name):
    assert dermviz("convert", "paper-delay", name) == (0, "", f'Wrote "{name}".\n')
    assert load(name) == load("paper-delay")


def test_convert_says_what_a_table_leaves_out(dermviz):
    assert "leaves out the demand" in dermviz("convert", "textbook", "out.csv").err
    assert dermviz("run", "out.csv", "--demand", 850, "--json").json()["cost"] == approx(8194.356)


def test_sweep_prints_the_same_cells_as_json_and_as_a_map(dermviz):
    arguments = "sweep", "textbook", "--limits", "exact", "--rates", 8, "--delays", 3
    cells, out = dermviz(*arguments, "--json").json()["cells"], dermviz(*arguments).out
    assert len(cells) == 24 and list(cells[0]) == ["step_rate", "delay", "status", "steps"]
    marks = {"converged": "#", "diverged": "x"}
    for delay in range(3):
        row = "".join(marks[cell["status"]] for cell in cells if cell["delay"] == delay)
        assert re.fullmatch("#+x+", row) and re.search(rf"\n +{delay}  {row} ", out)


def test_outages_prints_the_documented_json_and_a_ranked_table(dermviz):
    data = dermviz("outages", "textbook", "--json").json()
    best = oracles.solve(load("textbook").units[:2], 850)
    keys = "id", "feasible", "cost", "price", "islands"
    assert [[unit[key] for key in keys] for unit in data["units"]] == [
        ["G1", False, None, None, 1],
        ["G2", False, None, None, 1],
        ["G3", True, approx(best.cost), approx(best.price), 1],
    ]
    links = [(link["source"], link["target"], link["islands"]) for link in data["links"]]
    assert links == [("G1", "G2", 1), ("G2", "G3", 1), ("G3", "G1", 1)]
    out = dermviz("outages", "textbook").out
    assert re.search(r"G1 +250\.00 MW short.*\n +G2 +50\.00 MW short.*\n +G3 +met", out)
    assert "one balance constraint" in out


@pytest.mark.parametrize("command", [["run"], ["outages"], ["sweep", "--rates", 3, "--delays", 2]])
def test_slices_leave_no_mark_on_the_result(dermviz, monkeypatch, command):
    whole = dermviz(*command, "ieee24", "--json")
    monkeypatch.setattr("dermviz.cli.jobs._SLICE_SECONDS", 0)
    monkeypatch.setattr("dermviz.cli.streams._SECONDS_BETWEEN_LINES", 0)
    sliced = dermviz(*command, "ieee24", "--json")
    assert sliced.out == whole.out and re.match(r"(Step|Outage|Cell) \d+ of ", sliced.err)


def test_report_writes_a_page_with_the_outages(dermviz):
    assert dermviz("report", "textbook", "out.html").code == 0
    assert "250.00 MW short" in Path("out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "port", "browser"),
    [
        ([], 8050, True),
        (["serve"], 8050, True),
        (["serve", "--port", 9001, "--no-browser"], 9001, False),
        (["--port", 9002, "--no-browser"], 9002, False),
        (["--port", 9003, "serve", "--no-browser"], 9003, False),
    ],
)
def test_the_dashboard_is_served_with_or_without_its_command(
    dermviz, monkeypatch, arguments, port, browser
):
    calls = []
    monkeypatch.setattr("dermviz.web.serve.serve", lambda *given: calls.append(given))
    assert dermviz(*arguments).code == 0
    assert calls == [(port, browser)]


def test_version(dermviz):
    assert dermviz("--version") == (0, f"dermviz {__version__}\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.json"], 'no file or preset "absent.json"'),
        (["run", "ieee18"], 'Did you mean "ieee118"'),
        (["run", "."], 'Cannot read "."'),
        (["run", "x" * 5000], "Cannot read"),
        (["run", "broken.json", "--json"], "broken.json.*line 1"),
        (["outages", "binary.m"], "binary.m"),
        (["sweep", "empty.csv"], "empty.csv"),
        (["run", "starter", "--links", "absent.csv"], 'no file "absent.csv"'),
        (["run", "textbook", "--demand", "5000"], "range of 300 to 1200 MW"),
        (["run", "starter", "--demand", "nan"], "finite number"),
        (["run", "starter", "--demand", "lots"], "--demand"),
        (["run", "starter", "--quadratic", "b"], '"a" or "c"'),
        (["sweep", "starter", "--rates", "100000"], "coarser map"),
        (["serve", "--port", "70000"], "--port"),
        (["run"], "SOURCE"),
        (["rnu"], "Did you mean 'run'"),
    ],
)
def test_bad_input_exits_2_with_a_message(dermviz, arguments, message):
    Path("broken.json").write_text('{"demand": ')
    Path("binary.m").write_bytes(bytes(range(256)))
    Path("empty.csv").touch()
    outcome = dermviz(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search(f"Error: .*{message}", outcome.err, re.IGNORECASE)
