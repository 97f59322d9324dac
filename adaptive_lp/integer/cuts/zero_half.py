"""Half the sum of some whole rows, rounded down (Caprara and Fischetti, 1996).

The cut is violated if the sum has an odd side, and its slacks and odd columns add up to less than
one at the solution. Gaussian elimination modulo two looks for such sums.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.tolerances import INTEGRALITY
from adaptive_lp.integer import whole
from adaptive_lp.integer.containers.sorting import Ranking
from adaptive_lp.integer.cuts.derivation import Derivation

MOST_LINES = 1000
MOST_CUTS = 100


class ZeroHalf:
    """A sum is `words` of bits: one for each listed column, then one for each listed row."""

    def __init__(self, derivation: Derivation) -> None:
        self.owner: list[Any] = []
        self.derivation = derivation
        self.lp = self.derivation.lp
        self.columns = Ranking(self.lp.pacer)
        self.rows = Ranking(self.lp.pacer)
        self.sums = Ranking(self.lp.pacer)
        self.place = native.ints(self.owner, np.full(self.lp.cols, -1, np.int32))
        self.list_lines()
        self.width = self.columns.size
        self.height = min(self.rows.size, MOST_LINES) if self.width <= 4 * MOST_LINES else 0
        self.words = (self.width + self.height) // 64 + 1
        self.bits = native.words(self.owner, np.zeros(self.height * self.words, np.uint64))
        self.is_odd = native.zero_ints(self.owner, self.height)
        self.is_pivot = native.zero_ints(self.owner, self.height)

    def list_lines(self) -> None:
        for e in range(self.lp.entries):
            step, room = self.derivation.step[e], self.derivation.clearance(e)
            if e < self.lp.cols and step > 0.0 and room > INTEGRALITY:
                self.columns.add(e, -min(room, 1.0))
            elif e >= self.lp.cols and step > 0.0 and room < 0.9 * step:
                self.rows.add(e - self.lp.cols, room / step + 1e-7 * self.lp.support.random())
        self.columns.sort()
        self.rows.sort()
        for n in range(self.columns.size):
            self.place[self.columns.item(n)] = n

    def separate(self, work: float) -> None:
        thread = native.release_gil()
        last_work = self.lp.pacer.work + work
        for n in range(self.height):
            self.load(n)
        for column in range(self.width if self.height else 0):
            if self.lp.pacer.work < last_work:
                self.eliminate(column)
        for n in range(self.height):
            if self.is_odd[n] and self.weight(n) < 0.95:
                self.sums.add(n, self.weight(n))
        self.sums.sort()
        last_work = self.lp.pacer.work + work
        for n in range(min(self.sums.size, MOST_CUTS)):
            if self.lp.pacer.work < last_work:
                self.derive(self.sums.item(n))
        native.acquire_gil(thread)

    def nearest_bound(self, e: int) -> float:
        is_upper = self.derivation.room[2 * e + 1] < self.derivation.room[2 * e]
        bound = -self.derivation.least[2 * e + 1] if is_upper else self.derivation.least[2 * e]
        return bound if abs(bound) < native.INF else 0.0

    def load(self, n: int) -> None:
        i = self.rows.item(n)
        step = self.derivation.step[self.lp.cols + i]
        side = self.nearest_bound(self.lp.cols + i) / step
        self.toggle(n, self.width + n)
        for p in range(self.lp.proof.start[i], self.lp.proof.start[i + 1]):
            j = self.lp.proof.index[p]
            if whole.distance(0.5 * self.lp.proof.value[p] / step) > 0.25:
                side -= self.nearest_bound(j)
                if self.place[j] >= 0:
                    self.toggle(n, self.place[j])
        self.is_odd[n] = native.one_if(whole.distance(0.5 * side) > 0.25)
        self.lp.pacer.work += 6.0 * (self.lp.proof.start[i + 1] - self.lp.proof.start[i])

    def toggle(self, n: int, place: int) -> None:
        self.bits[n * self.words + (place >> 6)] ^= native.bit(place)

    def has(self, n: int, place: int) -> bool:
        return self.bits[n * self.words + (place >> 6)] & native.bit(place) != 0

    def eliminate(self, column: int) -> None:
        pivot = 0
        while pivot < self.height and (self.is_pivot[pivot] or not self.has(pivot, column)):
            pivot += 1
        self.lp.pacer.spend(2.0 * self.height)
        if pivot == self.height or self.rows.key(pivot) > -self.columns.key(column):
            return
        self.is_pivot[pivot] = 1
        for n in range(self.height):
            if n != pivot and self.has(n, column):
                self.is_odd[n] ^= self.is_odd[pivot]
                for w in range(self.words):
                    self.bits[n * self.words + w] ^= self.bits[pivot * self.words + w]
                self.lp.pacer.work += self.words

    def weight(self, n: int) -> float:
        total = 0.0
        for w in range(self.words):
            pending = self.bits[n * self.words + w]
            while pending and total < 1.0:
                place = 64 * w + native.lowest_bit(pending)
                pending = native.bits_above(pending, place)
                total += (
                    -self.columns.key(place)
                    if place < self.width
                    else self.rows.key(place - self.width)
                )
        return total

    def derive(self, n: int) -> None:
        self.derivation.combination.clear()
        for row in range(self.height):
            if self.has(n, self.width + row):
                e = self.lp.cols + self.rows.item(row)
                is_upper = self.derivation.room[2 * e + 1] < self.derivation.room[2 * e]
                factor = (0.5 if is_upper else -0.5) / self.derivation.step[e]
                self.derivation.add_row(self.rows.item(row), factor)
        self.derivation.derive(1.0, False)
