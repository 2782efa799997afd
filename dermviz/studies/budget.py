"""The released name of `dermviz.engine.search.budget`."""

from dermviz.engine.search.budget import affordable_steps

__all__ = ["affordable_steps"]
