"""Nonlinear control: raise a pendulum on a cart, and hold it upright against gusts.

A bounded force pushes the cart. At each tick the controller linearises the motion along its last
plan. The least effort that ends the horizon at rest is then a linear program with 4 rows, whose
matrix and sides are both new. It is solved from the last support, and the first force is applied.

    python examples/pendulum.py [picture.png]
"""

import sys

import numpy as np

from adaptive_lp import Problem, Solver, Status

TICK = 0.04  # seconds
HORIZON = 60  # ticks
TICKS = 500
GUSTY_TICKS = slice(150, 300)
START = np.array([0.0, np.radians(60), 0.0, 0.0])  # position and angle from upright; their rates
CART, BOB, LENGTH, GRAVITY = 1.0, 0.2, 1.0, 9.81  # kg, kg, m, m/s²
STRONGEST = 30.0  # N
PRICE_OF_A_MISS = 100.0  # for each unit by which the horizon ends away from rest


def rates(state, force):
    _, angle, speed, spin = state
    sin, cos = np.sin(angle), np.cos(angle)
    push = (force + BOB * sin * (LENGTH * spin**2 - GRAVITY * cos)) / (CART + BOB * sin**2)
    return np.array([speed, spin, push, (GRAVITY * sin - push * cos) / LENGTH])


def after_a_tick(state, force):
    """One Runge–Kutta step of the true motion. Further axes hold further states."""
    a = rates(state, force)
    b = rates(state + TICK / 2 * a, force)
    c = rates(state + TICK / 2 * b, force)
    d = rates(state + TICK * c, force)
    return state + TICK / 6 * (a + 2 * b + 2 * c + d)


def linearised(states, forces, state):
    """Near a plan, the state after tick k is `paths[k] @ [*new_forces, 1]`, from `state` on."""
    # An imaginary nudge to each of the five inputs gives the derivatives without cancellation.
    nudged = np.c_[states, forces].T[:, None] + 1e-20j * np.identity(5)[:, :, None]
    moved = after_a_tick(nudged[:4], nudged[4])
    ends, slopes = moved.real[:, 0].T, moved.imag.transpose(2, 0, 1) * 1e20
    path, paths = np.c_[np.zeros((4, HORIZON)), state], []
    for k in range(HORIZON):
        path = slopes[k, :, :4] @ path
        path[:, k] = slopes[k, :, 4]
        path[:, -1] += ends[k] - slopes[k] @ np.r_[states[k], forces[k]]
        paths.append(path)
    return np.array(paths)


class Controller:
    """The columns are the forward forces, the backward ones, and the misses to either side."""

    def __init__(self):
        self.states, self.forces = np.linspace(START, 0, HORIZON), np.zeros(HORIZON)
        # Effort costs more the later it comes, or it would be put off at every tick.
        prices = np.r_[np.tile(TICK * np.linspace(1, 3, HORIZON), 2), np.full(8, PRICE_OF_A_MISS)]
        limits = np.repeat([STRONGEST, np.inf], [2 * HORIZON, 8])
        self.solver = Solver(Problem(prices, np.zeros((4, len(prices))), "min", col_upper=limits))
        self.iterations = []

    def force(self, state):
        paths = linearised(self.states, self.forces, state)
        effects, drift = paths[-1, :, :-1], paths[-1, :, -1]
        A = np.hstack([effects, -effects, np.identity(4), -np.identity(4)])
        self.solver.update(A=A, row_lower=-drift, row_upper=-drift)
        result = self.solver.solve()
        if result.status != Status.OPTIMAL:
            raise RuntimeError(f"no plan: {result.status}")
        self.iterations.append(result.iterations)
        forces = result.x[:HORIZON] - result.x[HORIZON : 2 * HORIZON]
        self.states, self.forces = paths @ np.r_[forces, 1], np.r_[forces[1:], 0]
        return forces[0]


def simulate(controller):
    """The true states and the forces under `controller(state)`."""
    gusts = np.zeros(TICKS)  # each adds to the pendulum's spin
    gusts[GUSTY_TICKS] = np.random.default_rng(0).normal(0, 0.06, TICKS)[GUSTY_TICKS]
    states, forces = [START], []
    for gust in gusts:
        forces.append(controller(states[-1]))
        states.append(after_a_tick(states[-1], forces[-1]) + np.array([0, 0, 0, gust]))
    return np.array(states), np.array(forces)


def draw(states, forces, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots(3, sharex=True)
    times = TICK * np.arange(len(states))
    axes[0].plot(times, np.degrees(states[:, 1]))
    axes[1].plot(times, states[:, 0])
    axes[2].stairs(forces, times, color="black")
    for ax, label in zip(axes, ["angle (°)", "cart (m)", "force (N)"], strict=True):
        gusty = ax.axvspan(
            TICK * GUSTY_TICKS.start, TICK * GUSTY_TICKS.stop, color="0.92", zorder=0
        )
        ax.set_ylabel(label)
    axes[0].legend([gusty], ["gusts"], frameon=False)
    axes[2].set_xlabel("time (s)")
    figure.savefig(path, dpi=90)


def main(picture=None):
    controller = Controller()
    states, forces = simulate(controller.force)
    angles = np.degrees(np.abs(states[:, 1]))
    print(f"angle at the start:            {angles[0]:.1f}°")
    print(f"largest angle in the gusts:    {angles[GUSTY_TICKS].max():.1f}°")
    print(f"distance from rest at the end: {np.linalg.norm(states[-1]):.6f}")
    print(f"largest force: {abs(forces).max():.1f} N")
    print(f"iterations a tick: {np.mean(controller.iterations):.1f}")
    if picture:
        draw(states, forces, picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
