"""Runs formulations side by side on one scenario, and analyses how they differ."""

import platform
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import PackageNotFoundError, version

from comparators import alerts
from comparators.analysis import analysed
from comparators.audit import audit
from comparators.bench import Bench
from comparators.comparison import Comparison, Provenance, Repricing, Skipped
from comparators.effort import Effort, check_memory, free_memory
from comparators.solving import Solved, solve_one
from comparators.workers import Failure, Task, Workers, cores
from formulations.formulation import Formulation
from formulations.lp.program import SolverOptions
from formulations.lp.solving import check_solver
from formulations.registry import select
from formulations.result import Setting
from formulations.running import failure
from harmonised_data.faults import Fault, InputError, Note
from harmonised_data.records import fingerprint
from harmonised_data.scenario import Scenario

WORTH_PROCESSES = 50_000
"""The size of model from which solving in parallel saves more than starting processes costs."""


@dataclass(frozen=True)
class CompareOptions:
    solver: str = "highs"
    time_limit: float | None = None
    """Seconds for one solve."""
    baseline: str | None = None
    """The name of one of the formulations. By default, or if it fails, the first that solves."""
    explain: bool = True
    """Off, each formulation is solved once and no more: no explanations, regret or ranges."""
    jobs: int | None = None
    """Most processes. By default all cores, unless the model is small. Memory may allow fewer."""
    progress: Callable[[str], None] | None = field(default=None, compare=False)
    """Told what is being done, perhaps from another thread."""
    command: str = ""
    """The command line, for the provenance."""


def compare(
    scenario: Scenario, formulations: Sequence[Formulation], options: CompareOptions | None = None
) -> Comparison:
    """Raises InputError for bad options or a model too large. A failed run is only a result."""
    options, formulations = options or CompareOptions(), select(formulations)
    effort, wanted = Effort.of(scenario), _wanted_baseline(formulations, options.baseline)
    _check(options)
    if any(formulation.dispatch.optimises for formulation in formulations):
        check_memory(scenario, effort, free_memory())
    count = _processes(options.jobs, effort, len(formulations))
    threads = max(1, (options.jobs or cores()) // count)
    solving = SolverOptions(options.solver, options.time_limit, threads, options.progress)
    with Workers(Bench(scenario, solving), count, options.progress or _silence) as workers:
        solved = _solve_all(workers, formulations)
        comparison = _side_by_side(scenario, solved, wanted)
        comparison = analysed(comparison, formulations, workers, effort, options.explain)
    return replace(comparison, provenance=_provenance(scenario, comparison, options))


def _silence(_: str) -> None:
    pass


def _check(options: CompareOptions) -> None:
    if options.jobs is not None and options.jobs < 1:
        raise InputError(Fault(f"--jobs cannot be {options.jobs}.", "Give 1 or more."))
    if options.time_limit is not None and not options.time_limit > 0:
        problem = f"--time-limit cannot be {options.time_limit:g}."
        raise InputError(Fault(problem, "Give a number of seconds above 0."))
    check_solver(options.solver)


def _wanted_baseline(formulations: Sequence[Formulation], given: str | None) -> str | None:
    names = [formulation.name for formulation in formulations]
    if not names:
        raise InputError(Fault("There is nothing to compare.", "Name at least one formulation."))
    if given is None or given in names:
        return given
    with suppress(InputError):
        if (name := select([given])[0].name) in names:
            return name
    problem = f"The baseline '{given}' is not among the formulations compared."
    raise InputError(Fault(problem, f"Choose from {', '.join(names)}."))


def _processes(jobs: int | None, effort: Effort, tasks: int) -> int:
    if tasks == 1 or (jobs is None and effort.size < WORTH_PROCESSES):
        return 1
    # One share of the memory stays with this process, for the results.
    return max(1, min(jobs or cores(), tasks, int(free_memory() / effort.memory) - 1))


def _solve_all(workers: Workers, formulations: Sequence[Formulation]) -> dict[str, Solved]:
    def task(formulation: Formulation, books: Sequence[Formulation]) -> Task[Solved]:
        others = [other for other in books if other is not formulation]
        work = partial(solve_one, formulation=formulation, others=others)
        return Task(f"Solving {formulation.title}", work)

    solved = {}
    answers = workers.run([task(formulation, formulations) for formulation in formulations])
    for formulation, answer in zip(formulations, answers, strict=True):
        if isinstance(answer, Failure):  # It may have been another's books that ended it.
            [answer] = workers.run([task(formulation, ())])
        if isinstance(answer, Failure):
            answer = Solved(failure(formulation, "error", answer.message))
        solved[formulation.name] = answer
    return solved


def _side_by_side(scenario: Scenario, solved: dict[str, Solved], wanted: str | None) -> Comparison:
    """All that the single solves tell."""
    results = {name: one.result for name, one in solved.items()}
    good = {name: result for name, result in results.items() if result.solved}
    baseline, notes = wanted if wanted in good else next(iter(good), None), scenario.notes
    if baseline and wanted and baseline != wanted:
        text = (
            f"{results[wanted].title} has no solution, so {good[baseline].title} is the baseline."
        )
        notes += (Note("baseline", "assumed", text),)
    bases = {name: alerts.basis(result) for name, result in good.items()}
    warnings = [*alerts.basis_alerts(good, bases, baseline)] if baseline else []
    warnings += [alert for result in good.values() for alert in alerts.alerts(result)]
    return Comparison(
        scenario.name,
        results,
        baseline,
        notes,
        audits={name: audit(result) for name, result in good.items()},
        bases=bases,
        other_books=tuple(_other_books(solved)),
        warnings=tuple(warnings),
        diagnoses={name: one.findings for name, one in solved.items() if one.findings},
        skipped=tuple(
            Skipped("books", f"{good[books].title} cannot price {one.result.title}: {why}")
            for one in solved.values()
            for books, why in one.refusals.items()
            if books in good
        ),
    )


def _other_books(solved: dict[str, Solved]) -> list[Repricing]:
    repriced = []
    for name, one in solved.items():
        for books, costs in one.books.items():
            own, theirs = one.result.objective, solved[books].result.objective
            if own is not None and theirs is not None:
                total = sum(costs.values())
                repriced.append(Repricing(name, books, costs, total - own, theirs - total))
    return repriced


def _provenance(scenario: Scenario, comparison: Comparison, options: CompareOptions) -> Provenance:
    versions = {"Python": platform.python_version()}
    for package in ("crossform", "pyomo", "highspy", "numpy", "scipy"):
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    stated: dict[str, Setting] = {"solver": options.solver, "explain": options.explain}
    if options.time_limit is not None:
        stated["time limit"] = options.time_limit
    solvers = dict.fromkeys(result.solver for result in comparison.solved.values() if result.solver)
    solver = ", ".join(solvers) or options.solver
    return Provenance(options.command, versions, solver, fingerprint(scenario), stated)
