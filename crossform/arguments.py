"""Turns what a user names, in Python or on the command line, into scenarios and formulations."""

from collections.abc import Iterable, Mapping
from math import inf
from pathlib import Path
from typing import TypeAlias

from formulations import registry
from formulations.formulation import Formulation
from formulations.result import Setting
from harmonised_data import loading, selection
from harmonised_data.derived.devices import derive
from harmonised_data.faults import Fault, InputError, suggestion
from harmonised_data.scenario import Scenario
from harmonised_data.validation import validate

Source: TypeAlias = str | Path | Scenario
Formulations: TypeAlias = str | Iterable[str | Formulation] | None
Settings: TypeAlias = Mapping[str, Setting] | None


def scenario_from(
    source: Source,
    years: int | Iterable[int] | None = None,
    hours: int | None = None,
    typical_days: int | None = None,
    unserved_price: float | None = None,
) -> Scenario:
    if isinstance(source, Scenario):
        scenario = derive(source)
        validate(scenario)
    else:
        scenario = loading.load(source)
    if years is not None:
        scenario = selection.select_years(
            scenario, (years,) if isinstance(years, int) else (*years,)
        )
    if hours is not None:
        scenario = selection.first_hours(scenario, hours)
    if typical_days is not None:
        from harmonised_data.typical_days import typical_days as aggregated

        scenario = aggregated(scenario, typical_days)
    if unserved_price is not None:
        if not 0 <= unserved_price < inf:
            problem = f"The price of unserved demand is {unserved_price}."
            raise InputError(Fault(problem, "Give a finite price of 0 or more."))
        scenario = selection.with_unserved_price(scenario, unserved_price)
    return scenario


def formulations_from(wanted: Formulations, settings: Settings = None) -> tuple[Formulation, ...]:
    """A setting `hop_level` goes to all that have it, and `genesys2.hop_level` to one."""
    if isinstance(wanted, str):
        wanted = [name for name in wanted.split(",") if name.strip()]
    chosen = list(registry.select(registry.DEFAULT if wanted is None else wanted))
    if not chosen:
        raise InputError(Fault("No formulation is named.", "`crossform list` shows them."))
    for key, value in (settings or {}).items():
        owner, _, name = key.replace("-", "_").rpartition(".")
        takers = [_named(owner, chosen)] if owner else [f for f in chosen if name in f.settings]
        if not takers:
            known = [setting for formulation in chosen for setting in formulation.settings]
            remedy = suggestion(name, known) or "`crossform list --settings` shows them."
            raise InputError(Fault(f"No chosen formulation has the setting '{key}'.", remedy))
        chosen = [f.with_settings({name: value}) if f in takers else f for f in chosen]
    return tuple(chosen)


def _named(name: str, chosen: Iterable[Formulation]) -> Formulation:
    """The one among the chosen formulations that a name, in any spelling, means."""
    by_name = {formulation.name: formulation for formulation in chosen}
    if found := by_name.get(name) or by_name.get(registry.find(name).name):
        return found
    problem = f"'{name}' is not among the chosen formulations."
    raise InputError(Fault(problem, f"Add it, or name one of {', '.join(by_name)}."))
