"""Answers jobs from the store, and solves the rest in local processes or on a cluster."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from comparators.bench import Bench
from comparators.compare import WORTH_PROCESSES
from comparators.comparison import Provenance
from comparators.effort import Effort, check_memory, free_memory
from comparators.sweeps import cluster
from comparators.sweeps.points import Job, Point
from comparators.sweeps.slots import Change, changed
from comparators.sweeps.store import Store, key_of, versions
from comparators.workers import Failure, Task, Workers, cores
from formulations.lp.program import SolverOptions
from formulations.lp.solving import check_solver
from harmonised_data.records import fingerprint
from harmonised_data.scenario import Scenario


@dataclass(frozen=True)
class RunOptions:
    solver: str = "highs"
    time_limit: float | None = None
    """Seconds for one solve."""
    jobs: int | None = None
    """Most local processes. By default all cores, unless there is little to do."""
    scheduler: str | None = None
    """The address of a Dask scheduler, whose workers then do the solving."""
    store: Path | None = None
    """The folder for finished solves. Without it nothing can resume."""
    progress: Callable[[str], None] = field(default=lambda _: None, compare=False)
    command: str = ""
    """The command line, for the provenance."""


class Runner(ExitStack):
    """Processes and the connection start when first needed, and last until it is closed."""

    def __init__(self, scenario: Scenario, options: RunOptions) -> None:
        super().__init__()
        self.scenario, self.options = scenario, options
        self.solving = SolverOptions(options.solver, options.time_limit)
        self.store = Store(options.store) if options.store else None
        self.resumed = 0
        """How many jobs the store has answered."""
        self._workers: Workers | None = None
        self._client: Any = None

    def run(self, jobs: Sequence[Job]) -> list[Point]:
        """The points, in the order of the jobs. A job that fails is a point with that status."""
        keys = self._keys(jobs)
        known = {key: found for key in keys if self.store and (found := self.store.get(key))}
        self.resumed += sum(key in known for key in keys)
        if left := {key: job for key, job in zip(keys, jobs, strict=True) if key not in known}:
            known |= self._here(left) if self.options.scheduler is None else self._on_cluster(left)
        return [known[key] for key in keys]

    def provenance(self) -> Provenance:
        solver, facts = self.options.solver, fingerprint(self.scenario)
        return Provenance(self.options.command, versions(solver), solver, facts)

    def _keys(self, jobs: Sequence[Job]) -> list[str]:
        facts: dict[tuple[Change, ...], str] = {}
        for job in jobs:
            if job.changes not in facts:
                facts[job.changes] = fingerprint(changed(self.scenario, job.changes))
        return [key_of(facts[job.changes], job.formulation, self.solving) for job in jobs]

    def _here(self, jobs: Mapping[str, Job]) -> dict[str, Point]:
        if self._workers is None:
            check_solver(self.options.solver)
            check_memory(self.scenario, effort := Effort.of(self.scenario), free_memory())
            bench, count = Bench(self.scenario, self.solving), self._processes(effort, jobs)
            self._workers = self.enter_context(Workers(bench, count, self.options.progress))
        tasks = [
            Task(f"Solving {n} of {len(jobs)}: {job.label}", partial(_solve, job, key, self.store))
            for n, (key, job) in enumerate(jobs.items(), 1)
        ]
        return {
            key: Point("error", answer.message) if isinstance(answer, Failure) else answer
            for key, answer in zip(jobs, self._workers.run(tasks), strict=True)
        }

    def _processes(self, effort: Effort, jobs: Mapping[str, Job]) -> int:
        is_little = effort.size * len(jobs) < 5 * WORTH_PROCESSES
        searches = sum(not job.formulation.dispatch.optimises for job in jobs.values())
        if self.options.jobs is None and is_little and not (effort.invests and searches > 1):
            return 1
        return max(1, min(self.options.jobs or cores(), int(free_memory() / effort.memory)))

    def _on_cluster(self, jobs: Mapping[str, Job]) -> dict[str, Point]:
        if self._client is None:
            self._client = self.enter_context(cluster.connected(self.options.scheduler or ""))
        points, progress = {}, self.options.progress
        for key, point in cluster.solve_on(
            self._client, self.scenario, jobs, self.solving, progress
        ):
            points[key] = point
            if self.store:
                self.store.put(key, point)
        return points


def _solve(job: Job, key: str, store: Store | None, bench: Bench) -> Point:
    """The process that solves also stores, so that no finished solve waits for a slower one."""
    point = job.solve(bench.scenario, bench.options)
    if store:
        store.put(key, point)
    return point
