import errno
import os
import random
import shutil
import signal
import subprocess
import tempfile
import time

import pytest

from dermviz.model.errors import InputError
from dermviz.run import Run, simulate
from dermviz.web import cache, runs
from dermviz.web.cache import local, shared
from tests.web.hosting.samples import PAIR, long_run, rows_of

LONG = long_run(steps=300_000)


@pytest.fixture(scope="module")
def unsliced():
    return simulate(LONG).power


def sliced(between=lambda: None):
    """The long run, in the shortest slices. Every slice must get further."""
    steps = [0]
    while not (run := runs.run_of(LONG, seconds=0)).finished:
        assert run.steps > steps[-1]
        steps.append(run.steps)
        between()
    assert len(steps) > 3
    return run.power


def test_a_finished_run_is_not_made_again_and_keeps_no_other_users_name(client, monkeypatch):
    first = runs.run_of(LONG.replace(name="Mine"), seconds=60)
    monkeypatch.delattr(Run, "advance")
    second = runs.run_of(LONG.replace(name="Yours"))
    assert (second.scenario.name, second.power) == ("Yours", first.power)


def test_a_paused_run_outlasts_a_stream_of_other_results(client, unsliced):
    def others():
        for number in range(local.MOST_ENTRIES + 1):
            cache.store(str(number), number)

    assert sliced(others) == unsliced


def test_a_long_run_that_has_finished_outlasts_them_too(client, unsliced, monkeypatch):
    sliced()
    for number in range(local.MOST_ENTRIES + 1):
        cache.store(str(number), number)
    monkeypatch.delattr(Run, "advance")
    assert runs.run_of(LONG).power == unsliced


def test_six_of_the_largest_runs_can_take_turns(client):
    record = bytes(70_000_000)
    assert all(cache.pause(str(user), record) for user in range(6))
    assert [len(copy) for copy in cache.paused("0")] == [len(record)]


def test_a_large_run_gets_a_longer_slice(client, monkeypatch):
    given, advance = [], Run.advance
    monkeypatch.setattr(Run, "advance", lambda run, s: given.append(s) or advance(run))
    for periods in (24, 400):
        runs.run_of(long_run(steps=1).replace(day={"profile": [1] * periods}), seconds=1)
    assert given[::2] == [1, 4]


def test_a_slice_goes_on_while_others_have_the_processor(client, monkeypatch):
    monkeypatch.setattr(time, "thread_time", lambda: 0.0)
    monkeypatch.setattr(runs, "_BUSY_SECONDS", 600)
    assert runs.run_of(LONG, seconds=1e-6).finished


def test_an_expired_result_is_computed_again_for_a_download(ask, later):
    first = ask("export", kind="dispatch", scenario=PAIR)
    cache.store("marker", 1)
    later(cache.LIFETIME_SECONDS)
    assert cache.load("marker") is None
    assert rows_of(ask("export", kind="dispatch", scenario=PAIR)) == rows_of(first)


@pytest.fixture
def files(monkeypatch):
    """The files that the local cache opens."""
    opened, make = [], tempfile.TemporaryFile
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda: opened.append(make()) or opened[-1])
    return opened


def test_the_local_cache_is_private_and_bounded_in_bytes(files):
    store = local.LocalCache(most_bytes=3_500)
    for key in "abcde":
        assert store.set(key, bytes(1_000))
        store.get("a")
    assert not store.set("huge", bytes(4_000))
    assert [key for key in [*"abcde", "huge"] if store.get(key)] == ["a", "d", "e"]
    kept = [os.fstat(file.fileno()) for file in files if not file.closed]
    assert sum(each.st_size for each in kept) <= 3_500
    assert {(each.st_nlink, each.st_mode & 0o077) for each in kept} == {(0, 0)}


def test_a_damaged_local_entry_is_computed_again(client, files):
    cache.store("key", list(range(100_000)))
    files[0].truncate(100)
    assert cache.remembered("key", lambda: "again") == "again"


