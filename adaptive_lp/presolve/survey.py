"""One pass over the matrix that tells whether presolve is worth setting up.

In a wide or dense problem few reductions apply and few lead to others, so those in plain sight are
a fair forecast of all there are. Other problems are not surveyed.
"""

from typing import Any

import numpy as np

from adaptive_lp import _native as native
from adaptive_lp.linalg.form import Form
from adaptive_lp.presolve import duplicates

SMALL = 1000  # nonzeros
WIDE = 10  # columns a row
DENSE = 0.2
# The share of the rows, or of the nonzeros, that must be seen to go.
ROW_SHARE = 0.2
NONZERO_SHARE = 0.15

# What is summed for each row.
LENGTH, LEAST, MOST, WEIGHTED, SIZE, FREE_SLACKS, FIELDS = 0, 1, 2, 3, 4, 5, 6


def is_promising(form: Form) -> bool:
    nonzeros = int(form.starts[form.cols])
    is_wide, is_dense = form.cols >= WIDE * form.rows, nonzeros >= DENSE * form.rows * form.cols
    return nonzeros <= SMALL or not (is_wide or is_dense) or Survey(form).is_promising()


class Survey:
    def __init__(self, form: Form) -> None:
        self.owner: list[Any] = []
        self.rows, self.cols = form.rows, form.cols
        self.starts = native.ints(self.owner, form.starts)
        self.indices = native.ints(self.owner, form.indices)
        self.values = native.floats(self.owner, form.values)
        self.cost = native.floats(self.owner, form.cost)
        self.lower = native.floats(self.owner, form.lower)
        self.upper = native.floats(self.owner, form.upper)
        self.sums = native.floats(self.owner, np.zeros(FIELDS * form.rows))
        self.removable_rows = 0
        self.removable_nonzeros = 0.0

    def is_promising(self) -> bool:
        state = native.release_gil()
        for j in range(self.cols):
            self._add_column(j)
        native.acquire_gil(state)
        keys: set[int] = set()
        for i in range(self.rows):
            at = FIELDS * i
            length, known = self.sums[at + LENGTH], len(keys)
            if not self._can_go(i):
                key = abs(self.sums[at + WEIGHTED]) / self.sums[at + SIZE]
                keys.add(int(1e12 * key) if key < 2.0 else -1 - i)
            if len(keys) == known:
                self.removable_rows += 1
                self.removable_nonzeros += length
        return bool(
            self.removable_rows >= ROW_SHARE * self.rows
            or self.removable_nonzeros >= NONZERO_SHARE * self.starts[self.cols]
        )

    def _add_column(self, j: int) -> None:
        first, last = self.starts[j], self.starts[j + 1]
        lower, upper = self.lower[j], self.upper[j]
        if lower == upper or self._is_unopposed(j):
            self.removable_nonzeros += last - first
        weight = duplicates.weight(j)
        for p in range(first, last):
            at, a = FIELDS * self.indices[p], self.values[p]
            self.sums[at + LENGTH] += 1.0
            self.sums[at + LEAST] += min(a * lower, a * upper)
            self.sums[at + MOST] += max(a * lower, a * upper)
            self.sums[at + WEIGHTED] += weight * a
            self.sums[at + SIZE] += abs(a)
        if last - first == 1 and lower == -native.INF and upper == native.INF:
            self.sums[FIELDS * self.indices[first] + FREE_SLACKS] += 1.0

    def _is_unopposed(self, j: int) -> bool:
        """Whether no row stops column j from going the way its cost prefers."""
        direction = -1.0 if self.cost[j] >= 0.0 else 1.0
        for p in range(self.starts[j], self.starts[j + 1]):
            i = self.cols + self.indices[p]
            bound = self.upper[i] if direction * self.values[p] > 0.0 else self.lower[i]
            if abs(bound) < native.INF:
                return False
        return True

    def _can_go(self, i: int) -> bool:
        """Whether row i is short, redundant or forcing, or has a free slack."""
        at, lower, upper = FIELDS * i, self.lower[self.cols + i], self.upper[self.cols + i]
        least, most = self.sums[at + LEAST], self.sums[at + MOST]
        if (lower == upper and self.sums[at + LENGTH] == 2.0) or self.sums[at + FREE_SLACKS] > 0.0:
            return True
        if self.sums[at + LENGTH] <= 1.0 or least >= upper or most <= lower:
            return True
        return least >= lower and most <= upper
