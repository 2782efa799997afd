"""The real servers, in an environment that has only requirements.txt."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urljoin

import pytest

from benchmarks.instance import READY, ROOT, Client, environment, procfile_server, running
from dermviz.run import simulate
from dermviz.web.hosting import admission
from dermviz.web.hosting.admission import CALL_PATH, envelope
from tests.web.hosting.samples import PAIR, PAIR_PRICE, linked_files, long_run, rows_of

pytestmark = [
    pytest.mark.xdist_group("deployed"),
    pytest.mark.skipif(sys.platform == "win32", reason="needs gunicorn and signals"),
]

LONG = long_run(steps=1_000_000)


@pytest.fixture(scope="module")
def server(production, tmp_path_factory):
    output = tmp_path_factory.mktemp("gunicorn") / "output"
    with procfile_server(output, production, WEB_CONCURRENCY="4", DASH_DEBUG="true") as server:
        server.wait_for(READY)
        yield server


@pytest.fixture
def connect():
    def connect(server):
        client = Client(server.port)
        stack.enter_context(client.session)
        return client

    with ExitStack() as stack:
        yield connect


def test_the_procfile_serves_the_118_bus_case_from_one_worker(server, connect):
    client = connect(server)
    assert client.get("/healthz").text == "ok"
    assert '"ui":false' in client.get("/").text
    answer = client.finish("run", scenario=client.ask("open", preset="ieee118")["scenario"])
    assert (answer["status"], round(answer["price"], 4)) == ("converged", 39.3814)
    assert len(server.process.children()) == 1
    server.wait_for("Booting worker")
    server.wait_for("POST /calls/run 200")


def test_there_are_more_threads_than_the_lanes_can_hold_and_fewer_than_a_small_dyno_allows():
    threads = re.search(r"threads = (\d+)", (ROOT / "gunicorn.conf.py").read_text())[1]
    lanes = (admission.QUICK, admission.STUDIES, admission.HEAVY)
    assert 240 > int(threads) > sum(lane.places + lane.most_waiting for lane in lanes)


@pytest.mark.parametrize("chunked", [False, True])
def test_the_size_limit_holds_whether_or_not_the_length_is_stated(server, connect, chunked):
    def post(size):
        body = json.dumps(envelope("run", {"scenario": PAIR})).encode().ljust(size)
        options = {"headers": {"Content-Type": "application/json"}}
        data = iter([body]) if chunked else body
        return connect(server).request("POST", CALL_PATH, data=data, **options)

    assert post(admission.MOST_BYTES).status_code == 200
    refusal = post(admission.MOST_BYTES + 5_000_000)
    assert (refusal.status_code, refusal.json()["error"][:9]) == (413, "Too large")


def test_users_at_once_each_get_their_own_answer(server, connect):
    def price(client, demand):
        return client.finish("run", scenario=PAIR | {"demand": demand})["price"]

    demands = range(200, 230)
    with ThreadPoolExecutor(len(demands)) as pool:
        prices = list(pool.map(price, [connect(server) for _ in demands], demands))
    assert prices == pytest.approx([PAIR_PRICE + (demand - 200) / 75 for demand in demands])


def test_a_run_survives_the_death_of_the_worker(server, connect):
    question = {"kind": "dispatch", "scenario": LONG.to_data()}
    connect(server).ask("export", **question)
    server.kill_worker()
    server.wait_for("Booting worker", times=2)
    header, *rows = rows_of(connect(server).finish("export", **question))
    column = next(index for index, name in enumerate(header) if "power" in name.lower())
    powers = [float(row[column]) for row in rows]
    assert powers == pytest.approx(list(simulate(LONG).power.values()), abs=1e-6)


def test_two_instances_share_redis_and_outlive_it(production, start_redis, connect, tmp_path):
    store = start_redis()
    settings = {"REDIS_URL": store.url, "SECRET_KEY": "shared"}
    with (
        procfile_server(tmp_path / "one", production, **settings) as one,
        procfile_server(tmp_path / "two", production, **settings) as two,
    ):
        clients = [connect(one), connect(two)]
        answers = [client.ask("run", scenario=PAIR | {"time": "continuous"}) for client in clients]
        assert answers[0] == answers[1]
        assert answers[0]["price"] == pytest.approx(PAIR_PRICE)
        # Only the first instance had to compute it.
        assert store.connection.info("commandstats")["cmdstat_set"]["calls"] == 1

        clients[0].ask("run", scenario=LONG.to_data())
        store.process.kill()
        for client in clients:
            assert client.finish("run", scenario=LONG.to_data())["steps"] == LONG.steps
            assert client.get("/healthz").ok
        two.wait_for("Going on without Redis")


def test_the_wheel_serves_the_styled_page_from_a_read_only_folder(
    production, install, connect, free_port, ctrl_c, tmp_path
):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install(production / "python", "--no-deps", "--target", site, *tmp_path.glob("*.whl"))
    elsewhere.mkdir()
    installed = sorted([site, *site.rglob("*")])
    subprocess.run(["chmod", "-R", "a-w", site, elsewhere], check=True)
    # Root ignores permissions, so the home is a file, and the folders are compared afterwards.
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), __file__)
    variables = environment(PYTHONPATH=str(site), PYTHONDONTWRITEBYTECODE="1", **nowhere)
    command = [site / "bin" / "dermviz", "serve", "--no-browser", "--port", str(free_port)]
    options = {"cwd": elsewhere, "env": variables, "stderr": subprocess.STDOUT}
    with running(command, free_port, tmp_path / "output", **options) as server:
        server.wait_for(f"http://127.0.0.1:{free_port}/")
        client = connect(server)
        assert client.get("/healthz").text == "ok"
        assert {"text/css", "text/javascript"} <= _kinds_of_assets(client)
        assert client.finish("run", scenario=PAIR)["price"] == pytest.approx(PAIR_PRICE)
        assert client.finish("export", kind="report", scenario=PAIR)["name"].endswith(".html")
        listening = [each for each in server.process.net_connections() if each.status == "LISTEN"]
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert len(server.output.read_text().splitlines()) == 1
    assert sorted([site, *site.rglob("*"), *elsewhere.iterdir()]) == installed
    subprocess.run(["chmod", "-R", "u+w", site], check=True)


_LOADED = """
from dermviz.engine.kernel import continuous, watch
from dermviz.web.hosting.start_up import compile_everything
compile_everything()
for entry in (watch.watch, continuous.watch):
    print(sum(entry.stats.cache_hits.values()), sum(entry.stats.cache_misses.values()))
