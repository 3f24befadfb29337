"""The compiled dispatch of one year: priority rules, step after step, without foresight.

All amounts are MWh in the step at hand. Whatever moves electricity is a *channel*: a plant, one way
of a line, or one way of a store's converter. Whatever limits a channel is a *stock*: a capacity,
which is renewed in each step, or a budget, which lasts for the year.

Numba's cache watches only this file, so all compiled code and its types stay in it.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Function = TypeVar("Function", bound=Callable[..., object])

EPS = 1e-6
"""Smaller amounts count as zero."""
KINDS = 6
# These are numpy's integers. With Python's, numba would compile a function once for each value.
_CODES = cast(list[int], np.arange(KINDS))
PLANT, LINE, SHORT_CHARGE, SHORT_DISCHARGE, LONG_CHARGE, LONG_DISCHARGE = _CODES
SURPLUS, STORES = _CODES[:2]
"""What a neighbour exports."""


class Tables(NamedTuple):
    """One year of a system. Channels are sorted by region, kind and falling efficiency."""

    durations: Floats
    demand: Floats  # by step and region, in MW
    profiles: Floats  # by step and renewable
    renewable_region: Integers
    renewable_stock: Integers
    first_channel: Integers  # by region x KINDS + kind
    partner: Integers  # a line's sending region, or a converter's store
    efficiency: Floats
    prices: Floats  # by step (one row if they are constant) and channel
    first_draw: Integers  # by channel; the first draw is on its own capacity
    draw_stock: Integers
    draw_rate: Floats
    renewed: NDArray[np.bool_]  # by stock
    store_stock: Integers
    retention: Floats
    hop_level: int
    exchange_ratio: float


class State(NamedTuple):
    """What one run reads besides the tables, and all that it writes."""

    sizes: Floats  # by stock
    merit: Floats  # like prices: what plants are sorted by
    order: Integers
    left: Floats  # by stock
    level: Floats  # by store
    residual: Floats  # by region; positive is a deficit
    import_cap: Floats
    worst_shortfall: Floats  # by region, in MW
    # These have a row for each step, or a single one for the year.
    moved: Floats
    unsupplied: Floats
    curtailed: Floats
    leaked: Floats
    levels: Floats


# No GIL, so that threads share a search. No reference counts, since nothing here allocates.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def cached(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can hold the cache, so each process compiles anew.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Only compiled code may call it. Without the wrappers for Python it compiles far sooner."""
    bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**_OPTIONS, **bare)(function))


@cached
def simulate(tables: Tables, state: State) -> float:
    """Dispatch every step, and return what the plants' fuel and emissions cost."""
    bill, regions = 0.0, len(state.residual)
    for step in range(len(tables.durations)):
        row = min(step, len(state.moved) - 1)
        _begin(tables, state, step)
        _exchange(tables, state, row, SURPLUS)
        for region in range(regions):
            _use_stores(tables, state, row, region, SHORT_CHARGE, SHORT_DISCHARGE)
            _use_stores(tables, state, row, region, LONG_CHARGE, LONG_DISCHARGE)
        _exchange(tables, state, row, STORES)
        for region in range(regions):
            bill += _run_plants(tables, state, row, region, min(step, len(tables.prices) - 1))
        _end(state, row, tables.durations[step])
    return bill


@inlined
def _begin(tables: Tables, state: State, step: int) -> None:
    hours = tables.durations[step]
    for stock in range(len(state.left)):
        state.left[stock] = (
            state.sizes[stock] * hours if tables.renewed[stock] else state.left[stock]
        )
    for region in range(len(state.residual)):
        state.residual[region] = tables.demand[step, region] * hours
        state.import_cap[region] = -1.0
    for unit in range(len(tables.renewable_region)):
        output = tables.profiles[step, unit] * state.left[tables.renewable_stock[unit]]
        state.residual[tables.renewable_region[unit]] -= output
    if step < len(state.merit):
        for region in range(len(state.residual)):
            _sort_plants(tables, state, region, step)


@inlined
def _end(state: State, row: int, hours: float) -> None:
    for region in range(len(state.residual)):
        residual = state.residual[region]
        if residual > EPS:
            state.unsupplied[row, region] += residual
            state.worst_shortfall[region] = max(state.worst_shortfall[region], residual / hours)
        elif residual < 0:
            state.curtailed[row, region] -= residual
    for store in range(len(state.level)):
        state.levels[row, store] = state.level[store]


@inlined
def _channels(tables: Tables, region: int, kind: int) -> tuple[int, int]:
    place = region * KINDS + kind
    return tables.first_channel[place], tables.first_channel[place + 1]


@inlined
def _allowed(tables: Tables, state: State, channel: int, amount: float) -> float:
    """As much of an amount as the channel's stocks still allow."""
    for draw in range(tables.first_draw[channel], tables.first_draw[channel + 1]):
        rate, left = tables.draw_rate[draw], state.left[tables.draw_stock[draw]]
        if rate > 0 and amount * rate > left:
            amount = max(left, 0.0) / rate
    return amount


@inlined
def _move(tables: Tables, state: State, row: int, channel: int, amount: float) -> None:
    for draw in range(tables.first_draw[channel], tables.first_draw[channel + 1]):
        state.left[tables.draw_stock[draw]] -= amount * tables.draw_rate[draw]
    state.moved[row, channel] += amount