def test_a_full_disk_lets_a_run_finish_at_once_or_says_so(client, unsliced, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    assert runs.run_of(LONG, seconds=0).power == unsliced
    monkeypatch.setattr(runs, "UNPAUSED_SECONDS", 0)
    with pytest.raises(InputError, match="no room"):
        runs.run_of(LONG, seconds=0)


@pytest.fixture
def store(start_redis, make_client):
    server = start_redis()
    make_client(REDIS_URL=server.url, SECRET_KEY="one")
    return server


def test_redis_entries_expire_and_are_bounded_in_bytes(store, monkeypatch):
    monkeypatch.setattr(shared, "MOST_BYTES", 3_500)
    for key in "abcdae":
        cache.store(key, bytes(1_000))
    cache.store("huge", bytes(shared.MOST_ENTRY_BYTES + 1))
    keys = store.connection.keys()
    assert sorted(key.rsplit(b":")[-1] for key in keys) == [b"a", b"d", b"e", b"index"]
    assert all(0 < store.connection.ttl(key) <= cache.LIFETIME_SECONDS for key in keys)


@pytest.mark.parametrize(
    "trouble", ["none", "another secret", "another version", "cut short", "swapped"]
)
def test_only_an_entry_as_it_was_signed_is_loaded(store, make_client, monkeypatch, trouble):
    cache.store("a", "first")
    cache.store("b", "second")
    a, b = (store.connection.keys(f"*:{key}")[0] for key in "ab")
    if trouble == "cut short":
        store.connection.set(a, store.connection.get(a)[:-2])
    elif trouble == "swapped":
        store.connection.rename(b, a)
    elif trouble == "another version":
        monkeypatch.setattr(cache, "_PREFIX", "dermviz:other:")
    make_client(REDIS_URL=store.url, SECRET_KEY="two" if trouble == "another secret" else "one")
    assert cache.remembered("a", lambda: "again") == ("first" if trouble == "none" else "again")


def test_another_instance_picks_up_a_paused_run(store, make_client, unsliced):
    assert sliced(lambda: make_client(REDIS_URL=store.url, SECRET_KEY="one")) == unsliced


@pytest.mark.parametrize("trouble", ["stops", "hangs", "evicts", "is full", "takes no more"])
def test_a_run_finishes_whatever_redis_does_after_its_first_slice(
    store, unsliced, monkeypatch, later, trouble
):
    def between():
        match trouble:
            case "stops" | "hangs":
                store.process.send_signal(signal.SIGKILL if trouble == "stops" else signal.SIGSTOP)
            case "evicts":
                store.connection.flushall()
            case "is full":
                store.connection.config_set("maxmemory", 1)
                later(shared.REST_SECONDS)
            case "takes no more":
                monkeypatch.setattr(shared, "MOST_ENTRY_BYTES", 100)

    assert sliced(between) == unsliced


def test_redis_is_left_alone_after_a_failure_and_then_used_again(store, later, caplog):
    store.process.suspend()
    assert [cache.remembered(key, key.upper) for key in "abc"] == ["A", "B", "C"]
    assert caplog.text.count("Going on without Redis") == 1
    store.process.resume()
    later(shared.REST_SECONDS)
    cache.store("d", "D")
    assert store.connection.keys("*:d")


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl on the PATH")
def test_a_self_signed_redis_works_unless_the_url_asks_for_a_check(
    start_redis, make_client, tmp_path
):
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out crt"
    subprocess.run(certify.split(), cwd=tmp_path, check=True, capture_output=True)
    options = ("--tls-cert-file", "crt", "--tls-key-file", "key", "--tls-auth-clients", "no")
    url = start_redis(*options, scheme="rediss").url
    make_client(REDIS_URL=url, SECRET_KEY="one")
    cache.store("key", "value")
    make_client(REDIS_URL=url, SECRET_KEY="one")
    assert cache.load("key") == "value"
    make_client(REDIS_URL=f"{url}?ssl_cert_reqs=required", SECRET_KEY="one")
    assert cache.load("key") is None


def test_a_mistyped_redis_url_is_reported_and_the_app_works(make_client, caplog):
    make_client(REDIS_URL="not a URL", SECRET_KEY="one")
    cache.store("key", "value")
    assert cache.load("key") == "value"
    assert "REDIS_URL is not usable" in caplog.text


def test_without_a_secret_redis_is_never_touched_and_the_log_says_why(
    start_redis, make_client, caplog
):
    store = start_redis()
    make_client(REDIS_URL=store.url)
    assert cache.remembered("key", lambda: "value") == cache.load("key") == "value"
    assert "SECRET_KEY is not set" in caplog.text
    assert store.connection.info("stats")["total_connections_received"] == 1


def test_the_smallest_plan_takes_every_large_entry_without_evicting(start_redis, make_client):
    store = start_redis("--maxmemory", "25mb", "--maxmemory-policy", "noeviction")
    make_client(REDIS_URL=store.url, SECRET_KEY="one")
    sizes = random.Random(0)
    for number in range(60):
        cache.store(str(number), bytes(sizes.randrange(10**6, shared.MOST_ENTRY_BYTES - 100)))
        assert store.connection.keys(f"*:{number}")
