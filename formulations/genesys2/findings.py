"""What a user must know about a simulation: what stood idle, and why there is a penalty."""

import numpy as np

from formulations.genesys2 import kernel
from formulations.genesys2.network import Network
from formulations.genesys2.penalties import MWH_PER_GWH, SLIGHT, Penalties
from formulations.genesys2.simulation import YearRun
from formulations.ports import StorePort, UnitPort
from harmonised_data.faults import listing


def note_components(network: Network) -> None:
    """Say which components the simulation holds in another shape, and which not at all."""
    model, held = network.model, {stock.asset for stock in network.stocks}
    for channel in network.channels:
        if isinstance(unit := channel.owner, UnitPort) and channel.kind != kernel.PLANT:
            text = (
                "A unit between two electricity buses is a line."
                if channel.kind == kernel.LINE
                else "A fuel made from electricity, such as hydrogen, exists only in its store: "
                "the unit that makes it is the charger, and the one that burns it the discharger."
            )
            model.note("input ratio", "approximated", text, unit.component)
    assets = [unit.asset for unit in network.units if unit not in network.sources.values()]
    assets += [store.energy_asset for store in network.all_stores if _has_pump(store)]
    for asset in (*assets, *(way.asset for way in network.directions)):
        if asset not in held:
            text = (
                "The simulation runs only what makes electricity from the weather or from a fuel "
                "supplied at its node, stores it or carries it. The rest is paid for and not used."
            )
            model.note("installed capacity", "approximated", text, asset.component)


def explain_shortage(runs: list[YearRun], penalties: Penalties) -> str:
    """How much load went unsupplied, why, and what it is charged. Empty if none did."""
    if not (shortage := penalties.shortage(runs)).unsupplied:
        return ""
    worst = max(runs, key=lambda run: run.unsupplied)
    rate, energy = penalties.unsupplied_rate, shortage.unsupplied
    counted = ", counted over all calendar years and compounded," if len(runs) > 1 else ""
    rule = (
        f"below {SLIGHT:.2%} of the demand, so the penalty is linear: "
        f"{rate:,.0f} EUR \N{MULTIPLICATION SIGN} {energy:,.6g}"
        if shortage.is_slight
        else f"{SLIGHT:.2%} of the demand or more, so the penalty is quadratic in GWh: "
        f"{rate:,.0f} EUR \N{MULTIPLICATION SIGN} (1 + {energy:,.6g})\N{SUPERSCRIPT TWO}"
    )
    price = f"The shortage{counted} is {rule} = {penalties.for_shortage(shortage):,.0f} EUR."
    sentences = (_amount(worst, len(runs) > 1), _worst_step(worst), _spent_budgets(worst), price)
    return " ".join(filter(None, sentences))


def _has_pump(store: StorePort) -> bool:
    return store.data.inflow is None


def _amount(run: YearRun, name_year: bool) -> str:
    by_region, buses = run.state.unsupplied.sum(axis=0), list(run.network.regions)
    nodes = (buses[region][0] for region in np.argsort(-by_region) if by_region[region])
    demand = run.simulator.demand.sum() / MWH_PER_GWH
    when = f" in {run.network.year.number}" if name_year else ""
    return (
        f"{run.unsupplied:,.{0 if run.unsupplied >= 10 else 3}f} MWh of a demand of "
        f"{demand:,.1f} GWh go unsupplied{when}, in {listing(nodes)}."
    )


def _worst_step(run: YearRun) -> str:
    network, state = run.network, run.state
    durations = network.year.time.durations
    shortfalls = state.unsupplied / durations[:, np.newaxis]
    step, region = divmod(int(shortfalls.argmax()), len(network.regions))
    own = spare = 0.0
    for number, channel in enumerate(network.channels):
        if channel.kind == kernel.PLANT:
            output = state.moved[step, number] / durations[step]
            if channel.region == region:
                own += output
            else:
                spare += state.sizes[channel.draws[0][0]] - output
    text = (
        f"At worst, in hour {durations[:step].sum() + 1:,.0f}, {list(network.regions)[region][0]} "
        f"lacks {shortfalls[step, region]:,.1f} MW of {network.demand[step, region]:,.1f} MW while "
        f"its own plants give {own:,.1f} MW."
    )
    if spare > kernel.EPS:
        idle = "unlimited capacity" if spare == np.inf else f"{spare:,.1f} MW"
        return (
            f"{text} Plants elsewhere have {idle} to spare, but GENESYS-2's plants cannot export."
        )
    return f"{text} GENESYS-2's plants cannot export or charge a store ahead of need."


def _spent_budgets(run: YearRun) -> str:
    stocks = zip(run.network.stocks, run.state.left, strict=True)
    spent = listing(stock.name for stock, left in stocks if stock.name and left <= kernel.EPS)
    return spent and f"The yearly budget for {spent} is used up, first come, first served."
