"""A problem and a solution as presolve and the engine see them: bare arrays, always minimising.

Columns and rows are both *entries*. Entry j < n is x_j, and entry n + i is the activity z_i of row
i, so the constraints are Ax − z = 0 and one pair of bounds for each entry. The estimate of entry
n + i is the potential u_i. A positive estimate points at the lower bound, a negative at the upper.
"""

from dataclasses import dataclass

import numpy as np

from adaptive_lp.core import scans
from adaptive_lp.core.native import Bytes, Floats, Ints
from adaptive_lp.core.tolerances import FAR


@dataclass(slots=True)
class Form:
    """Minimise `costᵀx + offset`. The matrix is in compressed columns, with no zero values."""

    rows: int
    cols: int
    starts: Ints
    indices: Ints
    values: Floats
    cost: Floats  # for the columns
    lower: Floats  # for the columns, then the rows
    upper: Floats
    offset: float = 0.0

    def empty_support(self) -> Bytes:
        """Returns the basis flags of the empty support, in which every row is basic."""
        basis = np.zeros(self.cols + self.rows, np.uint8)
        basis[self.cols :] = 1
        return basis

    def default_start(self) -> Floats:
        """Returns each column's midpoint, or its value nearest zero if its range is huge."""
        return scans.centres(self.lower, self.upper, self.cols, FAR)

    def has_pattern_of(self, other: "Form") -> bool:
        has_same_lengths = scans.is_same_ints(self.starts, other.starts)
        return has_same_lengths and scans.is_same_ints(self.indices, other.indices)

    def has_values_of(self, other: "Form") -> bool:
        return scans.is_same_floats(self.values, other.values)

    def size_in_words(self) -> str:
        return f"{self.rows} rows, {self.cols} columns, {len(self.values)} nonzeros"


@dataclass(slots=True)
class Solution:
    """A point, potentials and a support. They need to fit each other only at the optimum."""

    x: Floats
    potentials: Floats
    # One flag an entry, `rows` of them set: the support's columns and the rows *outside* it.
    # These are the *basic* entries. Their values follow from the others, which are held at a bound.
    basis: Bytes
