"""Solves one formulation, and does what needs its model: other books, or a diagnosis."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from comparators.bench import Bench
from comparators.comparison import Finding
from formulations.formulation import Formulation
from formulations.outcome import Outcome
from formulations.result import CostTerm, Result, by_term


@dataclass(frozen=True, eq=False)
class Solved:
    """Plain data, since a model cannot leave its process."""

    result: Result
    books: dict[str, dict[CostTerm, float]] = field(default_factory=dict)
    """Its solution's costs by the books of each other formulation."""
    findings: tuple[Finding, ...] = ()
    refusals: dict[str, str] = field(default_factory=dict)
    """Why some books could not price it."""


def solve_one(bench: Bench, formulation: Formulation, others: Sequence[Formulation]) -> Solved:
    outcome = bench.run(formulation, is_main=True)
    if isinstance(outcome, Result):
        return Solved(outcome)
    result = outcome.result()
    if not result.solved:
        return _diagnosed(bench, outcome, result)
    books, refusals = {}, {}
    for other in others:
        try:
            books[other.name] = by_term(i for i in outcome.cost_items(other) if i.counted)
        except Exception as error:  # Another's rules meet ports that they were not written for.
            refusals[other.name] = getattr(error, "text", None) or repr(error)
    return Solved(result, books, refusals=refusals)


def _diagnosed(bench: Bench, outcome: Outcome, result: Result) -> Solved:
    from comparators import diagnosis  # The solver is slow to import.

    if result.status == "time_limit" and not result.message:
        message = "The solver ran out of time. Raise --time-limit, or try --typical-days."
        return Solved(replace(result, message=message))
    if outcome.program is None or result.status not in ("infeasible", "unbounded"):
        return Solved(result)
    if result.status == "infeasible":
        found = diagnosis.why_infeasible(outcome.model, outcome.program, bench.options)
    else:
        found = diagnosis.why_unbounded(outcome.program, bench.options)
    why = diagnosis.in_words(found) or f"It is {result.status}, and no single cause was found."
    return Solved(replace(result, message=f"{result.message} {why}".strip()), findings=found)
