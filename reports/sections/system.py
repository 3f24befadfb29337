"""What each formulation builds, generates and emits."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from formulations.result import Flow, Result, Size
from reports.blocks import Block, Cell, Figure, Fold, Grid, Heading, Label, Text, folded_if_long
from reports.numbers import quantity
from reports.view import (
    ABSENT,
    Amounts,
    View,
    by_size,
    capitalised,
    largest,
    nothing,
    sized,
    technology,
)

_BESIDE_GENERATION = {
    "demand": "Demand",
    "unserved": "Unserved",
    "curtailed": "Curtailed",
    "surplus": "Surplus",
    "supply": "Supplied from outside",
    "bought": "Bought",
    "sold": "Sold",
    "export": "Exported",
}


def each_year(view: View, draw: Callable[[View, int], list[Block]]) -> list[Block]:
    """The last year in the open, and earlier ones folded away."""
    if len(view.years) == 1:
        return draw(view, view.years[0])
    drawn = {year: blocks for year in view.years if (blocks := draw(view, year))}
    return [Fold(f"In {year}", drawn[year], open=year == max(drawn)) for year in reversed(drawn)]


def capacities(view: View) -> list[Block]:
    return each_year(view, _capacities) or nothing("There are no capacities.")


def _capacities(view: View, year: int) -> list[Block]:
    def summed(label: Callable[[Size], str], new: bool, unit: str) -> Amounts[Cell]:
        def read(result: Result) -> Iterator[tuple[Cell, float]]:
            for size in result.sizes:
                if size.year == year and (size.part == "energy") == (unit == "MWh"):
                    yield label(size), size.new if new else size.total

        return {key: row for key, row in by_size(view.amounts(read)).items() if largest(row)}

    def by_technology(size: Size) -> str:
        return sized(technology(size.component), size.part)

    def by_place(size: Size) -> str:
        return sized(str(size.component), size.part)

    new: list[Block] = []
    total: list[Block] = []
    places: list[Block] = []
    for unit, what in (("MW", "capacity"), ("MWh", "storage")):
        if rows := summed(by_technology, True, unit):
            new.append(folded_if_long(f"New {what}", view.table(f"New {what}", rows, unit)))
        if rows := summed(by_technology, False, unit):
            total.append(folded_if_long(f"Total {what}", view.table(f"Total {what}", rows, unit)))
            places.append(view.table(f"Total {what}", summed(by_place, False, unit), unit))
    if not total:
        return []
    return [*(new or [Text("Nothing is built.", "aside")]), *total, Fold("Node by node", places)]


def generation(view: View) -> list[Block]:
    return each_year(view, _generation) or nothing("Nothing is generated.")


def _generation(view: View, year: int) -> list[Block]:
    def made(flow: Flow) -> tuple[str, str] | None:
        return (flow.carrier, technology(flow.component)) if flow.role == "output" else None

    def other(flow: Flow) -> tuple[str, str] | None:
        name = _BESIDE_GENERATION.get(flow.role)
        return (flow.carrier, name) if name else None

    outputs, others = _yearly(view, year, made), _yearly(view, year, other)
    tables: list[Block] = []
    for carrier in dict.fromkeys(carrier for carrier, _ in outputs):
        rows: Amounts[Cell] = {name: row for (of, name), row in outputs.items() if of == carrier}
        rows["All units"] = {n: sum(r.get(n, 0.0) for r in rows.values()) for n in view.solved}
        rows |= {Label(name): row for (of, name), row in others.items() if of == carrier}
        grid = _with_total(view.table(capitalised(carrier), rows, "MWh"), "All units")
        if (carrier, "Surplus") in others:
            caption = "Surplus is generated and then spilled; what is curtailed is never generated."
            grid = replace(grid, caption=caption)
        tables.append(folded_if_long(capitalised(carrier), grid))
    return [*tables[:3], Fold("More carriers", tables[3:])] if len(tables) > 3 else tables


def _with_total(grid: Grid, label: str) -> Grid:
    def stressed(cell: Cell) -> Cell:
        return replace(cell, tone="strong") if isinstance(cell, Figure) else cell

    rows = [list(map(stressed, row)) if row[0] == label else row for row in grid.rows]
    return replace(grid, rows=rows)


def _yearly(
    view: View, year: int, key: Callable[[Flow], tuple[str, str] | None]
) -> Amounts[tuple[str, str]]:
    def read(result: Result) -> Iterator[tuple[tuple[str, str], float]]:
        for flow in result.flows:
            if flow.year == year and (found := key(flow)):
                yield found, result.yearly(flow)

    return by_size(view.amounts(read))


def emissions(view: View) -> list[Block]:
    return (each_year(view, _emissions) or nothing("Nothing is emitted.")) + list(_limits(view))


def _emissions(view: View, year: int) -> list[Block]:
    def emitted(flow: Flow) -> tuple[str, str] | None:
        return (flow.carrier, technology(flow.component)) if flow.role == "emission" else None

    amounts = _yearly(view, year, emitted)
    tables = []
    for gas in dict.fromkeys(gas for gas, _ in amounts):
        rows: Amounts[Cell] = {name: row for (of, name), row in amounts.items() if of == gas}
        rows["All sources"] = {n: sum(r.get(n, 0.0) for r in rows.values()) for n in view.solved}
        tables.append(folded_if_long(gas, _with_total(view.table(gas, rows, "t"), "All sources")))
    return tables


def _limits(view: View) -> Iterator[Block]:
    """The limits that some formulation reaches, with what one more unit would save."""
    cells: dict[Label, dict[str, Figure]] = {}
    reached = set()
    for name, result in view.solved.items():
        for limit in result.limits:
            label = Label(f"{capitalised(limit.name)}, {limit.year}", str(limit.component))
            detail = f"of {quantity(limit.bound, limit.unit)}"
            if limit.price:
                per = f"{view.comparison.currency}/{limit.unit}".removesuffix("/")
                detail += f"\n{quantity(limit.price, per)}"
            cells.setdefault(label, {})[name] = Figure(quantity(limit.value, limit.unit), detail)
            if limit.value >= limit.bound - 1e-6 * abs(limit.bound):
                reached.add(label)
    rows: list[list[Cell]] = [
        [label, *(row.get(name, ABSENT) for name in view.solved)]
        for label, row in cells.items()
        if label in reached
    ]
    if rows:
        caption = "Use, limit and, where the solver gives it, what one more unit would save."
        yield Heading("Limits that bind")
        yield folded_if_long("Limits", Grid(["Limit", *view.columns], rows, caption))
