"""From a combination of rows to cuts.

Each row says that its sum minus its activity is zero. In a combination, every entry is replaced by
its distance from its nearest bound, which may move with a whole column. That gives a `Knapsack`.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.tolerances import FAR, INTEGRALITY
from adaptive_lp.integer import whole
from adaptive_lp.integer.containers.sums import SparseSum
from adaptive_lp.integer.cuts.knapsack import Knapsack
from adaptive_lp.integer.cuts.pool import Pool
from adaptive_lp.integer.inference.cliques import Cliques
from adaptive_lp.integer.lp.relaxation import Relaxation

SPECK = 1e-11  # what is left in a combination of an entry that should have cancelled


class Derivation:
    """For one solution of the relaxation. Literals number its entries, rows included.

    Attributes:
        step: for an entry that takes only multiples of a number, that number; otherwise zero.
        least: each literal's own bound.
        base, slope, mover: its nearest bound is base + slope · mover, if there is a mover.
        room: its distance from that one.
    """

    def __init__(self, lp: Relaxation, pool: Pool, cliques: Cliques) -> None:
        self.owner: list[Any] = []
        self.lp = lp
        self.pool = pool
        self.cliques = cliques
        self.probing = self.cliques.probing
        self.domain = self.lp.domain
        self.pacer = self.lp.pacer
        self.cols = self.lp.cols
        entries = self.lp.entries
        self.combination = SparseSum(entries)
        self.whole_part = SparseSum(entries)
        self.knapsack = Knapsack(entries + 1, self.pacer)
        self.literal_of = native.new_ints(self.owner, entries + 1)
        self.step = native.zero_floats(self.owner, entries)
        self.least = native.new_floats(self.owner, 2 * entries)
        self.room = native.new_floats(self.owner, 2 * entries)
        self.base = native.new_floats(self.owner, 2 * entries)
        self.slope = native.new_floats(self.owner, 2 * entries)
        self.mover = native.ints(self.owner, np.full(2 * entries, -1, np.int32))
        self.find_bounds()
        self.find_moving_bounds()

    def find_bounds(self) -> None:
        start, index, value = self.lp.proof.start, self.lp.proof.index, self.lp.proof.value
        for e in range(self.lp.entries):
            i, low, high = e - self.cols, self.lp.support.lower[e], self.lp.support.upper[e]
            if i < 0:
                step = 1.0 * self.domain.is_whole[e]
                low, high = self.domain.root_bound[2 * e], -self.domain.root_bound[2 * e + 1]
            else:
                step = whole.step_of_line(
                    index, value, start[i], start[i + 1], self.domain.is_whole
                )
                if step > 1e-4:
                    low, high = step * whole.up(low / step), step * whole.down(high / step)
                else:
                    step = 0.0
            self.step[e] = step
            self.least[2 * e], self.least[2 * e + 1] = low, -high
            self.base[2 * e], self.base[2 * e + 1] = low, -high
            self.room[2 * e] = self.lp.x[e] - low if low > -FAR else native.INF
            self.room[2 * e + 1] = high - self.lp.x[e] if high < FAR else native.INF
        self.pacer.work += 10.0 * self.lp.entries + 5.0 * start[self.lp.rows]

    def find_moving_bounds(self) -> None:
        """From the implications, and from rows with one whole and one continuous column."""
        for n in range(self.probing.cause.size):
            k, cause = self.probing.effect.at[n], self.probing.cause.at[n]
            rise = self.probing.least.at[n] - self.least[k]
            if 0.0 < rise < FAR and self.domain.is_binary(cause >> 1):
                self.offer_moving_bound(k, cause, rise, self.least[k] + rise * (cause & 1))
        literal, weight = self.domain.rows.literal, self.domain.rows.weight
        for r in range(self.domain.rows.objective):
            first = self.domain.rows.start[r]
            if self.domain.rows.start[r + 1] == first + 2:
                p = first + self.domain.is_whole[literal[first] >> 1]
                q = 2 * first + 1 - p
                if self.domain.is_whole[literal[q] >> 1]:
                    base = -self.domain.rows.side[r] / weight[p]
                    self.offer_moving_bound(literal[p] ^ 1, literal[q], weight[q] / weight[p], base)
        self.pacer.work += 5.0 * self.probing.cause.size + 2.0 * self.domain.rows.objective

    def offer_moving_bound(self, k: int, mover: int, slope: float, base: float) -> None:
        room = self.signed(k) - base - slope * self.signed(mover)
        is_nearer = room < self.room[k] + (1e-9 if self.mover[k] < 0 else -1e-9)
        if self.step[k >> 1] == 0.0 and is_nearer and self.domain.root_width(k >> 1) > 0.0:
            self.room[k], self.mover[k], self.slope[k], self.base[k] = room, mover, slope, base

    def signed(self, literal: int) -> float:
        return -self.lp.x[literal >> 1] if literal & 1 else self.lp.x[literal >> 1]

    def clearance(self, e: int) -> float:
        return min(self.room[2 * e], self.room[2 * e + 1])

    def add_row(self, i: int, factor: float) -> None:
        first, last = self.lp.proof.start[i], self.lp.proof.start[i + 1]
        self.combination.add_line(self.lp.proof.index, self.lp.proof.value, first, last, factor)
        self.combination.add(self.cols + i, -factor)
        self.pacer.work += 2.0 * (last - first)

    def derive(self, sign: float, with_cover: bool) -> bool:
        """Cuts from sign · combination ≤ 0. Whether one was kept."""
        self.pacer.spend(20.0 * self.combination.count)
        if not self.substitute(sign) or not self.knapsack.survey():
            return False
        is_kept = self.knapsack.round() and self.submit()
        if with_cover and self.knapsack.lift_cover() and self.submit():
            return True
        return is_kept

    def substitute(self, sign: float) -> bool:
        self.knapsack.count, self.knapsack.side = 0, 0.0
        self.whole_part.clear()
        for n in range(self.combination.count):
            e = self.combination.index[n]
            a = sign * self.combination.value[e]
            if self.step[e] > 0.0:
                self.whole_part.add(e, a)
            elif not self.add_term(e, a):
                return False
        self.knapsack.first_whole = self.knapsack.count
        for n in range(self.whole_part.count):
            e = self.whole_part.index[n]
            if not self.add_term(e, self.whole_part.value[e]):
                return False
        return True

    def add_term(self, e: int, a: float) -> bool:
        """False if the entry has no bound. Of two equally near, that which makes a positive."""
        k = 2 * e + native.one_if(a < 0.0)
        width = -self.least[k] - self.least[k ^ 1]
        if abs(a) <= SPECK or width == 0.0:
            self.knapsack.side -= abs(a) * self.least[k] if self.least[k] > -FAR else 0.0
            return True
        if self.room[k ^ 1] < self.room[k] - 0.01 * INTEGRALITY:
            k ^= 1
        if self.room[k] == native.INF:
            return False
        a = -a if k & 1 else a
        self.knapsack.side -= a * self.base[k]
        self.literal_of[self.knapsack.count] = k
        if self.step[e] > 0.0:
            top = whole.nearest(width / self.step[e])
            self.knapsack.add(a * self.step[e], self.room[k] / self.step[e], top)
            return True
        self.knapsack.add(a, self.room[k], native.INF)
        if self.mover[k] >= 0:
            amount = a * self.slope[k]
            self.whole_part.add(self.mover[k] >> 1, -amount if self.mover[k] & 1 else amount)
        return True

    def submit(self) -> bool:
        """Writes the knapsack's cut in the columns."""
        side = self.knapsack.cut_side
        self.pool.draft.clear()
        for t in range(self.knapsack.count):
            amount, k = self.knapsack.cut[t], self.literal_of[t] ^ self.knapsack.is_flipped[t]
            side += self.add_distance(k, amount)
        return self.pool.submit(side, self.lp.x)

    def add_distance(self, k: int, amount: float) -> float:
        """Drafts a multiple of a literal's distance from its bound. Returns what the side gains."""
        if amount == 0.0:
            return 0.0
        if self.step[k >> 1] > 0.0:
            amount /= self.step[k >> 1]
        elif self.mover[k] >= 0:
            self.add_to_draft(self.mover[k], -amount * self.slope[k])
        self.add_to_draft(k, amount)
        return amount * self.base[k]

    def add_to_draft(self, literal: int, amount: float) -> None:
        e, factor = literal >> 1, -amount if literal & 1 else amount
        if e < self.cols:
            self.pool.draft.add(e, factor)
            return
        first, last = self.lp.proof.start[e - self.cols], self.lp.proof.start[e - self.cols + 1]
        self.pool.draft.add_line(self.lp.proof.index, self.lp.proof.value, first, last, factor)
        self.pacer.work += 2.0 * (last - first)
