"""Results in other communities' formats. Each writer adds its files to a folder."""

from collections.abc import Callable
from pathlib import Path

from comparators.comparison import Comparison
from reports.exports.iamc import write_iamc
from reports.exports.modex import write_modex

WRITERS: dict[str, Callable[[Comparison, Path], None]] = {"modex": write_modex, "iamc": write_iamc}

__all__ = ["WRITERS", "write_iamc", "write_modex"]
