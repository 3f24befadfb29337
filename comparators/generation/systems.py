"""The strategy for whole scenarios: small, valid, in round numbers, and nearly always feasible."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
from hypothesis import strategies as st

from comparators.generation import assets
from comparators.generation.assets import FUEL, HEAT, POWER
from comparators.generation.features import FEATURES, Feature
from comparators.generation.pathways import pathway
from comparators.generation.values import ANY, Picker
from harmonised_data.assets import Line, Unit
from harmonised_data.boundary import Demand, EmissionPolicy, Exchange, Market, Supply
from harmonised_data.scenario import Scenario, System, Time
from harmonised_data.terms import Series

NODES = ("A", "B", "C")
MOST_STEPS, MOST_YEARS = 12, 3
FIRST_YEAR = 2030
_NEED_A_PLANT = {"storage", "investment", "limits", "operation"}


def scenarios(
    *features: Feature,
    optional: Collection[Feature] = FEATURES,
    max_nodes: int = len(NODES),
    max_steps: int = MOST_STEPS,
    max_years: int = MOST_YEARS,
) -> st.SearchStrategy[Scenario]:
    """Synthetic scenarios with all of `features`, and each `optional` one about half the time.

    They shrink towards one node, one step, no optional feature and the terminology's defaults.
    """
    if unknown := {*features, *optional} - {*FEATURES}:
        raise ValueError(f"Unknown features: {sorted(unknown)}. Choose from {', '.join(FEATURES)}.")
    if not (1 <= max_nodes <= len(NODES) and max_steps >= 1 and max_years >= 1):
        raise ValueError(f"Allow 1 to {len(NODES)} nodes, and at least one step and one year.")
    room: dict[Feature, int] = {"lines": max_nodes, "storage": max_steps, "pathway": max_years}
    if cramped := [feature for feature in features if room.get(feature, 2) < 2]:
        raise ValueError(f"There are too few nodes, steps or years for {', '.join(cramped)}.")
    free = [f for f in FEATURES if f in optional and f not in features and room.get(f, 2) > 1]
    return _scenarios(features, tuple(free), max_nodes, max_steps, max_years)


@st.composite
def _scenarios(
    draw: st.DrawFn,
    required: tuple[Feature, ...],
    optional: tuple[Feature, ...],
    max_nodes: int,
    max_steps: int,
    max_years: int,
) -> Scenario:
    pick = Picker(draw)
    features = {*required, *(feature for feature in optional if pick.often())}
    nodes = NODES[: pick.count(2, max_nodes)] if "lines" in features else NODES[:1]
    steps = pick.count(2 if features & {"storage", "operation"} and max_steps > 1 else 1, max_steps)
    system = _Draft(pick, features, nodes, steps).system()
    scenario = Scenario("synthetic", nodes, (system,))
    scenario = replace(scenario, **pick.common(Scenario, discount_rate=(0, 0.2)))
    return pathway(pick, scenario, max_years) if "pathway" in features else scenario


@dataclass(frozen=True)
class _Draft:
    """One year in the making. The first node has every feature, and the others have some."""

    pick: Picker
    features: set[Feature]
    nodes: tuple[str, ...]
    steps: int

    def system(self) -> System:
        units = tuple(unit for node in self.nodes for unit in self.units(node))
        burning = dict.fromkeys(u.node for u in units if any(i.carrier == FUEL for i in u.inputs))
        stores = (
            assets.store(self.pick, node, self.steps, self.may_grow())
            for node in self.nodes
            if self.has("storage", node)
        )
        system = System(
            FIRST_YEAR,
            self.time(),
            tuple(self.demands(units)),
            units,
            tuple(stores),
            tuple(self.lines()),
            tuple(
                Supply(n, FUEL, price=self.pick.number(Supply, "price", (5, 10))) for n in burning
            ),
        )
        if burning and (price := self.pick.common(EmissionPolicy, price=ANY)):
            system = replace(system, emission_policies=(EmissionPolicy(**price),))
        system = self.with_trade(system) if "trade" in self.features else system
        return self.with_limits(system) if "limits" in self.features else system

    def has(self, feature: Feature, node: str) -> bool:
        return feature in self.features and (node == self.nodes[0] or self.pick.seldom())

    def may_grow(self) -> bool:
        return "investment" in self.features and self.pick.often()

    def time(self) -> Time:
        if "time" not in self.features:
            return Time.even(self.steps)
        durations = np.full(self.steps, self.pick.number(Time, "durations"))
        weights = self.pick.series(
            Time, "weights", self.steps if self.pick.seldom() else 1, (500, 1000)
        )
        return Time(durations, weights * np.ones(self.steps))

    def demands(self, units: tuple[Unit, ...]) -> Iterator[Demand]:
        for node in self.nodes:
            yield Demand(node, POWER, self.load())
            if any(unit.node == node and unit.main_carrier == HEAT for unit in units):
                yield Demand(node, HEAT, self.pick.series(Demand, "power", self.steps, (10, 50)))

    def load(self) -> Series:
        """A trough and a peak, in either order, and then anything."""
        trough = self.pick.series(Demand, "power", min(self.steps - 1, 1), (10, 20))
        swing = np.concatenate([trough, self.pick.series(Demand, "power", 1, (100, 200))])
        rest = self.pick.series(Demand, "power", self.steps - len(swing), (0, 200))
        return np.concatenate([swing[::-1] if self.pick.seldom() else swing, rest])

    def units(self, node: str) -> list[Unit]:
        pick, place = self.pick, self.nodes.index(node)
        # Power gets dearer from node to node, which gives lines something to do.
        units = [assets.backup(node, POWER, 100.0 * 2**place), *self.plants(node)]
        if self.has("renewables", node):
            units.append(assets.wind(pick, node, self.steps, self.may_grow()))
        if any(unit.renewable or unit.min_load for unit in units):
            units.append(assets.sink(pick, node, POWER))
        if self.has("chp", node):
            units += [assets.turbine(pick, node, self.may_grow()), assets.backup(node, HEAT, 50.0)]
            units += [assets.sink(pick, node, HEAT)] if pick.seldom() else []
        return units

    def plants(self, node: str) -> Iterator[Unit]:
        pick, is_needed = self.pick, node == self.nodes[0] and self.features & _NEED_A_PLANT
        if is_needed or pick.often():
            grows = "investment" in self.features and (node == self.nodes[0] or pick.often())
            plant = assets.plant(
                pick, node, "plant", grows, self.has("limits", node) or pick.often()
            )
            is_limited = self.has("operation", node)
            yield assets.with_operating_limits(pick, plant) if is_limited else plant
            if pick.seldom():
                yield assets.plant(pick, node, "second plant", self.may_grow(), pick.often())

    def lines(self) -> Iterator[Line]:
        """A star around the first node, or a ring."""
        for node, target in combinations(self.nodes, 2):
            if node == self.nodes[0] or self.pick.often():
                yield assets.line(self.pick, node, target, self.may_grow())

    def with_trade(self, system: System) -> System:
        pick, node = self.pick, self.nodes[0]
        limits = {"hourly_limit": (10.0, 50.0), "annual_limit": ANY}
        price = pick.number(Market, "price", (50, 80))
        markets = [Market(node, POWER, "buy", price, **pick.common(Market, **limits))]
        if pick.often():
            markets.append(Market(node, POWER, "sell", pick.number(Market, "price", (1, 20))))
        exports = (
            (pick.series(Exchange, "net_export", self.steps, (5, 10)),) if pick.seldom() else ()
        )
        lossy = replace(system.demands[0], **pick.rare(Demand, distribution_loss=(0.1, 0.2)))
        return replace(
            system,
            demands=(lossy, *system.demands[1:]),
            markets=tuple(markets),
            exchanges=tuple(Exchange(node, POWER, export) for export in exports),
        )

    def with_limits(self, system: System) -> System:
        """A yearly limit on emissions or on fuel, and at times finer ones."""
        pick = self.pick
        on_emissions = pick.rare(EmissionPolicy, hourly_limit=ANY, budget=ANY)
        on_fuel: dict[str, Any] = pick.rare(Supply, hourly_limit=(50, 100))
        if pick.often():
            on_fuel["annual_limit"] = pick.number(Supply, "annual_limit")
        else:
            on_emissions["annual_limit"] = pick.number(EmissionPolicy, "annual_limit")
        policies = system.emission_policies
        if on_emissions:
            policies = (replace(policies[0] if policies else EmissionPolicy(), **on_emissions),)
        supplies = (replace(system.supplies[0], **on_fuel), *system.supplies[1:])
        return replace(system, emission_policies=policies, supplies=supplies)
