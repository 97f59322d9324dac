"""Solves the Newton equations  D Δv − ĀᵀΔu = h,  Ā Δv = r,  where Ā = [A −I] and D is diagonal.

With Δv = D⁻¹(h + ĀᵀΔu) put in for all but the kept columns, they are the normal equations with a
border. A row's activity only adds to their diagonal, so a two-sided row stays one row.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.interior.layout import Layout
from adaptive_lp.linalg.cholesky import Cholesky
from adaptive_lp.linalg.scaled_form import ScaledForm
from adaptive_lp.monitor import Monitor

# Added to the diagonal, and as a share of it, so that dependent rows leave the matrix definite.
ROW_SHIFT = 1e-12
ROW_SHARE = 1e-14
MOST_REFINEMENTS = 4


class NewtonSystem:
    """The linear system of a step. The caller sets `diagonal` to D, infinite where fixed."""

    def __init__(self, scaled: ScaledForm) -> None:
        self.owner: list[Any] = []
        self.scaled = scaled
        self.rows, self.cols = self.scaled.rows, self.scaled.cols
        self.entries = self.scaled.entries
        self.diagonal = native.floats(self.owner, np.empty(self.entries))

    def factorise(self, monitor: Monitor) -> None:
        raise NotImplementedError

    def solve(
        self,
        force: native.Floats,
        residual: native.Floats,
        move: native.Floats,
        turn: native.Floats,
    ) -> None:
        """Sets `move` to Δv and `turn` to Δu, for h in `force` and r in `residual`."""

    def find_error(
        self,
        force: native.Floats,
        residual: native.Floats,
        move: native.Floats,
        turn: native.Floats,
    ) -> float:
        """Keeps the equations' residual for `correct`, and returns its size."""
        return native.INF

    def correct(self, move: native.Floats, turn: native.Floats) -> None:
        """Adds the solution for the residual that `find_error` kept."""

    def refine(
        self,
        force: native.Floats,
        residual: native.Floats,
        move: native.Floats,
        turn: native.Floats,
        allowed: float,
    ) -> None:
        """Refines the result of `solve` until the error in Ā Δv = r is allowed or stops falling."""
        error = self.find_error(force, residual, move, turn)
        for _ in range(MOST_REFINEMENTS):
            if error <= allowed:
                break
            self.correct(move, turn)
            before, error = error, self.find_error(force, residual, move, turn)
            if error > 0.5 * before:
                break


class Newton(NewtonSystem):
    """The system of an LP, solved through its normal equations."""

    def __init__(self, layout: Layout, scaled: ScaledForm) -> None:
        assert layout.pattern is not None
        NewtonSystem.__init__(self, scaled)
        self.size = layout.size
        cliques = layout.cliques(scaled.values[: len(layout.form.values)])
        self.factors = Cholesky(layout.pattern, cliques, layout.is_negative)
        self.kept = native.ints(self.owner, layout.kept)
        self.inverse = native.floats(self.owner, np.empty(self.entries))  # D⁻¹; zero if kept
        self.normal_diagonals, self.weights = np.empty(self.size), np.ones(len(cliques[0]) - 1)
        self.normal_diagonal = native.floats(self.owner, self.normal_diagonals)
        self.weight = native.floats(self.owner, self.weights)
        self.side = native.floats(self.owner, np.empty(self.size))

    def factorise(self, monitor: Monitor) -> None:
        start, index, value = self.scaled.start, self.scaled.index, self.scaled.value
        inverse, normal_diagonal = self.inverse, self.normal_diagonal
        thread = native.release_gil()
        for j in range(self.entries):
            inverse[j] = 1.0 / self.diagonal[j]
        for k in range(self.rows, self.size):
            j = self.kept[k - self.rows]
            normal_diagonal[k], inverse[j] = -min(self.diagonal[j], 1e100), 0.0
        for i in range(self.rows):
            normal_diagonal[i] = inverse[self.cols + i] + ROW_SHIFT
        for j in range(self.cols):
            self.weight[j] = inverse[j]
            for p in range(start[j], start[j + 1]):
                normal_diagonal[index[p]] += inverse[j] * value[p] * value[p]
        for i in range(self.rows):
            normal_diagonal[i] *= 1.0 + ROW_SHARE
        native.acquire_gil(thread)
        while not self.factors.factorise(self.normal_diagonals, self.weights, WORK_SHARE):
            monitor.check_clock()

    def solve(
        self,
        force: native.Floats,
        residual: native.Floats,
        move: native.Floats,
        turn: native.Floats,
    ) -> None:
        for j in range(self.entries):
            move[j] = self.inverse[j] * force[j]
        for i in range(self.rows):
            turn[i] = 0.0
        self.find_error(force, residual, move, turn)
        self.correct(move, turn)

    def find_error(
        self,
        force: native.Floats,
        residual: native.Floats,
        move: native.Floats,
        turn: native.Floats,
    ) -> float:
        """Puts the equations' residual in `side`, and returns its largest size in any row."""
        start, index, value, side = (
            self.scaled.start,
            self.scaled.index,
            self.scaled.value,
            self.side,
        )
        for i in range(self.rows):
            side[i] = residual[i] + move[self.cols + i]
        for j in range(self.cols):
            amount = move[j]
            for p in range(start[j], start[j + 1]):
                side[index[p]] -= amount * value[p]
        for k in range(self.rows, self.size):
            j = self.kept[k - self.rows]
            side[k] = -self.normal_diagonal[k] * move[j] - force[j] - priced(self.scaled, j, turn)
        error = 0.0
        for i in range(self.rows):
            error = max(error, abs(side[i]))
        return error

    def correct(self, move: native.Floats, turn: native.Floats) -> None:
        side, inverse = self.side, self.inverse
        self.factors.solve(side)
        for j in range(self.cols):
            move[j] += inverse[j] * priced(self.scaled, j, side)
        for i in range(self.rows):
            turn[i] += side[i]
            move[self.cols + i] -= inverse[self.cols + i] * side[i]
        for k in range(self.rows, self.size):
            move[self.kept[k - self.rows]] += side[k]


def priced(scaled: ScaledForm, j: int, potential: native.Floats) -> float:
    """Returns entry j's column of Ā times the potentials."""
    index, value = scaled.index, scaled.value
    total = 0.0
    for p in range(scaled.start[j], scaled.start[j + 1]):
        total += value[p] * potential[index[p]]
    return total
