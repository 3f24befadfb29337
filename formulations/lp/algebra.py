"""A Pyomo model whose hourly rules are kept as templates until it is turned into a matrix."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo import core as pyo
from pyomo.core.expr import EqualityExpression, InequalityExpression, RangedExpression
from pyomo.core.expr.template_expr import IndexTemplate
from scipy import sparse

from formulations.lp import expansion, templates
from formulations.lp.nodes import Expr, Take, Total
from formulations.lp.program import Affine, Block, Name, Program, RowKind
from formulations.result import SYSTEM
from harmonised_data.terms import Series, Value


@dataclass(frozen=True, eq=False)
class _Columns:
    block: Block
    variable: Any
    lower: float
    upper: float
    integer: bool


@dataclass(frozen=True, eq=False)
class _Rows:
    """lower <= body <= upper. A list as the body holds plain expressions, one for each row."""

    name: Name
    kind: RowKind
    lower: Value
    body: Expr | list[Expr]
    upper: Value


class Algebra:
    """Variables, parameters and constraints. With `fast` off, Pyomo expands every rule itself."""

    def __init__(self, fast: bool = True) -> None:
        self.fast = fast
        self.pyomo = pyo.ConcreteModel()
        self.arrays: dict[int, Any] = {}
        self.width = 0
        self._indices: dict[int, Any] = {}
        self._columns: dict[int, _Columns] = {}
        self._rows: list[_Rows] = []
        self._count = 0

    def index(self, size: int) -> Expr:
        """The template index that runs from 0 to size - 1."""
        if size not in self._indices:
            self._indices[size] = IndexTemplate(self._add(pyo.RangeSet(0, size - 1)))
        return self._indices[size]

    def variable(
        self, name: Name, size: int | None, lower: float, upper: float, integer: bool
    ) -> Any:
        """A Pyomo variable: a scalar one, or an indexed one that makes no object per step."""
        sets = () if size is None else (self.index(size)._set,)
        domain = pyo.Integers if integer else pyo.Reals
        variable = self._add(pyo.Var(*sets, bounds=(lower, upper), domain=domain, dense=not sets))
        self._register(name, variable, size or 1, lower, upper, integer)
        return variable

    def parameter(self, values: Any) -> Any:
        """A Pyomo parameter over the positions of an array, which it reads on demand."""
        steps = self.index(len(values))._set
        parameter = pyo.Param(steps, default=lambda _, step: values[step].item(), within=pyo.Reals)
        self.arrays[id(parameter)] = values
        return self._add(parameter)

    def block(self) -> Any:
        """An empty Pyomo block. Every constraint put on it becomes part of the program."""
        return self._add(pyo.Block(concrete=True))

    def total(self, expression: Expr, weights: Series) -> Expr:
        """The weighted sum of a template over its steps."""
        return Total((expression,), weights)

    def take(self, expression: Expr, steps: ArrayLike) -> Expr:
        """A template read at other steps, or at a single one."""
        return Take((expression,), np.asarray(steps, np.intp))

    def require(self, name: Name, relation: Expr, kind: RowKind = "rule") -> None:
        """Add a relation: once if it holds no template index, else for each step."""
        self._rows += [_Rows(name, kind, *sides) for sides in _sides(relation)]

    def require_each(self, name: Name, size: int, rule: Callable[[Any], Expr]) -> None:
        """Add `rule(step)` for each step: as a template if it makes one, else step by step."""
        try:
            sides = _sides(rule(self.index(size)))
            for _, body, _ in sides:
                templates.evaluate(body, self)
        except Exception:  # Whatever stops the template, the plain calls below raise if it is real.
            each = [one for step in range(size) for one in _sides(rule(step))]
            self._rows.append(_plain_rows(name, each))
        else:
            self._rows += [_Rows(name, "rule", *one) for one in sides]

    def affine(self, expression: Expr) -> Affine:
        """The coefficients of an expression in each step, by the fastest route that takes it."""
        if isinstance(expression, list):
            return expansion.collect((expansion.at_step(one, 0) for one in expression), self)
        if self.fast:
            try:
                return templates.evaluate(expression, self)
            except templates.NoTemplateError:
                pass
        return expansion.expand(expression, self)

    def holds(self, component: Any) -> bool:
        """Whether an indexed variable or parameter was made here, and so has an array form."""
        return id(component) in self._columns or id(component) in self.arrays

    def first_column(self, variable: Any) -> int:
        return self._columns[id(variable)].block.start

    def column(self, variable: Any) -> int:
        """The column of one variable. One that a rule made with plain Pyomo gets a new column."""
        if id(variable) in self._columns:
            return self.first_column(variable)
        if id(variable.parent_component()) in self._columns:
            return self.first_column(variable.parent_component()) + int(variable.index())
        self._register(Name(0, SYSTEM, "", variable.name), variable, 1, -inf, inf, False)
        return self.width - 1

    def program(self, costs: Sequence[Expr], first: Expr | None = None) -> Program:
        """The program that minimises the sum of the costs, after `first` if that is given."""
        all_rows = [*self._rows, *self._native_rows()]
        bodies = [self.affine(rows.body) for rows in all_rows]
        objective = self.affine(pyo.quicksum(costs))
        first_objective = None if first is None else self.affine(first)
        starts = np.cumsum([0, *(len(body.constant) for body in bodies)]).tolist()
        pairs = list(zip(all_rows, bodies, strict=True))
        lower, upper, integer = self._bounds()
        return Program(
            cost=objective.summed(self.width),
            offset=float(objective.constant.sum()),
            lower=lower,
            upper=upper,
            integer=integer,
            matrix=_stack(bodies, starts, self.width),
            row_lower=np.concatenate([[], *(rows.lower - body.constant for rows, body in pairs)]),
            row_upper=np.concatenate([[], *(rows.upper - body.constant for rows, body in pairs)]),
            column_blocks=tuple(columns.block for columns in self._columns.values()),
            row_blocks=tuple(
                Block(rows.name, start, len(body.constant), rows.kind)
                for (rows, body), start in zip(pairs, starts, strict=False)
            ),
            first_cost=None if first_objective is None else first_objective.summed(self.width),
        )

    def _add(self, component: Any) -> Any:
        # Counted names keep the user's text out of Pyomo's name space.
        self._count += 1
        self.pyomo.add_component(f"c{self._count}", component)
        return component

    def _register(
        self, name: Name, variable: Any, size: int, lower: float, upper: float, integer: bool
    ) -> None:
        block = Block(name, self.width, size)
        self._columns[id(variable)] = _Columns(block, variable, lower, upper, integer)
        self.width += size

    def _native_rows(self) -> Iterator[_Rows]:
        for constraint in self.pyomo.component_objects(pyo.Constraint, active=True):
            each = [s for one in constraint.values() if one.active for s in _sides(one.expr)]
            yield _plain_rows(Name(0, SYSTEM, "", constraint.local_name), each)

    def _bounds(self) -> tuple[Series, Series, Any]:
        lower, upper, integer = (
            np.empty(self.width),
            np.empty(self.width),
            np.zeros(self.width, bool),
        )
        for columns in self._columns.values():
            span, variable = columns.block.span, columns.variable
            lower[span], upper[span], integer[span] = columns.lower, columns.upper, columns.integer
            # Only steps that a rule touched one by one exist. It may have bounded or fixed them.
            for one in variable._data.values() if variable.is_indexed() else [variable]:
                low, high = (one.value, one.value) if one.fixed else one.bounds
                column = self.column(one)
                lower[column] = -inf if low is None else low
                upper[column] = inf if high is None else high
                integer[column] = one.is_integer()
        return lower, upper, integer


def _sides(relation: Expr) -> list[tuple[float, Expr, float]]:
    """A relation as (lower, body, upper) triples."""
    if relation is pyo.Constraint.Skip:
        return []
    if isinstance(relation, bool | np.bool_):
        # Two plain numbers were compared. A false one becomes a row that cannot hold.
        return [] if relation else [(1.0, 0.0, inf)]
    if isinstance(relation, EqualityExpression):
        return [(0.0, relation.arg(0) - relation.arg(1), 0.0)]
    if isinstance(relation, InequalityExpression | RangedExpression):
        pairs = zip(relation.args, relation.args[1:], strict=False)
        return [(-inf, low - high, 0.0) for low, high in pairs if not _is_open(low, high)]
    raise TypeError(f"A rule must give a relation with ==, <= or >=, not {relation!r}.")


def _is_open(low: Expr, high: Expr) -> bool:
    return (isinstance(low, float) and low == -inf) or (isinstance(high, float) and high == inf)


def _plain_rows(name: Name, each: list[tuple[float, Expr, float]]) -> _Rows:
    lower, upper = np.array([one[0] for one in each]), np.array([one[2] for one in each])
    return _Rows(name, "rule", lower, [one[1] for one in each], upper)


def _stack(bodies: list[Affine], starts: list[int], width: int) -> sparse.csr_array:
    shifted = (body.rows + start for body, start in zip(bodies, starts, strict=False))
    rows = np.concatenate([np.empty(0, np.intp), *shifted], dtype=np.int32)
    columns = np.concatenate([np.empty(0, np.intp), *(b.columns for b in bodies)], dtype=np.int32)
    entries = np.concatenate([np.empty(0), *(body.coefficients for body in bodies)])
    matrix = sparse.csr_array((entries, (rows, columns)), shape=(starts[-1], width))
    matrix.eliminate_zeros()
    return matrix
