"""Work that is done once, in the background, so that the first user need not wait for it."""

import gc
import logging
import threading

from dermviz.model.errors import InputError
from dermviz.presets import PRESETS, load_preset
from dermviz.presets.lessons import lessons
from dermviz.studies.rival import race
from dermviz.warm_up import warm_up, warm_up_plain_runs
from dermviz.web import readiness
from dermviz.web.hosting.memory import release_memory
from dermviz.web.hosting.static_files import packed_plotly

_log = logging.getLogger(__name__)


def prepare_in_background() -> threading.Thread:
    """Call this in the process that serves: a fork would inherit the compiler's lock, held."""
    readiness.expect_compiling()
    thread = threading.Thread(target=_prepare, name="start-up", daemon=True)
    thread.start()
    return thread


def compile_everything() -> None:
    """Also for a build step, so that a start only has to load the code."""
    try:
        warm_up_plain_runs()
        readiness.PLAIN_RUNS.set()
        warm_up()
    finally:
        readiness.PLAIN_RUNS.set()
        readiness.ALL_RUNS.set()
    race(load_preset("textbook"))


def _prepare() -> None:
    compile_everything()
    packed_plotly()
    for name in PRESETS:
        load_preset(name)
    try:
        lessons()
    except InputError as error:
        _log.error("%s", error)
    # What is loaded by now stays, and the collector would halt every request to look through it.
    release_memory()
    gc.freeze()
    _log.info("The kernel, presets and lessons are ready.")
