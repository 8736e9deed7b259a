"""Finds the permeability field that produces a measured or wanted flow. docs/python.md is the manual."""

from ._calls import compare, init, simulate, solve
from ._errors import ConvergenceError, Error, InputError, ResourceError
from ._result import Result

__all__ = [
    "ConvergenceError",
    "Error",
    "InputError",
    "ResourceError",
    "Result",
    "compare",
    "init",
    "simulate",
    "solve",
]
