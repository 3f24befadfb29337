"""The atlas: an example for every pair of formulations and every aspect, with the work shared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from comparators.bench import Bench, Priced
from comparators.comparison import Explanation
from comparators.disagreement.example import Example, Search
from comparators.disagreement.judging import Grade, Judge
from comparators.workers import Failure, Task, Workers, cores
from formulations.formulation import Formulation
from harmonised_data.scenario import Scenario
from harmonised_data.terms import ASPECTS, Aspect

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Entry:
    """What became of one pair of formulations, by name, in one aspect."""

    aspect: Aspect
    pair: tuple[str, str]
    search: Search
    explanation: Explanation | None = None
    ends: tuple[Priced, ...] = ()
    """The two formulations' costs on the example."""
    same_rule: bool = False
    failure: str = ""

    @property
    def other_causes(self) -> list[str]:
        """The further aspects in the example's gap, where no cleaner example was found."""
        steps = self.explanation.steps if self.explanation else ()
        return [other for step in steps for other in step.aspects if other != self.aspect]


@dataclass(frozen=True, eq=False)
class Exhibit:
    """An example with all the pairs that it tells apart."""

    aspect: Aspect
    number: int
    """Counted from 1 within the aspect."""
    example: Example
    entries: tuple[Entry, ...]

    @property
    def key(self) -> str:
        return f"{self.aspect}-{self.number}"


@dataclass(frozen=True, eq=False)
class Atlas:
    formulations: tuple[Formulation, ...]
    entries: tuple[Entry, ...]

    @property
    def exhibits(self) -> list[Exhibit]:
        """By aspect, the smallest first."""
        exhibits = []
        for aspect in ASPECTS:
            served: dict[Example, list[Entry]] = {}
            for entry in self.entries:
                if entry.aspect == aspect and entry.search.example:
                    served.setdefault(entry.search.example, []).append(entry)
            for number, example in enumerate(sorted(served, key=lambda one: one.rows), 1):
                named = replace(example.scenario, name=f"{aspect} {number} (synthetic)")
                shown = replace(example, scenario=named)
                exhibits.append(Exhibit(aspect, number, shown, tuple(served[example])))
        return exhibits


def survey(
    formulations: Sequence[Formulation],
    aspects: Sequence[Aspect],
    seed: int,
    tries: int,
    jobs: int | None = None,
    progress: Progress = lambda _: None,
) -> Atlas:
    """Each aspect is one task, so the atlas is the same with any number of processes."""
    count = min(jobs or cores(), len(aspects))
    pairs = list(combinations(formulations, 2))
    work = partial(_chapter, pairs=pairs, seed=seed, tries=tries)
    if count == 1:
        work = partial(work, progress=progress)
    tasks = [
        Task(f"Searching {aspect} ({number} of {len(aspects)})", partial(work, aspect=aspect))
        for number, aspect in enumerate(aspects, 1)
    ]
    # The tasks bring their own systems, so the workers' bench stays empty.
    with Workers(Bench(Scenario("", (), ())), count, progress) as workers:
        chapters = workers.run(tasks)
    entries: list[Entry] = []
    for aspect, chapter in zip(aspects, chapters, strict=True):
        if isinstance(chapter, Failure):
            why = chapter.message
            chapter = [Entry(aspect, (a.name, b.name), Search(), failure=why) for a, b in pairs]
        entries += chapter
    return Atlas(tuple(formulations), tuple(entries))


def _chapter(
    _: Bench,
    aspect: Aspect,
    pairs: Sequence[tuple[Formulation, Formulation]],
    seed: int,
    tries: int,
    progress: Progress = lambda _: None,
) -> list[Entry]:
    """A pair is searched only if no earlier example serves it. All pairs share their solves."""
    from comparators.disagreement.search import search  # Hypothesis is slow to import.

    benches: dict[str, Bench] = {}
    judges = [Judge(first, second, aspect, benches) for first, second in pairs]
    searches: dict[Judge, Search] = {}
    known: list[Example] = []
    # Linear programs come first: they are quicker, and their examples need fewer rows.
    for judge in sorted(judges, key=lambda judge: not judge.both_optimise):
        if judge.differing and not _smallest(judge, known):
            about = f"{aspect}, {judge.first.title} and {judge.second.title}"
            searches[judge] = search(judge, seed, tries, partial(_tell, progress, about))
            known += filter(None, [searches[judge].example])
    return [_entry(judge, aspect, searches.get(judge, Search()), known) for judge in judges]


def _tell(progress: Progress, about: str, text: str) -> None:
    progress(f"{about}: {text}")


def _smallest(judge: Judge, known: Sequence[Example]) -> Example | None:
    by_size = sorted(known, key=lambda example: example.rows)
    return next((one for one in by_size if judge.weigh(one.scenario).grade == Grade.WHOLLY), None)


def _entry(judge: Judge, aspect: Aspect, own: Search, known: Sequence[Example]) -> Entry:
    entry = Entry(aspect, (judge.first.name, judge.second.name), own, same_rule=not judge.differing)
    if entry.same_rule or not (example := _smallest(judge, known) or own.example):
        return entry
    return replace(
        entry,
        search=replace(own, example=example),
        explanation=judge.explanation(example.scenario),
        ends=judge.ends(example.scenario),
    )
