"""The one place through which a comparison solves, so that no program is solved twice."""

from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import NamedTuple

from formulations.common.dispatch import PerfectForesight
from formulations.formulation import Formulation
from formulations.lp.basis import Basis
from formulations.lp.program import Program, Solution, SolverOptions, Statuses
from formulations.model import Model
from formulations.outcome import Outcome
from formulations.result import CostItem, Result, Status
from formulations.rule import Rule
from formulations.running import run
from formulations.screening import screened
from harmonised_data.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Priced:
    """What a walk needs to know of a solve."""

    status: Status
    objective: float = 0.0
    items: tuple[CostItem, ...] = ()

    @classmethod
    def of(cls, result: Result) -> "Priced":
        return cls(result.status, result.objective or 0.0, result.cost_items)

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "simulated")


class Known(NamedTuple):
    solution: Solution
    basis: Basis | None


@dataclass(eq=False)
class Bench:
    """A scenario and a solver, with every solution found so far."""

    scenario: Scenario
    options: SolverOptions = field(default_factory=SolverOptions)
    solutions: dict[str, Known] = field(default_factory=dict)
    """By the program's fingerprint."""
    _priced: list[tuple[tuple[Rule, ...], Priced]] = field(default_factory=list)

    def solve(
        self, program: Program, is_main: bool = False, model: Model | None = None
    ) -> Solution:
        """Programs that differ only by a constant cost share one solution.

        A formulation's own, main solve starts from nothing, so that its result does not depend on
        what it is compared with. Every other starts from the nearest main one, so that it does not
        depend on which process solved what before.
        """
        from formulations.lp.solving import solve_program  # The solver is slow to import.

        key = program.fingerprint()
        if key not in self.solutions:
            if model is not None:
                program = screened(model, program, self.options)
            # With many options, another optimum's basis is a worse start than the screening.
            start = None if is_main or program.unlikely is not None else self._start_for(program)
            solution = solve_program(replace(program, start=start), self.options)
            basis = Basis.of(program, solution.basis) if is_main and solution.basis else None
            duals = solution.duals if is_main else None
            self.solutions[key] = Known(replace(solution, duals=duals, basis=None), basis)
        return self.solutions[key].solution

    def _start_for(self, program: Program) -> tuple[Statuses, Statuses] | None:
        bases = [basis for _, (_, basis) in sorted(self.solutions.items()) if basis]
        return min(bases, key=lambda b: b.misfit(program)).statuses(program) if bases else None

    def run(self, formulation: Formulation, is_main: bool = False) -> Outcome | Result:
        """As `running.run`, but a program is solved here."""

        def optimise(*_: object) -> Outcome:
            started = perf_counter()
            model = Model(self.scenario, formulation).apply()
            program = model.program()
            built = perf_counter()
            solution = self.solve(program, is_main, model)
            seconds = {"build": built - started, "solve": perf_counter() - built}
            return Outcome(model, solution, program, seconds)

        operate = optimise if is_program(formulation) else None
        return run(self.scenario, formulation, self.options, operate)

    def price(self, formulation: Formulation) -> Priced:
        """The objective and its items. A mix that two walks pass through is built once."""
        for rules, known in self._priced:
            if rules == formulation.rules:
                return known
        outcome = self.run(formulation)
        if isinstance(outcome, Result):
            priced = Priced(outcome.status)
        elif outcome.solved:
            priced = Priced(outcome.solution.status, outcome.objective, outcome.cost_items())
        else:
            priced = Priced(outcome.solution.status)
        self.remember(formulation, priced)
        return priced

    def remember(self, formulation: Formulation, priced: Priced) -> None:
        self._priced.append((formulation.rules, priced))


def is_program(formulation: Formulation) -> bool:
    """Whether the formulation is one program, which a comparison may build and change itself."""
    return type(formulation.dispatch).run is PerfectForesight.run
