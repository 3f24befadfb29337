"""The `dispatch` rule of every linear program."""

from time import perf_counter

from formulations.formulation import Formulation
from formulations.lp.program import SolverOptions
from formulations.model import Model
from formulations.outcome import Outcome
from formulations.rule import DispatchRule
from formulations.screening import screened
from harmonised_data.scenario import Scenario


class PerfectForesight(DispatchRule):
    title = "Optimised with perfect foresight"
    summary = (
        "One program chooses all capacities and flows at least total cost, knowing the future."
    )
    equations = (
        r"\min \sum_{\text{cost terms}} \text{factor} \cdot \text{rate} \cdot \text{quantity}",
    )

    def run(self, scenario: Scenario, formulation: Formulation, options: SolverOptions) -> Outcome:
        from formulations.lp.solving import solve_program  # The solver is slow to import.

        started = perf_counter()
        model = Model(scenario, formulation).apply()
        program = model.program()
        built = perf_counter()
        solution = solve_program(screened(model, program, options), options)
        seconds = {"build": built - started, "solve": perf_counter() - built}
        return Outcome(model, solution, program, seconds)
