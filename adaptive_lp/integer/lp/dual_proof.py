"""What any multipliers u prove: share · cᵀx = Δᵀx + uᵀz, with Δ = share · c − Aᵀu.

It is computed afresh from the rows, so it holds however worn the factors that gave u. With a share
of one it bounds the objective, and with zero a positive bound proves infeasibility.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.tolerances import FAR, NEGLIGIBLE
from adaptive_lp.integer.inference.domain import Domain
from adaptive_lp.integer.program import Program


class DualProof:
    """After `conclude`, share · cᵀx ≥ constant + Σ weight · literal ≥ bound, over `count` terms."""

    def __init__(self, program: Program, domain: Domain) -> None:
        form = program.form
        self.owner: list[Any] = []
        self.domain = domain
        self.cols = form.cols
        self.start = native.ints(self.owner, program.rows[0])
        self.index = native.ints(self.owner, program.rows[1])
        self.value = native.floats(self.owner, program.rows[2])
        self.cost = native.floats(self.owner, form.cost)
        self.lower = native.floats(self.owner, form.lower)
        self.upper = native.floats(self.owner, form.upper)
        self.estimate = native.zero_floats(self.owner, self.cols)
        self.literal = native.new_ints(self.owner, self.cols + 1)
        self.weight = native.new_floats(self.owner, self.cols + 1)
        self.count = 0
        self.constant = 0.0
        self.bound = 0.0
        self.leeway = 0.0  # the size of the rows' terms
        self.size = 0.0  # of the terms, which tells the rounding

    def begin(self, share: float) -> None:
        estimate, cost = self.estimate, self.cost
        for j in range(self.cols):
            estimate[j] = share * cost[j]
        self.constant = self.leeway = 0.0

    def add_row(self, i: int, multiplier: float) -> None:
        """A multiplier that points at an infinite side is left out."""
        side = self.lower[self.cols + i] if multiplier > 0.0 else self.upper[self.cols + i]
        if abs(multiplier) <= NEGLIGIBLE or abs(side) == native.INF:
            return
        self.constant += multiplier * side
        self.leeway += abs(multiplier * side)
        index, value, estimate = self.index, self.value, self.estimate
        for p in range(self.start[i], self.start[i + 1]):
            estimate[index[p]] -= multiplier * value[p]
        self.domain.pacer.work += self.start[i + 1] - self.start[i]

    def conclude(self, point: native.Floats, tolerance: float) -> None:
        """An estimate within the tolerance that points at no bound leaves its column at `point`."""
        estimate, bounds, literal, weight = (
            self.estimate,
            self.domain.bound,
            self.literal,
            self.weight,
        )
        total, size, count = 0.0, 0.0, 0
        for j in range(self.cols):
            amount = abs(estimate[j])
            k = 2 * j + native.one_if(estimate[j] < 0.0)
            if amount <= tolerance and bounds[k] <= -FAR:
                self.constant += estimate[j] * point[j]
            else:
                literal[count], weight[count] = k, amount
                count += native.one_if(amount > 0.0)
                total += amount * bounds[k]
                size += abs(amount * bounds[k])
        self.count, self.size = count, self.leeway + size
        self.bound = self.constant + total - 0.1 * NEGLIGIBLE * self.size
        self.domain.pacer.work += 3.0 * self.cols