"""


def test_code_from_the_build_is_used_in_another_folder_on_another_processor(production, tmp_path):
    built, moved = tmp_path / "build", tmp_path / "app"
    for part in ("bin", "dermviz", "assets"):
        shutil.copytree(ROOT / part, built / part)
    variables = environment(PATH=f"{production}{os.pathsep}{os.defpath}")
    subprocess.run([built / "bin" / "post_compile"], env=variables, check=True)
    built.rename(moved)
    variables["NUMBA_CACHE_DIR"] = str(moved / "build" / "kernel")
    kept = sorted(moved.glob("build/**/*"))
    command = [production / "python", "-c", _LOADED]
    counts = subprocess.check_output(command, cwd=moved, env=variables, text=True)
    assert counts.split() == ["2", "0", "1", "0"]
    assert sorted(moved.glob("build/**/*")) == kept


def _kinds_of_assets(client):
    """Fetch the page's own files and every module that they import."""
    paths = [path for path in linked_files(client.get("/").text) if path.startswith("/assets/")]
    kinds = set()
    for path in paths:
        response = client.get(path)
        assert response.ok, path
        kinds.add(response.headers["Content-Type"].split(";")[0])
        imports = re.findall(r'(?:from|import) "(\.[^"]+)"', response.text)
        paths += {urljoin(path, each) for each in imports} - set(paths)
    return kinds
