import pytest
from numba.core.dispatcher import Dispatcher

from dermviz.engine import closeup, compiled, continuous, kernel, nonlinear, prices, target, trace
from dermviz.engine.warm_up import warm_up

ENTRIES = [
    trace.watch,
    continuous.watch,
    kernel.agreed_flows,
    closeup._describe,
    nonlinear.apply_map,
    prices._fill_prices,
    target._bisect_price,
]


@pytest.mark.parametrize("entry", ENTRIES)
def test_warming_up_compiles_each_entry_once_and_without_the_gil(entry):
    warm_up()
    assert isinstance(entry, Dispatcher)
    assert len(entry.signatures) == 1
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


def test_with_nowhere_to_write_the_code_is_compiled_in_memory(home, monkeypatch):
    (home / ".cache").write_text("A file, so that not even root can make the folder.")
    monkeypatch.setattr(compiled, "_CACHE_FOLDER", compiled._cache_folder())
    assert compiled._CACHE_FOLDER is None
    assert compiled.compiled(lambda x: x + 1)(1) == 2
