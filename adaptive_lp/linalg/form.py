"""A problem and a solution as presolve and the engine see them: bare arrays, always minimising.

Columns and rows are both *entries*. Entry j < n is x_j, and entry n + i is the activity z_i of row
i, so the constraints are Ax − z = 0 and one pair of bounds for each entry. The estimate of entry
n + i is the potential u_i. A positive estimate points at the lower bound, a negative at the upper.
"""

from dataclasses import dataclass

import numpy as np

from adaptive_lp._native import Bytes, Floats, Ints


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
        """As `Solution.follows`: every row follows."""
        follows = np.zeros(self.cols + self.rows, np.uint8)
        follows[self.cols :] = 1
        return follows


@dataclass(slots=True)
class Solution:
    """A point, potentials and a support. Short of the optimum, they need not fit each other."""

    x: Floats
    potentials: Floats
    # One flag an entry, `rows` of them set: the support's columns and the rows *outside* it.
    # Their values follow from the others, which are held at a bound.
    follows: Bytes
