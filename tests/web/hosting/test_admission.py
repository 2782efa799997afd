import base64
import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, islice
from types import ModuleType

import pytest
from werkzeug.exceptions import ServiceUnavailable

from benchmarks.extremes import curves_over_time, week_of_batteries
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.presets import load_preset
from dermviz.web.hosting import admission, lanes
from dermviz.web.hosting.admission import CALL_PATH, envelope
from dermviz.web.hosting.estimates import estimate
from dermviz.web.page import CALLS
from tests.builders import generators, links
from tests.web.hosting.samples import PAIR, PAIR_PRICE

RUN = envelope("run", {"scenario": PAIR})


def post(client, body, **options):
    return client.post(CALL_PATH, data=body, **{"content_type": "application/json"} | options)


@pytest.mark.parametrize(
    "body",
    [
        *("", "{", "null", "[]", "{}", b"\xff\xfe\xfd", "[" * 5000, "1" * 5000),
        *(json.dumps(RUN | {"output": each}) for each in ("missing.data", None, ["a"], {})),
        *(json.dumps(RUN | {"inputs": each}) for each in (None, [], [1], [[]], "a", [{}, {}])),
        json.dumps(envelope("run", {"ticket": "deep"})).replace('"deep"', "[" * 900 + "]" * 900),
    ],
    ids=lambda body: repr(body[:12]),
)
def test_a_malformed_post_is_a_bad_request(client, body, caplog):
    response = post(client, body)
    assert (response.status_code, list(response.json)) == (400, ["error"])
    assert not caplog.records


@pytest.mark.parametrize("key", ["outputs", "state", "changedPropIds", "streamDownlink"])
def test_the_rest_of_the_envelope_has_no_effect(client, key):
    answer = client.post(CALL_PATH, json=RUN | {key: [7]}).json["response"]["run-answer"]["data"]
    assert answer["price"] == pytest.approx(PAIR_PRICE)


def test_every_call_refuses_a_question_that_is_not_an_object(client):
    for name in CALLS:
        answer = client.post(CALL_PATH, json=envelope(name, 7)).json["response"][f"{name}-answer"]
        assert answer["data"]["error"].startswith("Request:")


@pytest.mark.parametrize(
    "options", [{"content_type": "text/plain"}, {"headers": {"Content-Encoding": "gzip"}}]
)
def test_only_plain_json_is_read(client, options):
    assert post(client, json.dumps(RUN), **options).status_code == 415


@pytest.mark.parametrize(
    ("piece", "times", "limit"),
    [(" ", admission.MOST_BYTES + 1, "20,000,000 bytes"), ("[],", 500_001, "1,000,000 values")],
)
def test_an_oversized_request_is_refused_with_the_limit(client, piece, times, limit):
    response = post(client, piece * times)
    assert response.status_code == 413
    assert limit in response.json["error"]


def test_the_largest_file_gets_through_and_one_byte_more_does_not(ask):
    def upload(size):
        content = base64.b64encode(json.dumps(PAIR).encode().ljust(size)).decode()
        return ask("import", files=[{"name": "pair.json", "content": content}])

    assert upload(PAGE.file_bytes)["scenario"]["demand"] == 200
    assert f"limit on the page is {PAGE.file_bytes:,}" in upload(PAGE.file_bytes + 1)["error"]


def network(units, link_count, **settings):
    pairs = islice(combinations(range(units), 2), link_count)
    return {"demand": 70 * units, "units": generators(units), "links": links(pairs)} | settings


def events(count):
    return [{"kind": "demand", "step": 1 + number, "value": 7000} for number in range(count)]


