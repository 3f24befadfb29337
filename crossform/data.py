"""The records that a Scenario is made of, for building or changing one in Python.

All are frozen dataclasses: give their fields by name, and change one with `dataclasses.replace`.
"""

from harmonised_data.assets import (
    Capacity,
    Direction,
    Emission,
    Input,
    Line,
    Mode,
    Output,
    Storage,
    Unit,
)
from harmonised_data.boundary import (
    CapacityTie,
    Demand,
    EmissionPolicy,
    Exchange,
    FuelLimit,
    LoadShift,
    Market,
    SharedLimit,
    Site,
    Supply,
)
from harmonised_data.extras.buildings import Building, Investment, PriceEscalation, Tank
from harmonised_data.extras.weather import Collector, HeatPump, PowerCurve, SolarPanel, Weather
from harmonised_data.scenario import Carrier, Scenario, System, Time

__all__ = [
    "Building",
    "Capacity",
    "CapacityTie",
    "Carrier",
    "Collector",
    "Demand",
    "Direction",
    "Emission",
    "EmissionPolicy",
    "Exchange",
    "FuelLimit",
    "HeatPump",
    "Input",
    "Investment",
    "Line",
    "LoadShift",
    "Market",
    "Mode",
    "Output",
    "PowerCurve",
    "PriceEscalation",
    "Scenario",
    "SharedLimit",
    "Site",
    "SolarPanel",
    "Storage",
    "Supply",
    "System",
    "Tank",
    "Time",
    "Unit",
    "Weather",
]
