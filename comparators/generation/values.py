"""Round numbers for any term, from its unit and its range in the terminology."""

from functools import cache
from math import inf
from typing import Any, TypeAlias

import numpy as np
from hypothesis import strategies as st

from harmonised_data.terminology import TermField, term_fields
from harmonised_data.terms import Series

Range: TypeAlias = tuple[float, float]
ANY: Range = (-inf, inf)

ROUND: dict[str, tuple[float, ...]] = {
    "": (1, 0.5, 2, 0.8, 0.2, 0.1, 0.9, 0.25, 0.05, 2.5, 4, 100, 1000, 500, 0),
    "1/h": (0.1, 0.01, 0.05),
    "h": (1, 2, 4, 0.5),
    "h/a": (1000, 2000, 4000),
    "years": (10, 20, 1, 2, 5, 25),
    "MW": (10, 100, 50, 20, 200, 40, 80, 5, 1, 0),
    "MWh/a": (100_000, 50_000, 200_000),
    "t": (10_000, 50_000, 200_000),
    "t/a": (10_000, 20_000, 50_000),
    "t/h": (10, 5, 2),
    "t/MWh": (1, 0.5, 0.2),
    "EUR/MWh": (10, 1, 2, 5, 20, 50, 80),
    "EUR/t": (10, 5, 20),
    "EUR/MW": (100_000, 10_000, 200_000, 500_000),
    "EUR/MW/a": (1000, 5000, 10_000),
}
"""By unit, the simplest first: that is where Hypothesis shrinks to."""

_SELDOM = st.sampled_from((False, False, False, True))


@cache
def numbers(kind: type, field: str, within: Range = ANY) -> st.SearchStrategy[float]:
    """The round numbers that a field's term admits, within a narrower range if one is given."""
    term, (low, high) = _field(kind, field).term, within
    admitted = (n for n in ROUND[term.unit] if low <= n <= high and term.admits(n))
    return st.sampled_from([float(number) for number in admitted])


def _field(kind: type, name: str) -> TermField:
    return next(field for field in term_fields(kind) if field.name == name)


class Picker:
    """Draws the values of records. Whatever is optional shrinks to being left out."""

    def __init__(self, draw: st.DrawFn) -> None:
        self.draw = draw

    def number(self, kind: type, field: str, within: Range = ANY) -> float:
        return self.draw(numbers(kind, field, within))

    def series(self, kind: type, field: str, steps: int, within: Range = ANY) -> Series:
        return np.array([self.number(kind, field, within) for _ in range(steps)], float)

    def one_of(self, *choices: Any) -> Any:
        return self.draw(st.sampled_from(choices))

    def count(self, least: int, most: int) -> int:
        return self.draw(st.integers(least, most))

    def often(self) -> bool:
        return self.draw(st.booleans())

    def seldom(self) -> bool:
        return self.draw(_SELDOM)

    def common(self, kind: type, **ranges: Range) -> dict[str, Any]:
        """Values for about half of the fields. The others keep their defaults."""
        return {f: self.number(kind, f, within) for f, within in ranges.items() if self.often()}

    def rare(self, kind: type, **ranges: Range) -> dict[str, Any]:
        """Values for about a quarter of the fields."""
        return {f: self.number(kind, f, within) for f, within in ranges.items() if self.seldom()}