BEYOND = {
    "units": lambda: network(PAGE.units + 1, 1),
    "links": lambda: network(250, PAGE.links + 1),
    "steps": lambda: network(2, 1, steps=PAGE.steps + 1),
    "delay": lambda: network(2, 1, delay={"max": PAGE.delay + 1}),
    "events": lambda: network(100, 99, events=events(PAGE.events + 1)),
    "flows_in_flight": lambda: network(
        100, PAGE.flows_in_flight // PAGE.delay, delay={"max": PAGE.delay}
    ),
    "work": lambda: network(100, PAGE.work // PAGE.steps, steps=PAGE.steps),
    "event_work": lambda: network(100, PAGE.event_work // PAGE.events, events=events(PAGE.events)),
}


@pytest.mark.parametrize("cap", BEYOND)
def test_every_call_that_takes_a_scenario_enforces_the_cap(ask, cap):
    scenario = BEYOND[cap]()
    file = {"name": "big.json", "content": base64.b64encode(json.dumps(scenario).encode()).decode()}
    names = ("run", "open", "rival", "map", "fastest", "outages", "outage")
    answers = [
        *(ask(name, scenario=scenario) for name in names),
        ask("export", scenario=scenario, kind="dispatch"),
        ask("variants", scenario=scenario, kind="delays"),
        ask("compare", scenario=PAIR, pins=[{"label": "big", "scenario": scenario}]),
        ask("import", files=[file]),
    ]
    for answer in answers:
        assert f"limit on the page is {getattr(PAGE, cap):,}." in answer["error"]


def test_wiring_and_maps_are_capped_too(ask):
    wiring = {"change": "wiring", "units": [], "links": []}
    assert f"{PAGE.units:,}." in ask("reshape", **wiring, size=PAGE.units + 1)["error"]
    assert f"{PAGE.links:,}." in ask("reshape", **wiring, kind="complete", size=2000)["error"]
    cells = ask("map", scenario=PAIR)["cells"][:1] * (PAGE.sweep_cells + 1)
    assert f"at most {PAGE.sweep_cells}" in ask("map", scenario=PAIR, cells=cells)["error"]


@pytest.fixture
def status(client, monkeypatch):
    """Of a call that is turned away rather than kept waiting."""
    for lane in (admission.QUICK, admission.STUDIES, admission.HEAVY):
        monkeypatch.setattr(lane, "patience_seconds", 0)
    return lambda name, **question: client.post(f"/calls/{name}", json=question).status_code


def test_small_calls_go_past_heavy_work_and_large_ones_are_told_to_wait(client, status):
    large = json.dumps(RUN).ljust(1_000_000)
    with admission.HEAVY.turn():
        busy = post(client, large)
        with admission.HEAVY.turn():
            assert status("outages", scenario=PAIR) == 200
            with admission.STUDIES.turn(admission.STUDIES.places):
                assert status("outages", scenario=PAIR) == 503
                assert status("run", scenario=load_preset("duck-curve").to_data()) == 200
    assert (busy.status_code, busy.headers["Retry-After"]) == (503, "2")
    assert "busy" in busy.json["error"]
    assert post(client, large).status_code == 200


@pytest.mark.parametrize("name", ["run", "closeup", "outage", "savings", "map", "tune", "compare"])
def test_a_few_kilobytes_that_take_much_memory_go_alone(status, name):
    week = week_of_batteries().to_data()
    week["day"]["profile"] = [1] * PAGE.periods
    assert len(json.dumps(week)) < 10_000
    question = {"scenario": week}
    if name == "compare":
        question = {"scenario": PAIR, "pins": [{"label": "week", "scenario": week}]}
    with admission.HEAVY.turn():
        assert status(name, **question) == 503


def test_a_week_of_batteries_and_its_report_fit_a_small_host():
    question = {"scenario": week_of_batteries().to_data(), "kind": "report"}
    for name in ("run", "export"):
        assert estimate(name, question).megabytes <= 512 - admission.RESERVED_MEGABYTES


def test_a_small_scenario_that_is_slow_to_set_up_is_heavy(status):
    slow = PAIR | {"day": {"profile": [1] * 96}, "events": events(30)}
    assert estimate("run", {"scenario": slow}).megabytes < 90
    with admission.HEAVY.turn(admission.HEAVY.places):
        assert status("run", scenario=slow) == 503


def test_what_cannot_fit_is_refused_unsolved_and_can_still_be_saved_or_shortened(make_client):
    def ask(name, **question):
        return client.post(f"/calls/{name}", json={"scenario": huge} | question).json

    client = make_client(DERMVIZ_MEMORY_MB="512")
    huge = curves_over_time(periods=PAGE.periods, points=100).to_data()
    for name, question in [("run", {}), ("map", {}), ("export", {"kind": "report"})]:
        assert "MB of memory, and the limit is" in ask(name, **question)["error"]
    assert ask("export", kind="scenario.json")["finished"] and "scenario" in ask("open")
    assert len(ask("day", change="periods")["scenario"]["day"]["profile"]) == 24
    assert "a number" in ask("run", scenario=huge | {"demand": "much"})["error"]


def test_pandapower_is_counted_before_it_is_loaded_and_for_as_long_as_it_stays(
    make_client, monkeypatch
):
    def loading_it(_):
        monkeypatch.setitem(sys.modules, "pandapower", ModuleType("pandapower"))
        raise InputError("It is loaded.")

    monkeypatch.delitem(sys.modules, "pandapower", raising=False)
    monkeypatch.setattr("dermviz.formats.reading.net_of_json", loading_it)
    content = base64.b64encode(b'{"_class": "pandapowerNet"}').decode()
    upload, week = {"files": [{"name": "net.json", "content": content}]}, week_of_batteries()
    assert estimate("import", upload).megabytes == 140
    client = make_client(DERMVIZ_MEMORY_MB="512")
    assert "It is loaded" in client.post("/calls/import", json=upload).json["error"]
    assert estimate("import", upload).megabytes == 0
    refusal = client.post("/calls/run", json={"scenario": week.to_data()}).json["error"]
    assert f"the limit is {512 - admission.RESERVED_MEGABYTES - 140}" in refusal


@pytest.mark.parametrize("setting", ["1 GB", "256"])
def test_a_memory_setting_that_cannot_hold_is_refused(make_client, setting):
    with pytest.raises(InputError, match=r"DERMVIZ_MEMORY_MB .* 512 or more"):
        make_client(DERMVIZ_MEMORY_MB=setting)


@pytest.mark.parametrize("odd", [7, "a", [7], [[]], {"max": "1e999"}, {"profile": 7, "lines": 7}])
def test_a_malformed_scenario_has_an_estimate_and_gets_its_own_refusal(ask, odd):
    for field in ("units", "links", "delay", "events", "grid", "day"):
        assert field[:3] in ask("run", scenario=PAIR | {field: odd})["error"].lower()


def test_a_lane_serves_in_order_and_turns_away_beyond_its_queue():
    lane, served = lanes.Lane(places=2, most_waiting=2, patience_seconds=60), []

    def visit(places):
        with lane.turn(places):
            served.append(places)

    with ThreadPoolExecutor(2) as pool, lane.turn():
        for waiting, places in enumerate((2, 1), start=1):
            visitor = pool.submit(visit, places)
            while lane.waiting < waiting and not visitor.done():
                time.sleep(0.001)
        with pytest.raises(ServiceUnavailable):
            visit(1)
    assert served == [2, 1]


def test_a_failed_call_gives_its_places_back():
    lane = lanes.Lane(places=1, most_waiting=1, patience_seconds=0)
    for _ in range(2):
        with pytest.raises(ZeroDivisionError), lane.turn():
            raise ZeroDivisionError


def test_a_request_works_alone_until_it_ends_or_its_head_start_does(later):
    lane = lanes.Lane(places=2, most_waiting=1, patience_seconds=0, head_start_seconds=60)
    with lane.turn(), pytest.raises(ServiceUnavailable), lane.turn():
        pass
    with lane.turn():
        later(60)
        with lane.turn():
            assert lane.waiting == 0


def test_a_longer_head_start_keeps_the_lane_to_itself_for_longer(later):
    lane = lanes.Lane(places=2, most_waiting=1, patience_seconds=0, head_start_seconds=10)
    with lane.turn(head_start_seconds=60):
        later(30)
        with pytest.raises(ServiceUnavailable), lane.turn():
            pass
