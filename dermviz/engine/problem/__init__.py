"""A scenario prepared for running: per stretch, the arrays, the optimum and the spectrum."""

from dermviz.engine.problem.handover import carry, take_up
from dermviz.engine.problem.market import Market, Optimum
from dermviz.engine.problem.plan import Plan, optimum, prepare
from dermviz.engine.problem.stretch_problem import Problem

__all__ = ["Market", "Optimum", "Plan", "Problem", "carry", "optimum", "prepare", "take_up"]
