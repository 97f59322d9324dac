"""Everyday problems, each built from a seed, with clean data. The tests add the rounding."""

import numpy as np

from adaptive_lp import Problem

INF = np.inf


def blend(rng):
    """Ingredients by the tonne, where some grades are exactly on their limits."""
    count, qualities = rng.integers(3, 12), rng.integers(1, 6)
    grades = rng.integers(1, 95, (qualities, count)).astype(float)
    limits = grades[:, 0] + rng.integers(0, 2, qualities) * rng.integers(0, 9, qualities)
    A = np.vstack([np.ones(count), (grades - limits[:, None]) / 100])
    order = float(rng.integers(10, 500))
    sides = np.r_[order, np.full(qualities, -INF)], np.r_[INF, np.zeros(qualities)]
    stock = np.r_[INF, np.where(rng.random(count - 1) < 0.5, INF, rng.integers(5, 300, count - 1))]
    return Problem(rng.integers(1, 60, count), A, "min", *sides, 0, stock)


def network(rng):
    """Flows on a ring with chords, whose supplies and demands balance."""
    nodes = rng.integers(4, 16)
    tails = np.r_[np.arange(nodes), rng.integers(0, nodes, 2 * nodes)]
    heads = (tails + np.r_[np.ones(nodes, int), rng.integers(1, nodes, 2 * nodes)]) % nodes
    A = np.eye(nodes)[:, tails] - np.eye(nodes)[:, heads]
    supply = rng.integers(-90, 90, nodes) * (rng.random(nodes) < 0.6) / 10
    supply[0] -= supply.sum()
    room = np.r_[np.full(nodes, INF), rng.integers(1, 60, 2 * nodes) / 10]
    return Problem(rng.integers(1, 30, 3 * nodes), A, "min", supply, supply, 0, room)


def truss(rng):
    """The lightest bars on a grid that carry a load. A bar is two columns: pulled and pushed."""
    width, height = rng.integers(2, 5), rng.integers(2, 4)
    joints = np.array([(x, y) for x in range(width) for y in range(height)])
    bars = [
        (a, b)
        for a in range(len(joints))
        for b in range(max(a + 1, height), len(joints))
        if abs(joints[a] - joints[b]).max() == 1
    ]
    A, lengths = np.zeros((len(joints), 2, len(bars))), np.zeros(len(bars))
    for k, (a, b) in enumerate(bars):
        lengths[k] = np.hypot(*(joints[b] - joints[a]))
        A[a, :, k] = (joints[b] - joints[a]) / lengths[k]
        A[b, :, k] = -A[a, :, k]
    A = A[height:].reshape(-1, len(bars))  # the first column of joints is the wall
    load = rng.integers(-20, 20, len(A)) * (rng.random(len(A)) < 0.3)
    strength = rng.choice([INF, 1000])
    return Problem(np.r_[lengths, lengths], np.c_[A, -A], "min", load, load, 0, strength)


def dispatch(rng):
    """Plants and a lossy store over some hours. Columns: outputs, charge, discharge, level."""
    hours, plants = rng.integers(2, 10), rng.integers(2, 5)
    eye, kept = np.eye(hours), rng.choice([0.7, 0.85, 0.9, 0.95])
    balance = np.c_[np.tile(eye, plants), -eye, eye, 0 * eye]
    change = eye - np.eye(hours, k=-1)
    store = np.c_[np.zeros((hours, hours * plants)), -kept * eye, eye / kept, change]
    sizes = np.r_[rng.integers(10, 60, plants - 1), rng.choice([300, INF]), 2, 7, 15]
    costs = np.r_[np.sort(rng.integers(5, 90, plants)), 0, 0, 0]
    sides = np.r_[rng.integers(0, 1200, hours) / 10, np.zeros(hours)]
    A = np.vstack([balance, store])
    return Problem(np.repeat(costs, hours), A, "min", sides, sides, 0, np.repeat(sizes, hours))


def minimax(basis, values):
    """The combination of the basis's columns whose largest error is least."""
    (points, terms), one = basis.shape, np.ones((len(basis), 1))
    sides = np.r_[np.full(points, -INF), values], np.r_[values, np.full(points, INF)]
    A = np.block([[basis, -one], [basis, one]])
    return Problem(np.r_[np.zeros(terms), 1], A, "min", *sides, -INF, INF)


def fit(rng):
    t = np.linspace(-1, 1, 2 * rng.integers(4, 20) + 1)
    values = abs(t - rng.uniform(-0.5, 0.5)) + rng.normal(0, 0.05, len(t))
    return minimax(np.vander(t, rng.integers(2, 6)), values)


FAMILIES = [blend, network, truss, dispatch, fit]


def cases(family, count):
    """Each problem, with the generator that made it."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        yield family(rng), rng
