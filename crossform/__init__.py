"""Solve one energy system in several frameworks' formulations and explain the differences.

The names in `__all__` here, in `crossform.data`, in `crossform.plugin` and in `crossform.testing`
are the public API. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crossform.api import (
        Comparison,
        Formulation,
        InputError,
        Result,
        Scenario,
        compare,
        diff,
        formulation,
        formulations,
        load,
        open_results,
        save,
        solve,
    )

__all__ = [
    "Comparison",
    "Formulation",
    "InputError",
    "Result",
    "Scenario",
    "compare",
    "diff",
    "formulation",
    "formulations",
    "load",
    "open_results",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that `crossform --help` does not wait for numpy."""
    if name in __all__:
        return getattr(import_module("crossform.api"), name)
    raise AttributeError(f"module 'crossform' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
