"""See how generators and batteries share a demand with no central controller."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dermviz import former_paths

if TYPE_CHECKING:
    from dermviz.engine import Optimum as Optimum
    from dermviz.engine import optimum as optimum
    from dermviz.model.errors import InputError as InputError
    from dermviz.model.scenario import Scenario as Scenario
    from dermviz.run import Run as Run
    from dermviz.run import simulate as simulate
    from dermviz.search.commit import Commitment as Commitment
    from dermviz.search.commit import commit as commit
    from dermviz.search.tune import Tuning as Tuning
    from dermviz.search.tune import tune as tune
    from dermviz.sources import load as load
    from dermviz.studies.whatif.comparison import compare as compare
    from dermviz.studies.whatif.outcome import totals as totals
    from dermviz.studies.whatif.placement import place as place
    from dermviz.studies.whatif.variation import vary as vary
    from dermviz.wording.bounds import Bounds as Bounds
    from dermviz.wording.bounds import bounds as bounds

__version__ = "1.0.0"

# Each is imported on first use, so that the command is ready for Ctrl+C before numba loads.
_HOMES = {
    **dict.fromkeys(("Bounds", "bounds"), "wording.bounds"),
    **dict.fromkeys(("Commitment", "commit"), "search.commit"),
    **dict.fromkeys(("Optimum", "optimum"), "engine"),
    **dict.fromkeys(("Run", "simulate"), "run"),
    **dict.fromkeys(("Tuning", "tune"), "search.tune"),
    "InputError": "model.errors",
    "Scenario": "model.scenario",
    "compare": "studies.whatif.comparison",
    "load": "sources",
    "place": "studies.whatif.placement",
    "totals": "studies.whatif.outcome",
    "vary": "studies.whatif.variation",
}
__all__ = list(_HOMES)

former_paths.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dermviz' has no attribute '{name}'")
    return getattr(import_module(f"dermviz.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
