"""The record of the reductions made, and the point that is carried back through it.

Every step removes at least one entry. The line, bounds and cost of a removed entry never change
again, so a step itself is only a few numbers.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.linalg import exact
from adaptive_lp.presolve.lines import SparseLines

# The kinds of step.
REDUNDANT_ROW = 0
SINGLETON_ROW = 1
FORCING_ROW = 2
DUPLICATE_ROW = 3
FIXED_COLUMN = 4
LOOSE_COLUMN = 5
SLACK_COLUMN = 6
DUPLICATE_COLUMN = 7
SUBSTITUTION = 8
DOUBLETON = 9
KINDS = 10


class Journal:
    """The steps in order. What `partner`, `factor` and the rest mean depends on a step's kind."""

    def __init__(self, size: int) -> None:
        self.owner: list[Any] = []
        self.steps = 0
        self.kinds = native.octet_array(size)
        self.kind = native.octets(self.owner, self.kinds)
        self.entry = native.new_ints(self.owner, size)
        self.partner = native.new_ints(self.owner, size)
        self.factor = native.new_floats(self.owner, size)
        self.partner_lower = native.new_floats(self.owner, size)
        self.partner_upper = native.new_floats(self.owner, size)
        self.inherited = native.new_octets(self.owner, size)

    def record(self, kind: int, entry: int, partner: int, factor: float) -> int:
        """Appends a step, and returns its number."""
        step = self.steps
        self.kind[step], self.entry[step] = kind, entry
        self.partner[step], self.factor[step] = partner, factor
        self.steps = step + 1
        return step

    def seal(
        self, lines: SparseLines, lower: native.Floats, upper: native.Floats, cost: native.Floats
    ) -> None:
        """Copies what was removed, so that the working problem can be freed before the solve."""
        self.cols = lines.cols
        slots = 0
        for e in range(lines.size):
            if lines.removed[e]:
                slots += lines.end[e] - lines.start[e]
        self.start = native.new_ints(self.owner, lines.size + 1)
        self.other = native.new_ints(self.owner, slots)
        self.value = native.new_floats(self.owner, slots)
        self.lower = native.new_floats(self.owner, lines.size)
        self.upper = native.new_floats(self.owner, lines.size)
        self.cost = native.new_floats(self.owner, lines.cols)
        state = native.release_gil()
        q = 0
        for e in range(lines.size):
            self.start[e] = q
            if lines.removed[e]:
                self.lower[e], self.upper[e] = lower[e], upper[e]
                if e < lines.cols:
                    self.cost[e] = cost[e]
                for p in range(lines.start[e], lines.end[e]):
                    self.other[q], self.value[q] = lines.other[p], lines.value[p]
                    q += 1
        self.start[lines.size] = q
        native.acquire_gil(state)

    def dot(self, e: int, vector: native.Floats) -> float:
        """Returns the product of the removed line e with a vector over all entries."""
        total, lost = 0.0, 0.0
        for p in range(self.start[e], self.start[e + 1]):
            term = self.value[p] * vector[self.other[p]]
            lost += exact.sum_error(total, term)  # or a yearly total would miss its own row
            total += term
        return total + lost if abs(total) < native.INF else total

    def add(self, e: int, multiple: float, vector: native.Floats) -> None:
        """Adds a multiple of the removed line e to a vector over all entries."""
        if multiple != 0.0:
            for p in range(self.start[e], self.start[e + 1]):
                vector[self.other[p]] += multiple * self.value[p]


class Point:
    """Each entry's value, estimate and flag, in the problem as it stood after some step."""

    def __init__(self, values: Any, estimates: Any, basis: Any) -> None:
        self.owner: list[Any] = []
        self.value = native.floats(self.owner, values)
        self.estimate = native.floats(self.owner, estimates)
        self.basis = native.octets(self.owner, basis)
