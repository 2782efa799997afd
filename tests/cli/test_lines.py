import csv

from pytest import approx

from dermviz import load


def test_an_overload_is_named_and_the_flag_removes_it(dermviz, saved):
    path = saved(load("pjm5").with_lines(False))
    free = dermviz("run", path, "--json").json()
    assert (free["cost"], free["grid"]["overload"]) == approx((14810, 42.84), abs=0.01)
    assert "overloaded" in dermviz("run", path).out
    kept = dermviz("run", path, "--lines", "--json").json()
    assert kept["cost"] == approx(17479.896, rel=1e-6) and kept["grid"]["overload"] < 0.01
    assert list(kept["grid"]["lines"][0]) == ["id", "flow", "limit", "toll"]
    assert kept["grid"]["prices"]["D"] == approx(39.9427, abs=1e-3)


def test_flows_and_prices_are_exported(dermviz, tmp_path):
    assert dermviz("run", "three-bus", "--flows", "f.csv", "--prices", "p.csv").code == 0
    flows, prices = (
        list(csv.reader((tmp_path / name).read_text("utf-8-sig").splitlines()))[1:]
        for name in ("f.csv", "p.csv")
    )
    assert [float(row[1]) for row in flows] == approx([160, 140, 20], abs=1e-3)
    assert [float(row[1]) for row in prices] == approx([10, 30, 50], abs=1e-3)


def test_without_a_grid_its_flags_are_refused_and_nothing_is_written(dermviz, tmp_path):
    for flags in (["--lines"], ["--dispatch", "d.csv", "--flows", "f.csv"]):
        refused = dermviz("run", "textbook", *flags)
        assert refused.code == 2 and "no grid" in refused.err
    assert list(tmp_path.iterdir()) == []


def test_outages_list_the_lines(dermviz):
    lines = dermviz("outages", "three-bus", "--json").json()["lines"]
    worst = {line["id"]: line["worst_loading"] for line in lines}
    assert worst == approx({"North-East": 180 / 160, "North-South": 1, "East-South": 300 / 160})
    assert "North-South at 188%" in dermviz("outages", "three-bus").out


def test_the_report_holds_the_lines_their_prices_and_their_outages(dermviz, tmp_path):
    assert dermviz("report", "three-bus", "r.html").code == 0
    page = (tmp_path / "r.html").read_text()
    for words in ("Congestion costs 2,400.00 $/h", "Prices by bus", "Line outages", "at limit"):
        assert words in page
