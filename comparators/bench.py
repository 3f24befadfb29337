"""The one place through which a comparison solves, so that no program is solved twice."""

from dataclasses import dataclass, field, replace
from time import perf_counter

from formulations.common.dispatch import PerfectForesight
from formulations.formulation import Formulation
from formulations.lp.program import Program, Solution, SolverOptions
from formulations.model import Model
from formulations.outcome import Outcome
from formulations.result import CostItem, Result, Status
from formulations.rule import Rule
from formulations.running import run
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


@dataclass(eq=False)
class Bench:
    """A scenario and a solver, with every solution found so far."""

    scenario: Scenario
    options: SolverOptions = field(default_factory=SolverOptions)
    solutions: dict[str, Solution] = field(default_factory=dict)
    """By the program's fingerprint."""
    _priced: list[tuple[tuple[Rule, ...], Priced]] = field(default_factory=list)

    def solve(self, program: Program, keep_duals: bool = False) -> Solution:
        """Programs that differ only by a constant cost share one solution."""
        from formulations.lp.solving import solve_program  # The solver is slow to import.

        key = program.fingerprint()
        if key not in self.solutions:
            solution = solve_program(program, self.options)
            self.solutions[key] = solution if keep_duals else replace(solution, duals=None)
        return self.solutions[key]

    def run(self, formulation: Formulation, keep_duals: bool = False) -> Outcome | Result:
        """As `running.run`, but a program is solved here."""

        def optimise(*_: object) -> Outcome:
            started = perf_counter()
            model = Model(self.scenario, formulation).apply()
            program = model.program()
            built = perf_counter()
            solution = self.solve(program, keep_duals)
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
