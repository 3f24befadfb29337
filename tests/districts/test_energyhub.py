"""The energy hub's worked example: a synthetic day, solved by a separate LP of the equations."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from formulations import registry
from formulations.running import solve
from harmonised_data.assets import Capacity, Input, Output, Storage, Unit
from harmonised_data.boundary import Demand, EmissionPolicy, Market, Site, Supply
from harmonised_data.derived.devices import derive
from harmonised_data.extras.buildings import PriceEscalation
from harmonised_data.extras.weather import PowerCurve, SolarPanel, Weather
from harmonised_data.loading import load, save
from harmonised_data.scenario import Scenario, System, Time
from tests.support import case


def series(text):
    return np.array(text.split(), float)


HEAT = series("60 58 58 60 70 110 170 190 150 120 100 90 85 80 80 90 110 140 160 150 125 100 80 65")
POWER = series("30 28 27 27 30 40 60 75 70 62 60 64 66 60 56 58 68 90 105 100 85 65 48 36")
SUN = series("0 0 0 0 0 0 30 100 220 360 480 560 580 540 440 300 160 50 0 0 0 0 0 0")
WIND = series("6 7 8 6.5 5 4 3 2 2.5 4 5 7 9 12.5 14 25 26 8 5 4 3.5 4.5 5 5.5")
HUB = registry.find("energyhub")


def option(per_kw, most=inf):
    return Capacity(maximum=most, capital_cost=1000 * per_kw)


def store(name, carrier, per_kwh, efficiency, leak, rate):
    return Storage(
        "hub",
        name,
        carrier,
        option(0),
        option(per_kwh),
        "",
        efficiency,
        efficiency,
        1 / rate,
        1,
        leak,
    )


def example(budget_t=inf):
    power, heat = Output("electricity"), Output("heat")
    system = System(
        2024,
        Time.even(24),
        demands=(Demand("hub", "heat", HEAT / 1000), Demand("hub", "electricity", POWER / 1000)),
        units=(
            Unit("hub", "boiler", (heat,), (Input("gas", 1 / 0.9),), capacity=option(110)),
            Unit(
                "hub", "chp", (power, Output("heat", 2)), (Input("gas", 1 / 0.3),), (), option(700)
            ),
            Unit("hub", "heat pump", (heat,), (Input("electricity", 1 / 4),), capacity=option(850)),
            Unit("hub", "pv", (power,), capacity=option(250 / 0.15)),
            Unit("hub", "wind", (power,), capacity=option(1600, most=0.1)),
        ),
        storages=(
            store("tank", "heat", 30, 0.9, 0.01, 0.25),
            store("battery", "electricity", 350, 0.95, 0.001, 0.3),
        ),
        supplies=(
            Supply("hub", "gas", price=90, emission_factor=0.198),
            Supply("hub", "electricity", price=240, emission_factor=0.13),
        ),
        markets=(Market("hub", "electricity", "sell", 60),),
        sites=(Site("hub", 1000),),
        emission_policies=(EmissionPolicy(budget=budget_t),),
        extras=(
            Weather("hub", "weather", irradiance=SUN, wind_speed=WIND),
            PowerCurve("hub", "wind", 3, 12.5, 25),
            SolarPanel("hub", "pv", 0.15),
            PriceEscalation("", "gas", purchase=0.02),
            PriceEscalation("hub", "electricity", purchase=0.03, sale=0.01),
        ),
    )
    return derive(Scenario("example", ("hub",), (system,), discount_rate=0.03))


def test_yields_follow_from_the_weather():
    *_, pv, wind = example().years[0].units
    assert pv.capacity_factor.sum() == pytest.approx(3.82)
    assert wind.capacity_factor.sum() == pytest.approx(6.842105, abs=1e-6)


@pytest.mark.parametrize(
    ("objective", "budget_t", "cost", "investment", "co2_kg", "sizes"),
    [
        ("cost", inf, 1922368.87, 621745.70, 3316694.02, (0, 54.09, 80.91, 3.64, 300)),
        ("co2", inf, 2410832.07, 689333.33, 960452.84, (0, 0, 190, 0, 336.6667)),
        ("cost", 1000, 2365330.34, 633183.06, 1e6, (0, 1.9105, 133.0895, 212.3582, 292.4254)),
    ],
)
def test_worked_example(objective, budget_t, cost, investment, co2_kg, sizes):
    result = solve(example(budget_t), HUB.with_settings({"objective": objective}))
    assert result.objective == pytest.approx(cost, rel=1e-6)
    assert result.costs["investment"] == pytest.approx(investment, rel=1e-6)
    assert result.years[0].span * result.emissions_t * 1000 == pytest.approx(co2_kg, rel=1e-6)
    built = [result.capacity("hub", name) for name in ("boiler", "chp", "heat pump", "pv", "wind")]
    built += [result.capacity("hub", name, "energy") for name in ("tank", "battery")]
    # 1,000 m2 at 15 % are 150 kW.
    assert 1000 * np.array(built) == pytest.approx([*sizes[:3], 150, 100, *sizes[3:]], abs=0.01)


def test_the_example_survives_being_stored(tmp_path):
    save(example(), tmp_path / "hub", "oedatamodel")
    assert solve(load(tmp_path / "hub"), HUB).objective == pytest.approx(1922368.87, rel=1e-6)


def test_existing_capacity_is_charged_like_new_and_a_plain_supply_is_an_import():
    plant = Unit(
        "A", "grid", (Output("electricity"),), (), (), Capacity(2, capital_cost=500, fixed_cost=7)
    )
    demand = Demand("A", "electricity", np.ones(1))
    system = System(2024, Time.even(1), (demand,), (replace(plant, variable_cost=10),))
    result = solve(Scenario("one", ("A",), (system,), discount_rate=0.03), HUB)
    present_value = 17.413148
    assert result.costs == pytest.approx({"investment": 1000, "variable": 87600 * present_value})
    assert result.outside_objective == pytest.approx({"fixed": 14 * present_value})


@pytest.mark.parametrize(
    ("name", "reason"),
    [("urbs/transmission", "no lines"), ("urbs/intertemporal", "one typical year")],
)
def test_what_a_hub_is_not(name, reason):
    result = solve(load(case(name)[0]), HUB)
    assert result.status == "unsupported"
    assert reason in result.message
