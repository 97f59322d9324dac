"""Temporary changes to the working costs and bounds. `State.restore_*` removes them."""

from adaptive_lp import _native as native
from adaptive_lp.engine.state import State

FREE_BOX = 1000.0


def perturb_costs(state: State, size: float) -> None:
    """Breaks ties between breakpoints, and leaves every estimate with its right sign."""
    for j in range(state.entries):
        freedom = state.freedom[j]
        if freedom != 1 and freedom != 2:
            continue
        sign = 1.0 if freedom == 1 else -1.0
        amount = size * (1.0 + abs(state.cost[j])) * (1.0 + state.random())
        # Where the estimate has room, the cost moves away from an infinite bound's side. The
        # potentials then still prove a bound for the true cost, even if the entry comes to follow.
        if (
            sign * state.estimate[j] > 2.0 * amount
            and state.upper[j] - state.lower[j] == native.INF
        ):
            amount = -amount
        state.shift_estimate(j, state.estimate[j] + sign * amount)


def perturb_bounds(state: State, size: float) -> None:
    """Widens the bounds of the followers, so that a plan at a degenerate vertex can move."""
    for slot in range(state.factors.slots):
        j = state.factors.column_at[slot]
        if j >= 0 and state.lower[j] < state.upper[j]:
            amount = size * (1.0 + abs(state.value_at[slot])) * (1.0 + state.random())
            widen(state, slot, state.lower[j] - amount, state.upper[j] + amount)


def widen(state: State, slot: int, lower: float, upper: float) -> None:
    j = state.factors.column_at[slot]
    state.lower[j] = min(state.lower[j], lower)
    state.upper[j] = max(state.upper[j], upper)
    state.lower_at[slot] = state.lower[j]
    state.upper_at[slot] = state.upper[j]
    state.bounds_differ = True


def box_directions(state: State) -> None:
    """Replaces the bounds by a small box of the directions in which they are infinite.

    The optimum is then minus the sum of the estimates that point at infinite bounds, so solving
    finds a support with a finite bound, if there is one.
    """
    for j in range(state.entries):
        falls = native.one_if(state.lower[j] == -native.INF)
        rises = native.one_if(state.upper[j] == native.INF)
        size = FREE_BOX if falls and rises else 1.0
        state.lower[j] = -size * falls
        state.upper[j] = size * rises
        state.value[j] = 0.0
    state.bounds_differ = True
    state.follow_bounds()
