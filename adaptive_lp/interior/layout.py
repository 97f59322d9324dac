"""The pattern of the Newton equations, and what it predicts that a step will cost.

Eliminating a column joins all its rows in a clique of the normal equations. A column that is too
long for that stays a node of its own, with a negative pivot, and is linked to each of its rows.
"""

import math

import numpy as np

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.linalg.cliques import graph_of
from adaptive_lp.linalg.kernels import Compressed
from adaptive_lp.linalg.minimum_degree import MinimumDegree
from adaptive_lp.linalg.supernodes import Supernodes
from adaptive_lp.monitor import Monitor

SHORT = 40  # no column this short is kept as a node
# Larger graphs and factors would take gigabytes, and the adaptive method needs no such room.
MOST_PAIRS = 2e8
MOST_CELLS = 4e8
ORDERING_SHARE = 0.05 * WORK_SHARE
ORDERING_WORK = 2.0  # a unit of the ordering's count, in the engine's
PRODUCT_WORK = 0.035  # a multiplication in the BLAS, in the engine's own count


class Layout:
    """The graph of the Newton equations, whose nodes are the rows and then the `kept` columns

    Work is in the engine's own count. Its coefficients were fitted to the times of public problems.
    """

    def __init__(self, form: Form) -> None:
        self.form = form
        self.lengths = np.diff(form.starts)
        self.is_kept = self.lengths > _longest_eliminated(self.lengths, form.rows)
        self.kept = np.flatnonzero(self.is_kept).astype(np.int32)
        self.size = form.rows + len(self.kept)
        self.is_negative = (np.arange(self.size) >= form.rows).astype(np.uint8)
        self.pairs = float(np.square(self.lengths[~self.is_kept], dtype=float).sum())
        self.is_too_large = min(self.pairs, float(self.size) ** 2) > MOST_PAIRS
        self.graph: tuple[Ints, ...] = ()
        self.ordering: MinimumDegree | None = None
        self.pattern: Supernodes | None = None

    def step_work(self) -> float:
        """Predicts the work of one step. Until the `pattern` is known, this is a lower bound."""
        work = least_step_work(self.form) + 0.6 * self.pairs
        if self.pattern is not None:
            work += 9.0 * self.pattern.cells + 1.2 * self.pattern.scattered
            return work + PRODUCT_WORK * self.pattern.products
        return work + (0.0 if self.ordering is None else PRODUCT_WORK * self.ordering.products)

    def solve_work(self) -> float:
        """Predicts the work of one solve with a step's factors."""
        assert self.pattern is not None
        return 0.15 * least_step_work(self.form) + 1.0 * self.pattern.cells

    def correctors(self) -> int:
        """Returns how many of Gondzio's correctors to use: more where factorising dominates."""
        assert self.pattern is not None
        return 3 if self.pattern.products > 200.0 * self.pattern.cells else 2

    def analyse(self, monitor: Monitor, most_step_work: float = math.inf) -> None:
        """Looks for the `pattern`, but pauses if a step is seen to take more than that work."""
        if self.is_too_large or self.pattern is not None:
            return
        try:
            self._order(monitor, most_step_work)
        except MemoryError:
            self.is_too_large = True
        if self.is_too_large or self.pattern is not None:
            self.ordering, self.graph = None, ()

    def _order(self, monitor: Monitor, most_step_work: float) -> None:
        if self.ordering is None:
            self.graph = graph_of(self.cliques(self.form.values), self.size)
            self.ordering = MinimumDegree(*self.graph)
        while not self.ordering.run(ORDERING_SHARE):
            monitor.work += ORDERING_WORK * ORDERING_SHARE
            monitor.check_clock()
            self.is_too_large = self.ordering.cells > MOST_CELLS
            if self.is_too_large or self.step_work() > most_step_work:
                return
        starts, neighbours = self.graph
        pattern = Supernodes(starts, neighbours, self.ordering.order, self.is_negative)
        self.is_too_large = pattern.cells > MOST_CELLS
        self.pattern = None if self.is_too_large else pattern

    def cliques(self, values: Floats) -> Compressed:
        """Returns a clique for each column, empty if it is kept, then the kept entries' links."""
        form, lengths, indices = self.form, self.lengths, self.form.indices
        if len(self.kept) == 0:
            return form.starts, indices, values
        is_link = np.repeat(self.is_kept, lengths)
        nodes = np.repeat(np.arange(form.rows, self.size, dtype=np.int32), lengths[self.kept])
        sizes = np.concatenate(([0], lengths * ~self.is_kept, np.full(len(nodes), 2)))
        link_values = np.column_stack((values[is_link], np.ones(len(nodes))))
        return (
            np.cumsum(sizes).astype(np.int32),
            np.concatenate((indices[~is_link], np.column_stack((indices[is_link], nodes)).ravel())),
            np.concatenate((values[~is_link], link_values.ravel())),
        )


def least_step_work(form: Form) -> float:
    """Returns the work of one step's passes over the matrix and the entries."""
    return 60.0 * (form.rows + form.cols) + 4.0 * len(form.values)


def _longest_eliminated(lengths: np.ndarray, rows: int) -> float:
    """Returns the length above which columns are kept as nodes.

    Keeping the k longest adds up to k rows to the factors, and spares their cliques.
    """
    long = np.sort(lengths[lengths > SHORT])[::-1].astype(float)
    spared = np.minimum(np.cumsum(np.square(long[::-1]))[::-1], float(rows) ** 2)
    cells = 0.5 * np.append(spared, 0.0) + np.arange(len(long) + 1) * math.sqrt(rows) * 10.0
    count = int(cells.argmin())
    return SHORT if count == len(long) else float(long[count])
