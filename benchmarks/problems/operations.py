"""Seeded planning problems with equality rows and two-sided limits. Each has an optimum."""

import numpy as np
import scipy.sparse as sparse

from adaptive_lp import Problem


def production(products, weeks, resources=12, may_fall_short=True, seed=0):
    """Make, store and sell each product, within two-sided limits on resources and on changes.

    The columns are each week's output, stock and sales. Unless it `may_fall_short`, the plan must
    sell exactly what is demanded, and so only minimises its cost.
    """
    rng = np.random.default_rng(seed)
    size = products * weeks
    usual = rng.uniform(40, 400, products)
    phase = 2 * np.pi * np.arange(weeks)[:, None] / 52 + rng.uniform(0, 2, products)
    demand = (usual * (1 + 0.35 * np.sin(phase)) * rng.uniform(0.8, 1.2, phase.shape)).round()
    usage = rng.uniform(0.2, 3, (resources, products)).round(2)
    usage *= rng.random(usage.shape) < 0.3
    same, before = sparse.identity(size), sparse.eye(size, k=-products)
    A = sparse.bmat(
        [
            [same, before - same, -same],
            [sparse.kron(sparse.identity(weeks), usage), None, None],
            [(same - before).tocsr()[products:], None, None],
        ]
    )
    opening = np.r_[-4 * usual.round(), np.zeros(size - products)]
    load = np.tile(usage @ usual, weeks)
    capacity = load * rng.uniform(*((0.85, 1.05) if may_fall_short else (1.2, 1.3)), len(load))
    change = np.tile((0.15 * usual).round(), weeks - 1)
    making = rng.uniform(8, 40, products)
    costs = (making * rng.uniform(0.85, 1.15, phase.shape), np.tile(0.02 * making, weeks))
    prices = np.tile(making * rng.uniform(1.2, 1.8, products), weeks) * may_fall_short
    least_sales = demand.ravel() * (0.3 if may_fall_short else 1.0)
    return Problem(
        np.r_[-costs[0].ravel(), -costs[1], prices].round(2),
        *(A, "max", np.r_[opening, 0.6 * load, -change], np.r_[opening, capacity, change]),
        np.r_[np.zeros(2 * size), least_sales],
        np.r_[np.full(size, np.inf), np.tile(12 * usual.round(), weeks), demand.ravel()],
    )


def multicommodity(places, days, commodities, seed=0):
    """Ship each commodity over time to where it is needed, on routes whose capacity they share.

    Goods may wait where they are. What does not arrive is bought at a high price.
    """
    rng = np.random.default_rng(seed)
    points = rng.random((places, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    ends = np.argsort(distance, axis=1)[:, :4].ravel()  # the place itself, and its neighbours
    origins = np.repeat(np.arange(places), 4)
    day = np.repeat(np.arange(days - 1), len(ends)) * places
    tails, heads = day + np.tile(origins, days - 1), day + places + np.tile(ends, days - 1)
    nodes, arcs = places * days, np.arange(len(tails))
    entries = np.repeat([-1.0, 1.0], len(arcs)), (np.r_[tails, heads], np.r_[arcs, arcs])
    flows = sparse.csc_array(entries, (nodes, len(arcs)))
    is_route = np.tile(origins != ends, days - 1)
    shared = sparse.identity(len(arcs), format="csr")[is_route]
    needs = rng.integers(5, 60, (commodities, nodes)) * (rng.random((commodities, nodes)) < 0.03)
    needs[:, : nodes // 3] = 0
    depots = rng.integers(0, places, (commodities, 3))
    supply = np.zeros((commodities, nodes))
    np.put_along_axis(supply, depots, 0.5 * needs.sum(axis=1, keepdims=True), axis=1)
    each = sparse.identity(commodities)
    bought = sparse.identity(needs.size, format="csc")[:, needs.ravel() > 0]
    A = sparse.bmat(
        [[sparse.kron(each, flows), bought], [sparse.hstack([shared] * commodities), None]]
    )
    freight = np.tile(0.1 + 100 * distance[origins, ends], (commodities, days - 1))
    freight *= rng.uniform(0.8, 1.2, (commodities, 1))
    cost = np.r_[freight.ravel().round(2), np.full(bought.shape[1], 1000.0)]
    lower = np.r_[(needs - supply).ravel(), np.full(shared.shape[0], -np.inf)]
    upper = np.r_[needs.ravel(), rng.integers(60, 400, shared.shape[0])]
    return Problem(cost, A, "min", lower, upper)


def grid(places, hours, seed=0):
    """Build wind, gas and the lines of a ring at least cost. A line's flow is a free column.

    The columns are the three kinds of capacity, then each hour's wind, gas and flow at each place.
    """
    rng = np.random.default_rng(seed)
    size = places * hours
    wind = np.clip(0.35 + rng.normal(0, 0.06, (hours, places)).cumsum(axis=0), 0.05, 1).ravel()
    demand = (
        np.tile(1000.0 * np.arange(1, places + 1), hours) * rng.uniform(0.7, 1.3, size)
    ).round(2)
    same, built = sparse.identity(size), sparse.vstack([sparse.identity(places)] * hours)
    ring = sparse.kron(sparse.identity(hours), np.roll(np.eye(places), 1, axis=0)) - same
    A = sparse.bmat(
        [
            [None, None, None, same, same, ring],
            [-sparse.diags(wind) @ built, None, None, same, None, None],
            [None, -built, None, None, same, None],
            [None, None, -built, None, None, same],
            [None, None, -built, None, None, -same],
        ]
    )
    cost = np.r_[
        np.repeat([110e3, 60e3, 25e3], places), np.repeat([0, 95.5 * 8760 / hours, 0], size)
    ]
    lower = np.r_[np.zeros(3 * places + 2 * size), np.full(size, -np.inf)]
    sides = np.r_[demand, np.full(4 * size, -np.inf)], np.r_[demand, np.zeros(4 * size)]
    return Problem(cost, A, "min", *sides, lower)
