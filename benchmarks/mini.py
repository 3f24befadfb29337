"""Mini scenario 4 without crossform: `python -m benchmarks.mini floor|pypsa|pyomo FOLDER`.

Each reads the oemof.tabular package with pandas, builds oemof's LP, and prints its optimum.
"""

import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd


def read(folder):
    data = Path(folder) / "data"
    tables = {
        path.stem: pd.read_csv(path, index_col="name") for path in data.glob("elements/*.csv")
    }
    series = pd.concat(
        (pd.read_csv(path, index_col=0) for path in data.glob("sequences/*.csv")), axis=1
    )
    net_load = {bus: np.zeros(len(series)) for bus in tables["bus"].index}
    for load in tables["load"].itertuples():
        net_load[load.bus] += load.amount * series[load.profile].to_numpy()
    for source in tables["volatile"].itertuples():
        net_load[source.bus] -= source.capacity * series[source.profile].to_numpy()
    # Each way of a line: sender, receiver, efficiency, and the most that may be sent.
    ways = [
        (*ends, 1 - link.loss, link.capacity / (1 - link.loss))
        for link in tables["link"].itertuples()
        for ends in ((link.from_bus, link.to_bus), (link.to_bus, link.from_bus))
    ]
    plants, stores = (list(tables[name].itertuples()) for name in ("dispatchable", "storage"))
    return SimpleNamespace(
        steps=len(series), net_load=net_load, plants=plants, stores=stores, ways=ways
    )


def floor(system):
    """Bare arrays into highspy."""
    import highspy

    steps, hour = system.steps, np.arange(system.steps)
    first_row = {name: i * steps for i, name in enumerate([*system.net_load, *system.stores])}
    highs = highspy.Highs()
    highs.silent()
    sides = np.concatenate([*system.net_load.values(), np.zeros(steps * len(system.stores))])
    highs.addRows(len(sides), sides, sides, 0, np.zeros(len(sides), np.int32), [], [])

    def add(cost, upper, *entries):
        rows = np.column_stack([first_row[row] + (hour + lag) % steps for row, lag, _ in entries])
        values = np.tile([value for *_, value in entries], steps)
        columns = np.full(steps, float(cost)), np.zeros(steps), np.full(steps, float(upper))
        highs.addCols(steps, *columns, rows.size, hour * len(entries), rows.ravel(), values)

    for plant in system.plants:
        add(plant.marginal_cost, plant.capacity, (plant.bus, 0, 1.0))
    for store in system.stores:
        add(0, store.capacity, (store.bus, 0, -1.0), (store, 0, store.efficiency))
        add(
            store.marginal_cost,
            store.capacity,
            (store.bus, 0, 1.0),
            (store, 0, -1 / store.efficiency),
        )
        add(0, store.storage_capacity, (store, 0, -1.0), (store, 1, 1.0))
    for sender, receiver, efficiency, most in system.ways:
        add(0, most, (sender, 0, -1.0), (receiver, 0, efficiency))
    highs.run()
    return highs.getObjectiveValue()


def pypsa(system):
    import pypsa

    network = pypsa.Network(snapshots=range(system.steps))
    for bus, load in system.net_load.items():
        network.add("Bus", bus)
        network.add("Load", bus, bus=bus, p_set=load)
    for plant in system.plants:
        network.add(
            "Generator",
            plant.Index,
            bus=plant.bus,
            p_nom=plant.capacity,
            marginal_cost=plant.marginal_cost,
        )
    for store in system.stores:
        network.add(
            "StorageUnit",
            store.Index,
            bus=store.bus,
            p_nom=store.capacity,
            max_hours=store.storage_capacity / store.capacity,
            efficiency_store=store.efficiency,
            efficiency_dispatch=store.efficiency,
            marginal_cost=store.marginal_cost,
            cyclic_state_of_charge=True,
        )
    for sender, receiver, efficiency, most in system.ways:
        name = f"{sender} to {receiver}"
        network.add("Link", name, bus0=sender, bus1=receiver, efficiency=efficiency, p_nom=most)
    network.optimize(solver_name="highs", io_api="direct", log_to_console=False)
    return network.objective


def pyomo(system):
    """Pyomo as it is usually written, with its own interface to HiGHS."""
    import pyomo.environ as pyo

    model, hours = pyo.ConcreteModel(), range(system.steps)
    model.rows = pyo.ConstraintList()
    inflows, costs = {bus: [] for bus in system.net_load}, []

    def variable(upper, cost=0.0, **into):
        model.add_component(f"x{len(costs)}", flow := pyo.Var(hours, bounds=(0, upper)))
        costs.append(cost * pyo.quicksum(flow.values()) if cost else 0)
        for bus, factor in into.items():
            inflows[bus].append((factor, flow))
        return flow

    for plant in system.plants:
        variable(plant.capacity, plant.marginal_cost, **{plant.bus: 1})
    for store in system.stores:
        charge = variable(store.capacity, **{store.bus: -1})
        discharge = variable(store.capacity, store.marginal_cost, **{store.bus: 1})
        level = variable(store.storage_capacity)
        for t in hours:
            gain = store.efficiency * charge[t] - discharge[t] / store.efficiency
            model.rows.add(level[t] == level[hours[t - 1]] + gain)
    for sender, receiver, efficiency, most in system.ways:
        variable(most, **{sender: -1, receiver: efficiency})
    for bus, load in system.net_load.items():
        for t in hours:
            model.rows.add(sum(factor * flow[t] for factor, flow in inflows[bus]) == load[t])
    model.cost = pyo.Objective(expr=sum(costs))
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(model.cost)


if __name__ == "__main__":
    solve = {"floor": floor, "pypsa": pypsa, "pyomo": pyomo}[sys.argv[1]]
    print(f'{{"objective": {solve(read(sys.argv[2]))}}}')
