"""See how generators and batteries share a demand with no central controller."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dermviz.engine.bounds import Bounds as Bounds
    from dermviz.engine.bounds import bounds as bounds
    from dermviz.engine.problem import Optimum as Optimum
    from dermviz.engine.problem import optimum as optimum
    from dermviz.engine.run import Run as Run
    from dermviz.engine.run import simulate as simulate
    from dermviz.engine.search.tune import Tuning as Tuning
    from dermviz.engine.search.tune import tune as tune
    from dermviz.model.errors import InputError as InputError
    from dermviz.model.scenario import Scenario as Scenario
    from dermviz.sources import load as load

__version__ = "1.0.0"

# Each is imported on first use, so that the command is ready for Ctrl+C before numba loads.
_HOMES = {
    **dict.fromkeys(("Bounds", "bounds"), "engine.bounds"),
    **dict.fromkeys(("Optimum", "optimum"), "engine.problem"),
    **dict.fromkeys(("Run", "simulate"), "engine.run"),
    **dict.fromkeys(("Tuning", "tune"), "engine.search.tune"),
    "InputError": "model.errors",
    "Scenario": "model.scenario",
    "load": "sources",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dermviz' has no attribute '{name}'")
    return getattr(import_module(f"dermviz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
