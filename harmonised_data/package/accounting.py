"""What oemof counts for capacity. The formulation and the writer must agree on it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from harmonised_data.finance import annuity_factor

if TYPE_CHECKING:
    from collections.abc import Sequence

    from harmonised_data.assets import Capacity
    from harmonised_data.scenario import Scenario

SINGLE_PERIOD_RATE = 0.07
"""The rate at which a single period's capacity_cost, an annuity, is read as an investment."""
PATHWAY_RATE = 0.02
"""solph's default discount rate. A package cannot set another."""


@dataclass(frozen=True)
class Horizon:
    """The periods of a pathway, in years from the first. `history` is one capacity in each."""

    starts: tuple[int, ...]
    end: int
    rate: float

    @classmethod
    def of(cls, scenario: "Scenario") -> "Horizon":
        starts = tuple(system.year - scenario.years[0].year for system in scenario.years)
        span = max(round(scenario.last_year_span), 1)
        return cls(starts, starts[-1] + span, scenario.discount_rate)

    def discount(self, period: int) -> float:
        return (1 + self.rate) ** -self.starts[period]

    def serves(self, built: int, lifetime: float, period: int) -> bool:
        return 0 <= self.starts[period] - self.starts[built] < lifetime

    def investment(self, capacity: "Capacity", period: int) -> float:
        """The annuities of one new MW that fall within the horizon, at the start of its period."""
        interest = self.rate if capacity.wacc is None else capacity.wacc
        paid = min(capacity.lifetime, self.end - self.starts[period])
        share = annuity_factor(interest, capacity.lifetime) / annuity_factor(interest, paid)
        return capacity.capital_cost * share

    def years_within(self, period: int, since: float, until: float) -> float:
        """The discounted number of a period's years that lie between two times."""
        years = range(self.starts[period], (*self.starts, self.end)[period + 1])
        return sum((1 + self.rate) ** -year for year in years if since <= year < until)

    def fixed_of_new(self, history: "Sequence[Capacity]", period: int) -> float:
        """The fixed costs of one new MW over its life. solph discounts this sum once more."""
        built = self.starts[period]
        return sum(
            capacity.fixed_cost * self.years_within(later, built, built + history[period].lifetime)
            for later, capacity in enumerate(history)
        )

    def fixed_of_installed(self, capacity: "Capacity", period: int) -> float:
        """The discounted fixed costs of installed capacity, until it or the period ends."""
        if capacity.existing == float("inf"):
            return 0.0
        life = self.end if capacity.remaining_life is None else capacity.remaining_life
        years = self.years_within(period, 0, self.starts[period] + life)
        return capacity.existing * capacity.fixed_cost * years


def installed(capacity: "Capacity", period: int) -> float:
    """The installed capacity that still counts. solph retires none in the first period."""
    is_retired = period > 0 and capacity.remaining_life is not None and capacity.remaining_life <= 0
    return 0.0 if is_retired else capacity.existing


def is_investment(history: "Sequence[Capacity]") -> bool:
    """Whether solph would hold it as an Investment, which alone can grow, retire and cost."""
    retires = len(history) > 1 and any(each.remaining_life is not None for each in history)
    return retires or any(each.can_grow for each in history)


def yearly_cost(capacity: "Capacity", discount_rate: float) -> float:
    """The annuity of one new MW in a single period."""
    interest = discount_rate if capacity.wacc is None else capacity.wacc
    return capacity.capital_cost * annuity_factor(interest, capacity.lifetime)
