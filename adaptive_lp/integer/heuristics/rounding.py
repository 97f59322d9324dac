"""Rounds the solution of a node, where that is easy. It is cheap enough for every node."""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.tolerances import INTEGRALITY
from adaptive_lp.integer import whole
from adaptive_lp.integer.containers.sorting import Ranking
from adaptive_lp.integer.containers.sums import SparseSum
from adaptive_lp.integer.link import IncumbentLink
from adaptive_lp.integer.lp.relaxation import Relaxation


class Rounding:
    def __init__(self, lp: Relaxation, link: IncumbentLink) -> None:
        self.owner: list[Any] = []
        self.lp = lp
        self.link = link
        self.shift = SparseSum(self.lp.rows)
        self.rounded = native.new_floats(self.owner, self.lp.cols)

    def round_within_slack(self, fractional: Ranking) -> None:
        """Rounds each column in a direction for which its rows have room, the cheaper first."""
        x, objective = self.lp.x, self.lp.bound
        self.shift.clear()
        for n in range(fractional.size):
            j = fractional.item(n)
            cost = self.lp.proof.cost[j]
            move = native.floor(x[j]) + native.one_if(cost < 0.0) - x[j]
            if not self.has_room(j, move):
                move -= native.copysign(1.0, move)
                if not self.has_room(j, move):
                    return
            self.rounded[n], objective = whole.nearest(x[j] + move), objective + cost * move
            first, last = self.lp.support.scaled.start[j], self.lp.support.scaled.start[j + 1]
            index, value = self.lp.support.scaled.index, self.lp.support.scaled.value
            self.shift.add_line(index, value, first, last, move)
        if objective <= self.link.cutoff():
            for j in range(self.lp.cols):
                self.link.point[j] = x[j]
            for n in range(fractional.size):
                self.link.point[fractional.item(n)] = self.rounded[n]
            self.link.deliver()

    def has_room(self, j: int, move: float) -> bool:
        start, index = self.lp.support.scaled.start, self.lp.support.scaled.index
        for p in range(start[j], start[j + 1]):
            if 2 * index[p] >= self.lp.domain.rows.objective:
                break  # cuts come last, and hold for every plan
            e = self.lp.cols + index[p]
            after = (
                self.lp.x[e] + self.shift.value[index[p]] + move * self.lp.support.scaled.value[p]
            )
            if (
                max(self.lp.support.lower[e] - after, after - self.lp.support.upper[e])
                > 0.1 * INTEGRALITY
            ):
                return False
        return True
