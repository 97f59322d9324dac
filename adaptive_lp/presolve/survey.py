"""One pass over the matrix that tells whether presolve is worth setting up.

In a wide or dense problem few reductions apply and few lead to others, so those in plain sight are
a fair forecast of all there are. Other problems are not surveyed.
"""

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.form import Form
from adaptive_lp.core.form_view import FormView
from adaptive_lp.presolve import duplicates

SMALL = 1000  # nonzeros
DENSE = 0.2
# Columns a row, and the share of the rows or of the nonzeros that must then be seen to go.
WIDE, WIDE_SHARE = 10, 0.2
FAIRLY_WIDE, FAIRLY_WIDE_SHARE = 3, 0.01
SHORT_COLUMN = 3
SAME_KEY = 1e-14  # for the keys of `duplicates`

# What is summed for each row.
LENGTH, POSITIVES, FREE_COLUMNS, LEAST, MOST, WEIGHTED, SIZE, FIELDS = 0, 1, 2, 3, 4, 5, 6, 7


def is_promising(form: Form) -> bool:
    """Returns whether presolve is likely to remove enough to pay for itself."""
    nonzeros = len(form.values)
    if nonzeros <= SMALL:
        return True
    if form.cols >= WIDE * form.rows or nonzeros >= DENSE * form.rows * form.cols:
        return Survey(form).share_in_sight() >= WIDE_SHARE
    if form.cols >= FAIRLY_WIDE * form.rows:
        return Survey(form).share_in_sight() >= FAIRLY_WIDE_SHARE
    return True


class Survey(FormView):
    """Counts the reductions that can be seen in the form as it stands, without making any."""

    def __init__(self, form: Form) -> None:
        FormView.__init__(self, form)
        self.sums = native.zero_floats(self.owner, FIELDS * form.rows)
        self.removable_nonzeros = 0.0

    def share_in_sight(self) -> float:
        """Returns the share of the rows that can go, or of the nonzeros if that is larger."""
        keys = np.empty(self.rows)
        key, staying = native.floats(self.owner, keys), 0
        state = native.release_gil()
        for j in range(self.cols):
            self._add_column(j)
        for i in range(self.rows):
            at = FIELDS * i
            if self._can_go(i):
                self.removable_nonzeros += self.sums[at + LENGTH]
            else:
                key[staying] = abs(self.sums[at + WEIGHTED]) / self.sums[at + SIZE]
                staying += 1
        native.acquire_gil(state)
        keys[:staying].sort()
        distinct = 1.0 if staying else 0.0
        for i in range(1, staying):
            if key[i] - key[i - 1] > SAME_KEY:
                distinct += 1.0
        return max(1.0 - distinct / self.rows, self.removable_nonzeros / self.start[self.cols])

    def _add_column(self, j: int) -> None:
        """Adds column j to its rows' sums, and counts its nonzeros if it can be removed."""
        first, last = self.start[j], self.start[j + 1]
        lower, upper = self.lower[j], self.upper[j]
        is_slack = last - first == 1 and self.cost[j] == 0.0
        if lower == upper or is_slack or self._is_unopposed(j):
            self.removable_nonzeros += last - first
        weight, sums = duplicates.weight(j), self.sums
        for p in range(first, last):
            at, a = FIELDS * self.index[p], self.value[p]
            sums[at + LENGTH] += 1.0
            sums[at + POSITIVES] += a > 0.0
            sums[at + LEAST] += min(a * lower, a * upper)
            sums[at + MOST] += max(a * lower, a * upper)
            sums[at + WEIGHTED] += weight * a
            sums[at + SIZE] += abs(a)
        if last - first <= SHORT_COLUMN and lower == -native.INF and upper == native.INF:
            for p in range(first, last):
                sums[FIELDS * self.index[p] + FREE_COLUMNS] += 1.0

    def _is_unopposed(self, j: int) -> bool:
        """Returns whether no row stops column j from going the way its cost prefers."""
        direction = -1.0 if self.cost[j] >= 0.0 else 1.0
        for p in range(self.start[j], self.start[j + 1]):
            i = self.cols + self.index[p]
            bound = self.upper[i] if direction * self.value[p] > 0.0 else self.lower[i]
            if abs(bound) < native.INF:
                return False
        return True

    def _can_go(self, i: int) -> bool:
        """Returns whether row i is short, redundant, forcing, or an equation defining a column."""
        at, lower, upper = FIELDS * i, self.lower[self.cols + i], self.upper[self.cols + i]
        length, least, most = self.sums[at + LENGTH], self.sums[at + LEAST], self.sums[at + MOST]
        if length <= 1.0 or least >= upper or most <= lower or (least >= lower and most <= upper):
            return True
        positives = self.sums[at + POSITIVES]
        has_odd_sign = positives == 1.0 or positives == length - 1.0
        return lower == upper and (
            length == 2.0 or has_odd_sign or self.sums[at + FREE_COLUMNS] > 0.0
        )
