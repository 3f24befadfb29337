"""The limits of urbs, and its choice of objective."""

from dataclasses import dataclass
from typing import Annotated, Literal

from formulations.common import limits
from formulations.model import Model
from formulations.result import SYSTEM
from formulations.rule import approximated, exact
from harmonised_data.terms import CO2


@dataclass(frozen=True)
class CommodityLimits(limits.Limits):
    title = "Hourly and yearly limits"
    summary = (
        "Totals of capacity are bounded, fuel and emissions are limited per hour and per year, and "
        "a pathway may have a CO2 budget."
    )
    equations = (
        r"\underline{K} \le K \le \overline{K}, \quad \sum \text{area} \cdot K \le A",
        r"F_t \le \lambda, \quad \sum_t w \, \Delta t \, F_t \le \Lambda",
        r"\sum_t w \, \Delta t \, e_t \le \overline{E}, \quad"
        r" \sum_y D_y \sum_t w \, \Delta t \, e_{y,t} \le \overline{B}",
    )
    terms = (
        limits.POTENTIALS
        | exact("natural domestic limit", "hourly fuel limit", "area", "area per capacity")
        | exact("emission limit", "hourly emission limit", "emission budget")
        | exact("capacity tie", "cost limit", "cost budget")
        | approximated("It acts as an area that the units share.", "shared expansion limit")
        | limits.WITHOUT_RENEWABLE_SHARE
    )

    objective: Annotated[
        Literal["cost", "co2"], "What to minimise. With co2, the cheapest such system is taken."
    ] = "cost"

    def build(self, model: Model) -> None:
        super().build(model)
        if self.objective == "co2":
            model.minimise_first = limits.emitted_over_horizon(model, CO2)
        self.limit_costs(model)

    def limit_budgets(self, model: Model) -> None:
        if model.scenario.is_pathway:
            super().limit_budgets(model)
        elif any(p.budget < float("inf") for p in model.scenario.years[0].emission_policies):
            model.note("emission budget", "ignored", "urbs applies it only to a pathway.")

    def limit_costs(self, model: Model) -> None:
        """Each year's limit is compared with the cost of all years, as in urbs."""
        pathway, least_co2 = model.scenario.is_pathway, self.objective == "co2"
        stated = [
            (year, "cost limit", year.system.cost_limit, pathway or least_co2)
            for year in model.years.values()
        ]
        first = model.years[model.first_year]
        stated.append((first, "cost budget", model.scenario.cost_budget, pathway and least_co2))
        for year, term, bound, applies in stated:
            if bound == float("inf"):
                continue
            if applies:
                year.scope(SYSTEM).limit(term, sum(model.books.counted()), bound, "EUR")
            else:
                model.note(term, "ignored", "urbs does not apply it to this kind of run.")
