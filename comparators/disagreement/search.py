"""The search: Hypothesis finds a disagreement and shrinks it, and a reduction takes it further."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from tempfile import TemporaryDirectory

from hypothesis.configuration import set_hypothesis_home_dir

from comparators.disagreement import simplifying
from comparators.disagreement.candidates import candidates, levelled
from comparators.disagreement.example import MOST_ROWS, Example, Search
from comparators.disagreement.judging import Grade, Judge, Verdict
from comparators.generation.sampling import for_all
from formulations.running import solve
from harmonised_data.records import fingerprint
from harmonised_data.scenario import Scenario
from harmonised_data.validation import faults

SHRINK_TRIES = 30
"""Budgets count systems and never seconds, so that a seed gives the same system on any machine."""
ROUNDS = (False, False, True, True)
"""Whether each round draws from all features, or only from those of the aspect."""
VISIBLE_SHARE = 0.02
"""No simplification may push the gap below this share of the objective."""


class _DisagreementError(Exception):
    """Makes Hypothesis shrink the system."""


class _Enough(BaseException):
    """Stops the shrinking. Hypothesis would take an Exception for a further failure."""


def search(
    judge: Judge,
    seed: int,
    tries: int,
    progress: Callable[[str], None] = lambda _: None,
) -> Search:
    """It ends with the first example that is small and wholly due to the aspect, else the best."""
    if not judge.differing:
        return Search()
    hunt = _Hunt(judge, progress)
    found: list[tuple[Grade, Example]] = []
    for number, wide in enumerate(ROUNDS):
        count = (tries + number) // len(ROUNDS)
        least = Grade.WHOLLY if found else Grade.PARTLY
        start = hunt.round(wide, least, count, seed * len(ROUNDS) + number) if count else None
        if start is None:
            continue
        progress(f"Found one among {len(hunt.tried)} systems; making it smaller")
        example = _finished(judge, start)
        if (grade := judge.weigh(example.scenario).grade) >= Grade.PARTLY:
            found.append((grade, example))
        if grade == Grade.WHOLLY and example.rows <= MOST_ROWS:
            break
    found.sort(key=lambda pair: (pair[1].rows > MOST_ROWS, -pair[0], pair[1].rows))
    return Search(found[0][1] if found else None, len(hunt.tried), hunt.solved, hunt.obstacle())


@dataclass(eq=False)
class _Hunt:
    """The part that Hypothesis drives."""

    judge: Judge
    progress: Callable[[str], None]
    tried: dict[str, Scenario] = field(default_factory=dict)
    solved: int = 0

    def round(self, wide: bool, least: Grade, count: int, seed: int) -> Scenario | None:
        """The last system of at least that grade on Hypothesis's way down, if it meets one."""
        hits: list[Scenario] = []
        budget = iter(range(SHRINK_TRIES))

        def check(drawn: Scenario) -> None:
            if hits and next(budget, None) is None:
                raise _Enough
            scenario, grade = self._graded(drawn)
            if not hits:
                self._count(drawn, grade)
            if grade >= (self.judge.screen(hits[-1]).grade if hits else least):
                hits.append(scenario)
                raise _DisagreementError

        # A simulation only searches for capacities, so what it builds cannot be checked on paper.
        systems = candidates(self.judge.aspect, wide, may_build=self.judge.both_optimise)
        with _scratch_home(), suppress(_DisagreementError, _Enough):
            for_all(systems, check, count, seed)
        return hits[-1] if hits else None

    def _graded(self, scenario: Scenario) -> tuple[Scenario, Grade]:
        grade = self.judge.screen(scenario).grade
        if grade in (Grade.ELSEWHERE, Grade.PARTLY):
            plainer = levelled(scenario, self.judge.aspect)
            if (better := self.judge.screen(plainer).grade) > grade:
                return plainer, better
        return scenario, grade

    def _count(self, scenario: Scenario, grade: Grade) -> None:
        if self.tried.setdefault(fingerprint(scenario), scenario) is scenario:
            self.solved += grade > Grade.UNSOLVED
            self.progress(f"Trying system {len(self.tried)}")

    def obstacle(self) -> str:
        if self.solved or not self.tried:
            return ""
        simplest = next(iter(self.tried.values()))
        results = (solve(simplest, one) for one in (self.judge.first, self.judge.second))
        failed = (f"{r.title}: {r.message or r.status}" for r in results if not r.solved)
        return " ".join(failed)


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Even without a database, Hypothesis would leave caches in the user's folder."""
    with TemporaryDirectory() as home:
        set_hypothesis_home_dir(home)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


def _finished(judge: Judge, start: Scenario) -> Example:
    """Reduce by the quick verdict, and by the slow one only if the explanation disagrees."""
    small = _reduced(judge, start, judge.screen)
    if judge.weigh(small).grade < min(judge.screen(small).grade, judge.weigh(start).grade):
        small = _reduced(judge, start, judge.weigh)
    about = f" on {judge.aspect}" if judge.aspect else ""
    name = f"{judge.first.name} and {judge.second.name}{about} (synthetic)"
    return Example.of(replace(small, name=name))


def _reduced(judge: Judge, scenario: Scenario, rate: Callable[[Scenario], Verdict]) -> Scenario:
    """Take every move that keeps the verdict, until none is left."""
    verdict, seen = rate(scenario), {fingerprint(scenario)}
    while True:
        before = scenario
        plainer = levelled(scenario, judge.aspect)
        if verdict.grade < Grade.WHOLLY and rate(plainer).grade > verdict.grade:
            scenario, verdict = plainer, rate(plainer)
        for stage in simplifying.stages():
            for move in list(stage(scenario)):
                simpler = move(scenario)
                if (key := fingerprint(simpler)) in seen:
                    continue
                seen.add(key)
                if _is_system(simpler) and _holds(new := rate(simpler), verdict):
                    scenario, verdict = simpler, new
        if scenario is before:
            return scenario


def _holds(new: Verdict, old: Verdict) -> bool:
    return new.grade >= old.grade and new.share >= min(old.share, VISIBLE_SHARE) * (1 - 1e-6)


def _is_system(scenario: Scenario) -> bool:
    """Valid, and with something to supply in every year."""
    has_demand = all(any(d.power.any() for d in system.demands) for system in scenario.years)
    return has_demand and not faults(scenario)