@inlined
def _use_stores(
    tables: Tables, state: State, row: int, region: int, charging: int, discharging: int
) -> None:
    if state.residual[region] > EPS:
        wanted = state.residual[region]
        state.residual[region] -= _discharge(tables, state, row, region, discharging, wanted)
    elif state.residual[region] < -EPS:
        offered = -state.residual[region]
        state.residual[region] += _charge(tables, state, row, region, charging, offered)


@inlined
def _discharge(
    tables: Tables, state: State, row: int, region: int, kind: int, wanted: float
) -> float:
    """A store loses its share only here, once for each discharge."""
    given = 0.0
    first, last = _channels(tables, region, kind)
    for channel in range(first, last):
        store, efficiency = tables.partner[channel], tables.efficiency[channel]
        kept = state.level[store] * tables.retention[store]
        if kept * efficiency <= EPS:
            continue
        amount = _allowed(tables, state, channel, min(wanted - given, kept * efficiency))
        if amount > EPS:
            state.leaked[row, store] += state.level[store] - kept
            state.level[store] = max(kept - amount / efficiency, 0.0)
            _move(tables, state, row, channel, amount)
            given += amount
    return given


@inlined
def _charge(tables: Tables, state: State, row: int, region: int, kind: int, offer: float) -> float:
    """A store with losses overstates its room, and then refuses a charge that does not fit."""
    taken = 0.0
    first, last = _channels(tables, region, kind)
    for channel in range(first, last):
        store, efficiency = tables.partner[channel], tables.efficiency[channel]
        level, capacity = state.level[store], state.sizes[tables.store_stock[store]]
        room = (capacity - level * tables.retention[store]) / efficiency
        amount = _allowed(tables, state, channel, min(offer - taken, room))
        if amount > EPS and level + amount * efficiency <= capacity + EPS:
            state.level[store] += amount * efficiency
            _move(tables, state, row, channel, amount)
            taken += amount
    return taken


@inlined
def _exchange(tables: Tables, state: State, row: int, source: int) -> None:
    """The import cap is set once a step, and limits each pass but not their sum."""
    for hops in range(tables.hop_level + 1):
        for region in range(len(state.residual)):
            if state.residual[region] > EPS:
                if state.import_cap[region] < 0:
                    state.import_cap[region] = tables.exchange_ratio * state.residual[region]
                need = min(state.import_cap[region], state.residual[region])
                state.residual[region] -= _pull(tables, state, row, region, hops, need, source)


@inlined
def _pull(
    tables: Tables, state: State, row: int, region: int, hops: int, need: float, source: int
) -> float:
    """Import over the region's own lines: a hop level never reaches a neighbour's neighbour.

    The program recurses, leaving out the line that it came by. A line that was asked once has no
    more to give, so that comes to asking one line last.
    """
    first, last = _channels(tables, region, LINE)
    deferred = _deferred_line(tables, state, first, last, hops) if hops else last
    if hops and deferred == last:
        return 0.0
    received = 0.0
    for turn in range(first, last):
        if need - received <= EPS:
            break
        line = turn if turn < deferred else turn + 1 if turn + 1 < last else deferred
        received += _import(tables, state, row, line, need - received, source)
    return received


@inlined
def _deferred_line(tables: Tables, state: State, first: int, last: int, hops: int) -> int:
    """The best line at odd levels and the second best at even ones; `last` if there are not two."""
    best = last
    for line in range(first, last):
        if state.sizes[tables.draw_stock[tables.first_draw[line]]] > EPS:
            if best < last:
                return best if hops % 2 else line
            best = line
    return last


@inlined
def _import(tables: Tables, state: State, row: int, line: int, need: float, source: int) -> float:
    sender, efficiency = tables.partner[line], tables.efficiency[line]
    if source == SURPLUS and state.residual[sender] >= 0:
        return 0.0
    wanted = _allowed(tables, state, line, need) / efficiency
    if source == STORES:
        sent = _discharge(tables, state, row, sender, LONG_DISCHARGE, wanted)
    else:
        sent = min(wanted, -state.residual[sender])
        state.residual[sender] += sent
    if sent > 0:
        _move(tables, state, row, line, sent * efficiency)
    return float(sent * efficiency)


@inlined
def _sort_plants(tables: Tables, state: State, region: int, step: int) -> None:
    """By rising cost, and ties in input order. Insertion is quick, since little changes."""
    first, last = _channels(tables, region, PLANT)
    for end in range(first + 1, last):
        plant, place = state.order[end], end
        while place > first:
            ahead = state.order[place - 1]
            if (state.merit[step, ahead], ahead) < (state.merit[step, plant], plant):
                break
            state.order[place] = ahead
            place -= 1
        state.order[place] = plant


@inlined
def _run_plants(tables: Tables, state: State, row: int, region: int, price_row: int) -> float:
    bill = 0.0
    first, last = _channels(tables, region, PLANT)
    for place in range(first, last):
        if state.residual[region] <= EPS:
            break
        plant = state.order[place]
        if state.left[tables.draw_stock[tables.first_draw[plant]]] > 0:
            output = _allowed(tables, state, plant, state.residual[region])
            _move(tables, state, row, plant, output)
            state.residual[region] -= output
            bill += output * tables.prices[price_row, plant]
    return bill
