"""Real-time control: bring two swaying masses to rest with the least fuel.

The masses hang on springs, and their sway grows if left alone. A thruster on the first one pushes
with a force between -1 and 1. The pushes that reach rest within the horizon are a linear program
with 4 rows and 1,000 columns. At each tick the controller measures the state, which gusts have
disturbed, solves again from the last plan and support, and applies the first push.

    python examples/control.py [picture.png]
"""

import sys

import numpy as np
import scipy.linalg

from adaptive_lp import Problem, Solver, Status

TICK = 0.05  # seconds
HORIZON = 500  # ticks
TICKS = 700
GUSTY_TICKS = 500
START = np.array([2.0, -1.0, 0.0, 0.0])  # two positions, then two velocities

# d(state)/dt = DYNAMICS @ state + THRUSTER * push
DYNAMICS = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [-2, 1, 0.1, 0], [1, -2, 0, 0.1]])
THRUSTER = np.array([0, 0, 1, 0])

# With the push held for a tick: next state = DRIFT @ state + KICK * push
_one_tick = scipy.linalg.expm(TICK * np.block([[DYNAMICS, THRUSTER[:, None]], [np.zeros(5)]]))
DRIFT, KICK = _one_tick[:4, :4], _one_tick[:4, 4]


def steering_problem(state):
    """The least fuel that brings `state` to rest. The columns are forward, then backward pushes."""
    # A push at tick k has the effect of changing today's state by DRIFT⁻⁽ᵏ⁺¹⁾ @ KICK.
    effects = [np.linalg.solve(DRIFT, KICK)]
    while len(effects) < HORIZON:
        effects.append(np.linalg.solve(DRIFT, effects[-1]))
    forward = np.column_stack(effects)
    return Problem(TICK, np.hstack([forward, -forward]), "min", -state, -state, col_upper=1)


def pushes_of(result):
    if result.status != Status.OPTIMAL:
        raise RuntimeError(f"no way to reach rest within the horizon: {result.status}")
    return result.x[:HORIZON] - result.x[HORIZON:]


def simulate(controller):
    """The states and pushes under `controller(tick, state)`."""
    gusts = np.random.default_rng(0).normal(0, 0.02, (TICKS, 4)) * [0, 0, 1, 1]
    gusts[GUSTY_TICKS:] = 0
    states, pushes = [START], []
    for tick in range(TICKS):
        pushes.append(controller(tick, states[-1]))
        states.append(DRIFT @ states[-1] + KICK * pushes[-1] + gusts[tick])
    return np.array(states), np.array(pushes)


def draw(states, blind_states, pushes, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    times = TICK * np.arange(len(states))
    top.plot(times, blind_states[:, 0], ":", color="grey", label="mass 1, without feedback")
    top.plot(times, states[:, :2], label=["mass 1", "mass 2"])
    top.set(ylabel="position", ylim=(-3, 3))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    bottom.stairs(pushes, times, color="black")
    bottom.set(xlabel="time (s)", ylabel="push")
    figure.savefig(path)


def main(picture=None):
    solver = Solver(steering_problem(START))
    first_plan = pushes_of(solver.solve())
    iterations = []

    def feedback(tick, state):
        solver.update(row_lower=-state, row_upper=-state)
        result = solver.solve()
        iterations.append(result.iterations)
        return pushes_of(result)[0]

    def blind(tick, state):
        return first_plan[tick] if tick < HORIZON else 0.0

    states, pushes = simulate(feedback)
    blind_states, _ = simulate(blind)
    print(f"distance from rest at the start:   {np.linalg.norm(START):.4f}")
    print(f"at the end, on the first plan:     {np.linalg.norm(blind_states[-1]):.4f}")
    print(f"at the end, solving at every tick: {np.linalg.norm(states[-1]):.4f}")
    print(f"fuel: {TICK * abs(pushes).sum():.2f}; iterations a tick: {np.mean(iterations):.1f}")
    if picture:
        draw(states, blind_states, pushes, picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
