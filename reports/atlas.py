"""The atlas page: an overview of pairs by aspects, and each example with all its numbers."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import isclose
from pathlib import Path
from typing import Any

import numpy as np

from comparators.bench import Priced
from comparators.disagreement.atlas import Atlas, Entry, Exhibit
from comparators.disagreement.example import DATASET, write_example
from comparators.wording import counted, joined
from formulations.result import CostItem, RuleText
from harmonised_data.assets import Line, Storage, Unit
from harmonised_data.files.atomic import replacing_files
from harmonised_data.scenario import Scenario
from harmonised_data.terminology import Statement, label, statements
from reports import blocks
from reports.blocks import Badge, Block, Cell, Figure, Grid, Item, Items, Label, Section, Text
from reports.numbers import DASH, SPACE, digits, fixed
from reports.output import write_page
from reports.view import capitalised

ATLAS = "atlas.html"
TIMES = f" \N{MULTIPLICATION SIGN}{SPACE}"


def write_atlas(atlas: Atlas, folder: Path, options: Sequence[str] = ()) -> Path:
    """The page and a dataset for each example. `options` are those that `compare` needs too."""
    with replacing_files(folder) as draft:
        for exhibit in atlas.exhibits:
            write_example(exhibit.example.scenario, draft / exhibit.key)
        write_page(atlas_page(atlas, options), draft / ATLAS)
    return folder / ATLAS


def atlas_page(atlas: Atlas, options: Sequence[str] = ()) -> blocks.Page:
    badges = blocks.badges({one.name: one.title for one in atlas.formulations})
    exhibits = atlas.exhibits
    sections = [
        Section(shown.key, _title(shown), list(_exhibit(atlas, shown, badges, options)))
        for shown in exhibits
    ]
    if open_cases := _open_cases(atlas, badges):
        sections.append(Section("not-found", "Not found", open_cases))
    opening = [Text(_lead(atlas, exhibits), "lead"), _overview(atlas, exhibits, badges)]
    title = "Where the formulations differ"
    return blocks.Page(title, "atlas of disagreements", opening, sections, [*badges.values()])


def _title(exhibit: Exhibit) -> str:
    aspect = "CHP" if exhibit.aspect == "chp" else capitalised(exhibit.aspect)
    return f"{aspect} {exhibit.number}"


def _lead(atlas: Atlas, exhibits: Sequence[Exhibit]) -> str:
    differing = sum(not entry.same_rule for entry in atlas.entries)
    if not differing:
        return "These formulations have the same rules, so no system can tell them apart."
    text = (
        f"Taken in pairs and by aspect, these formulations have {counted(differing, 'difference')}."
    )
    if not exhibits:
        return f"{text} The search found no system that shows one."
    shown, rows = sum(len(e.entries) for e in exhibits), max(e.example.rows for e in exhibits)
    return (
        f"{text} This page shows {'all' if shown == differing else shown} of them on "
        f"{counted(len(exhibits), 'synthetic system')} of at most {rows} rows of data, small "
        "enough to check on paper."
    )


def _overview(atlas: Atlas, exhibits: Sequence[Exhibit], badges: dict[str, Badge]) -> Grid:
    shown_in = {entry: exhibit for exhibit in exhibits for entry in exhibit.entries}
    rows: dict[tuple[str, str], list[Cell]] = {}
    for entry in atlas.entries:
        first, second = (badges[name].title for name in entry.pair)
        row = rows.setdefault(entry.pair, [Label(first, f"and {second}")])
        row.append(_cell(entry, shown_in.get(entry)))
    header = [Figure(aspect) for aspect in dict.fromkeys(entry.aspect for entry in atlas.entries)]
    caption = (
        "Each number leads to an example of that aspect. Same: the two have the very same rule. "
        "None: their rules differ, but not in cost on any of the systems tried. Partly: other "
        "aspects add to the gap in the cleanest example found."
    )
    return Grid(["Pair", *header], list(rows.values()), caption)


def _cell(entry: Entry, exhibit: Exhibit | None) -> Cell:
    if exhibit:
        detail = "partly" if entry.other_causes else ""
        return Label(f"no.{SPACE}{exhibit.number}", detail, f"#{exhibit.key}")
    if entry.failure:
        return Figure("failed", tone="bad")
    if entry.same_rule:
        return Figure("same", tone="faint")
    return Figure("none", f"in {entry.search.tried:,}", tone="faint")


def _open_cases(atlas: Atlas, badges: dict[str, Badge]) -> list[Block]:
    items = [
        Item(e.failure or e.search.effort, tag=e.aspect, badges=[badges[name] for name in e.pair])
        for e in atlas.entries
        if not (e.same_rule or e.search.example)
    ]
    text = (
        "These rules are written differently, but no system was found on which they change the "
        "objective. That proves nothing: they may differ on data that the search does not generate."
    )
    return [Text(text), Items(items)] if items else []


def _exhibit(
    atlas: Atlas, exhibit: Exhibit, badges: dict[str, Badge], options: Sequence[str]
) -> Iterator[Block]:
    ends = {n: end for e in exhibit.entries for n, end in zip(e.pair, e.ends, strict=True)}
    ends = {name: ends[name] for name in badges if name in ends}
    yield blocks.Panels(_rule_cards(atlas, exhibit, ends, badges))
    yield _system(exhibit.example.scenario)
    yield _bill(ends, badges, exhibit.example.scenario.is_pathway)
    yield Items([_gap(entry, badges) for entry in exhibit.entries])
    path = f"{exhibit.key}/{DATASET}"
    yield Text(f"The dataset ({counted(exhibit.example.rows, 'row')})", link=f"./{path}/")
    names = ",".join(exhibit.entries[0].pair)
    command = shlex.join(["crossform", "compare", path, "-f", names, *options])
    yield Text(f"For its full report, run in this folder: {command}", "aside")


def _rule_cards(
    atlas: Atlas, exhibit: Exhibit, ends: dict[str, Priced], badges: dict[str, Badge]
) -> list[Block]:
    rules: dict[str, RuleText] = {
        one.name: replace(one.rule(exhibit.aspect).text, equations=())
        for one in atlas.formulations
        if one.name in ends
    }
    sharing = dict.fromkeys(
        tuple(name for name in rules if rules[name] == rule) for rule in rules.values()
    )
    cards: list[Block] = []
    for names in sharing:
        amounts = dict.fromkeys(_euros(ends[name].objective) for name in names)
        verdict = f"Objective: {joined(amounts)}"
        cards.append(blocks.RuleCard(rules[names[0]], [badges[n] for n in names], [verdict], True))
    return cards


def _gap(entry: Entry, badges: dict[str, Badge]) -> Item:
    steps = entry.explanation.steps if entry.explanation else ()
    text = " ".join(f"{step.cause}: {_euros(step.delta, signed=True)}." for step in steps)
    return Item(text, badges=[badges[name] for name in entry.pair])


def _euros(amount: float, signed: bool = False) -> str:
    return f"{_amount(amount, signed)}{SPACE}EUR"


def _amount(amount: float, signed: bool = False) -> str:
    return fixed(amount, 2, signed).removesuffix(".00")


def _bill(ends: dict[str, Priced], badges: dict[str, Badge], is_pathway: bool) -> Grid:
    """Every charge as quantity, rate and factor, so that the objectives can be added up."""
    lines: dict[Label, dict[str, list[CostItem]]] = {}
    for name, end in ends.items():
        for item in (item for item in end.items if item.counted and abs(item.amount) >= 0.005):
            what = f"{item.term}, {item.year}" if is_pathway else item.term
            lines.setdefault(Label(str(item.component), what), {}).setdefault(name, []).append(item)
    rows: list[list[Cell]] = [
        [what, *(_charge(items.get(name, [])) for name in ends)] for what, items in lines.items()
    ]
    totals = (Figure(_amount(end.objective), tone="strong") for end in ends.values())
    return Grid(["Costs in EUR", *(badges[name] for name in ends)], [*rows, ["Objective", *totals]])


def _charge(items: Sequence[CostItem]) -> Figure:
    if not items:
        return Figure(DASH, tone="faint")
    return Figure(_amount(sum(item.amount for item in items)), "\n".join(map(_product, items)))


def _product(item: CostItem) -> str:
    parts = [f"{_number(round(item.quantity, 6))} {item.unit}"]
    if item.rate is None:
        return parts[0]
    parts += [_number(item.rate)] + ([] if isclose(item.factor, 1) else [_number(item.factor)])
    return TIMES.join(parts)


def _number(value: float) -> str:
    return digits(value, 6)


def _system(scenario: Scenario) -> Grid:
    """Every fact of the dataset, one row to a component. A year is named where years differ."""
    facts: dict[Label, dict[str, dict[int, str]]] = {}
    for system in scenario.years:
        for statement in statements(replace(scenario, years=(system,))):
            if not statement.is_default or statement.field.name == "discount_rate":
                by_year = facts.setdefault(_subject(statement, scenario), {})
                by_year.setdefault(_term(statement), {})[system.year] = _value(statement)
    years = [system.year for system in scenario.years]
    rows: list[list[Cell]] = [
        [subject, "; ".join(_fact(term, values, years) for term, values in _merged(terms))]
        for subject, terms in facts.items()
    ]
    return Grid(["The system", "Numbers in brackets are one for each step"], rows)


def _subject(statement: Statement, scenario: Scenario) -> Label:
    owner = statement.owner
    if statement.domain in ("scenario", "year", "time"):
        years = joined(str(system.year) for system in scenario.years)
        return Label("Time", f"{counted(scenario.years[0].time.steps, 'step')} in {years}")
    kind = statement.domain
    if isinstance(owner, Unit):
        drawn, made = (joined(f.carrier for f in flows) for flows in (owner.inputs, owner.outputs))
        kind = f"{drawn} to {made}" if drawn and made else f"makes {made}" if made else "sink"
    return Label(label(owner), f"{kind}, {owner.side}" if hasattr(owner, "side") else kind)


_PLAIN_WORDS = {
    "charge_efficiency": "charging efficiency",
    "discharge_efficiency": "discharging efficiency",
    "efficiency": "efficiency",
}
"""The terminology calls all three a ratio."""


def _term(statement: Statement) -> str:
    """The term, after the part of the component that it is about."""
    owner, (part, *rest) = statement.owner, statement.path
    name = _PLAIN_WORDS.get(statement.field.name, statement.field.term.name)
    if isinstance(owner, Line) and rest:
        return f"{name} from {owner.node if part == 'forward' else owner.target}"
    if isinstance(owner, Storage) and rest:
        return f"{name} of {part}"
    return f"{name} of {rest[0]}" if len(rest) > 1 else name


def _value(statement: Statement) -> str:
    value: Any = statement.value
    unit = statement.field.term.unit
    if statement.path[0] == "energy":
        unit = unit.replace("MW", "MWh")
    if isinstance(value, bool | str):
        return value if isinstance(value, str) else "yes" if value else "no"
    numbers = f",{SPACE}".join(map(_number, np.atleast_1d(value)))
    text = f"[{numbers}]" if np.size(value) > 1 else numbers
    return f"{text}{SPACE}{unit}" if unit and np.isfinite(value).all() else text


def _merged(terms: dict[str, dict[int, str]]) -> Iterator[tuple[str, dict[int, str]]]:
    """A line's two directions are told once where they agree."""

    def stem(term: str) -> str:
        return term.partition(" from ")[0]

    order = list(dict.fromkeys(map(stem, terms)))
    for name, group in groupby(sorted(terms, key=lambda term: order.index(stem(term))), stem):
        first, *others = both = list(group)
        if others and terms[first] == terms[others[0]]:
            yield f"{name} each way", terms[first]
        else:
            yield from ((term, terms[term]) for term in both)


def _fact(term: str, values: dict[int, str], years: list[int]) -> str:
    if len(values) == len(years) and len({*values.values()}) == 1:
        return f"{term} {values[years[0]]}"
    return f"{term} {joined(f'{value} in {year}' for year, value in values.items())}"
