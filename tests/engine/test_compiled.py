import errno
import shutil
from pathlib import Path

import pytest
from numba.core.dispatcher import Dispatcher

from dermviz import load
from dermviz.engine.compiling import decorators as compiled
from dermviz.engine.compiling.keeping import runs_here
from dermviz.engine.kernel import continuous, describe, maps, prices, watch
from dermviz.engine.planning import target
from dermviz.run import Run
from dermviz.warm_up import warm_up

# The steps are compiled with tolls and without.
VERSIONS = {
    watch.watch: 2,
    continuous.watch: 1,
    describe.asked_flows: 1,
    describe.describe_step: 1,
    maps.apply_map: 1,
    prices._fill_prices: 1,
    target._bisect_price: 1,
}


@pytest.mark.parametrize("entry", VERSIONS)
def test_warming_up_compiles_all_that_any_run_needs_and_without_the_gil(entry):
    warm_up()
    for name in ("paper-delay", "pjm5", "microgrid"):
        Run(load(name)).advance(0)
    assert isinstance(entry, Dispatcher)
    assert len(entry.signatures) == VERSIONS[entry]
    assert entry.targetoptions["nogil"]


@pytest.fixture
def home(monkeypatch, tmp_path):
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


def test_machine_code_is_kept_outside_the_install_folder(home):
    assert compiled._cache_folder().parent == home / ".cache" / "dermviz"


@pytest.mark.parametrize("edited", ["engine/kernel/maps.py", "model/maps.py"])
def test_an_edit_to_anything_that_the_kernel_reads_gives_new_machine_code(home, edited):
    package = shutil.copytree(Path(compiled.__file__).parents[2], home / "dermviz")
    assert compiled._cache_folder(package) == compiled._cache_folder()
    (package / edited).write_text("MAPS = {}")
    assert compiled._cache_folder(package) != compiled._cache_folder()


def test_with_nowhere_to_write_the_code_is_compiled_in_memory(home, monkeypatch):
    (home / ".cache").write_text("A file, so that not even root can make the folder.")
    monkeypatch.setattr(compiled, "_CACHE_FOLDER", compiled._cache_folder())
    assert compiled._CACHE_FOLDER is None
    assert compiled.compiled(lambda x: x + 1)(1) == 2


def doubled(x):
    return 2 * x


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Calls a compiled function as a new process would. Gives whether its code was loaded."""
    monkeypatch.setattr(compiled, "_CACHE_FOLDER", tmp_path)

    def start():
        entry = compiled.compiled(doubled)
        assert entry(21) == 42
        return bool(entry.stats.cache_hits)

    return start


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda code: code[:-9], lambda code: code[:200] + b"?" + code[201:]]
)
def test_a_damaged_file_of_code_is_compiled_again_and_mended(start, tmp_path, damage):
    assert [start(), start()] == [False, True]
    (file,) = tmp_path.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [False, True]


def test_a_full_disk_leaves_no_file_and_the_code_runs(start, tmp_path, monkeypatch):
    def full(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [start(), start()] == [False, False]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("target", "runs"),
    [
        (("linux", "generic", ""), True),
        (("linux", "newer", "+no-such-feature,-another"), False),
        (("linux", "newer", ""), False),
        (("other system", "generic", ""), False),
    ],
)
def test_code_is_loaded_only_where_the_processor_has_all_that_it_uses(target, runs):
    assert runs_here(target, ("linux", "own", "")) is runs
