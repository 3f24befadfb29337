"""A model with its solution, and the Result's tables read off the two."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from formulations.formulation import Formulation
from formulations.lp.program import Program, Solution
from formulations.model import Model
from formulations.ports import StoreOperation, StorePort
from formulations.result import (
    ChpRegion,
    CostItem,
    Flow,
    Levels,
    Limit,
    ModelYear,
    Price,
    Result,
    Size,
)
from formulations.scope import Expr, is_number
from harmonised_data.assets import Unit
from harmonised_data.terms import Series


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a `dispatch` rule returns. A simulation has no program: its ports hold numbers."""

    model: Model
    solution: Solution
    program: Program | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @property
    def solved(self) -> bool:
        return self.solution.status in ("optimal", "simulated")

    @property
    def objective(self) -> float:
        """For a program it comes from the cost vector, so that an audit can check the books."""
        if self.program is None:
            return sum(item.amount for item in self.cost_items() if item.counted)
        return float(self.program.cost @ self.solution.values) + self.program.offset

    def value(self, expression: Expr) -> float:
        return float(expression) if is_number(expression) else float(self.series(expression, 1)[0])

    def series(self, expression: Expr, size: int) -> Series:
        return np.zeros(size) + self.model.algebra.affine(expression).at(self.solution.values)

    def cost_items(self, books: Formulation | None = None) -> tuple[CostItem, ...]:
        """The costs of this solution, by its own accounting or by another formulation's."""
        model = self.model if books is None else self.model.under_books_of(books, self.value)
        return tuple(
            CostItem(
                charge.year,
                charge.component,
                charge.term,
                charge.basis,
                self.value(charge.quantity),
                charge.unit,
                charge.rate,
                charge.factor,
                charge.factor * self.value(charge.nominal),
                charge.counted,
                charge.part,
                charge.flow,
            )
            for charge in model.books.charges
        )

    def sizes(self) -> tuple[Size, ...]:
        return tuple(
            Size(
                year,
                asset.component,
                asset.part,
                record.main_carrier if isinstance(record, Unit) else record.carrier,
                asset.existing(year),
                self.value(asset.new[year]),
                self.value(asset.total(year)),
            )
            for asset in self.model.assets.values()
            for year, record in asset.records.items()
        )

    def result(self) -> Result:
        model, formulation = self.model, self.model.formulation
        bare = Result(
            formulation.name,
            formulation.title,
            self.solution.status,
            self.solution.message,
            solver=self.solution.solver,
            rules=tuple(rule.text for rule in formulation.rules),
            notes=(*formulation.assess(model.given), *model.notes),
            seconds=self.seconds,
        )
        if not self.solved:
            return bare
        flows, annuity = tuple(self._flows()), formulation.annuity
        carriers = dict.fromkeys(flow.carrier for flow in flows if flow.role != "emission")
        return replace(
            bare,
            objective=self.objective,
            carriers={carrier: model.scenario.kind_of(carrier) for carrier in carriers},
            years=tuple(
                ModelYear(
                    number, year.time, annuity.span(model, number), annuity.discount(model, number)
                )
                for number, year in model.years.items()
            ),
            sizes=self.sizes(),
            flows=flows,
            levels=tuple(self._levels(s, s.operation) for s in model.stores if s.operation),
            cost_items=self.cost_items(),
            schedules=tuple(model.books.schedules),
            limits=tuple(self._limits()),
            prices=tuple(self._prices()),
            chp_regions=tuple(
                ChpRegion(unit.year.number, unit.component, formulation.chp.corners(unit.data))
                for unit in model.units_of("chp")
            ),
        )

    def _flows(self) -> Iterator[Flow]:
        for number, year in self.model.years.items():
            for port in year.flows:
                values = self.series(port.expression, year.time.steps)
                owner = port.scope.component, port.scope.variant
                yield Flow(number, *owner, port.role, port.node, port.carrier, values, port.within)

    def _levels(self, store: StorePort, run: StoreOperation) -> Levels:
        steps = np.arange(store.year.time.steps) if run.steps is None else run.steps
        return Levels(
            store.year.number,
            store.component,
            store.variant,
            steps,
            run.periods,
            self.series(run.before, len(steps)),
            self.series(run.after, len(steps)),
            run.hours,
            run.retention,
            run.charge_efficiency,
            run.discharge_efficiency,
            float(run.inflow) if is_number(run.inflow) else self.series(run.inflow, len(steps)),
            float(run.drain) if is_number(run.drain) else self.series(run.drain, len(steps)),
        )

    def _limits(self) -> Iterator[Limit]:
        duals = self.solution.duals
        blocks = self.program.row_blocks if self.program else ()
        rows = {block.name: block.start for block in blocks if block.kind == "limit"}
        for year in self.model.years.values():
            for port in year.limits:
                name, value = port.name, self.value(port.value)
                price = None if duals is None or name not in rows else abs(float(duals[rows[name]]))
                yield Limit(
                    name.year, name.component, name.what, value, port.bound, port.unit, price
                )

    def _prices(self) -> Iterator[Price]:
        if self.program is None or self.solution.duals is None:
            return
        for block in self.program.row_blocks:
            year, bus = block.name.year, block.name.component
            if block.kind == "balance" and block.size == self.model.years[year].time.steps:
                discount = self.model.formulation.annuity.discount(self.model, year)
                counted_hours = self.model.years[year].time.hours * discount
                yield Price(
                    year, bus.node, bus.name, self.solution.duals[block.span] / counted_hours
                )
