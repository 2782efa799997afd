"""Import paths of earlier releases, which lead to where their names are now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each path below `dermviz`, the modules that now hold its names.
_MOVED = {
    "engine.bounds": ("wording.bounds", "engine.planning.bounds"),
    "engine.day": (),
    "engine.day.period_run": ("run", "wording.periods"),
    "engine.day.results": ("engine.results.day",),
    "engine.grid": (),
    "engine.grid.physics": ("engine.problem.physics",),
    "engine.grid.results": ("engine.results.grid",),
    "engine.problem": ("engine",),
    "engine.run": ("run", "engine.solver.solver"),
    "engine.search": ("search",),
    "engine.search.budget": ("search.budget",),
    "engine.search.remedy": ("search.remedy",),
    "engine.search.trials": ("search.trials",),
    "engine.search.tune": ("search.tune",),
    "engine.search.weights": ("search.weights",),
    "engine.spectrum": ("engine.problem.spectrum",),
    "engine.verdict": ("engine.results.verdict",),
    "engine.warm_up": ("warm_up",),
    "studies.budget": ("search.budget",),
}


def moved_from(path: str) -> Callable[[str], Any]:
    """A `__getattr__` for the module at this path, which finds the names that it once had."""

    def find(name: str) -> Any:
        for home in _MOVED[path.removeprefix("dermviz.")]:
            names = vars(import_module(f"dermviz.{home}"))
            if name in names and not name.startswith("_"):
                return names[name]
        raise AttributeError(f"module '{path}' has no attribute '{name}'")

    return find


class _FormerPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        known = name.startswith("dermviz.") and name.removeprefix("dermviz.") in _MOVED
        return ModuleSpec(name, self, is_package=True) if known else None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved_from(module.__name__)


def install() -> None:
    """It is asked last, so only for a path that has no file."""
    sys.meta_path.append(_FormerPaths())
