"""A unit triangular factor, kept by columns and by rows so that both solves skip zeros."""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.linalg.line_pool import LinePool


class Triangle:
    """The entries off the diagonal. The `busy_*` bits mark the lines that a solve must apply."""

    def __init__(self, slots: int, room: int) -> None:
        self.owner: list[Any] = []
        self.words = slots // 64 + 1
        self.columns = LinePool(slots, room)
        self.rows = LinePool(slots, 2 * room)
        self.busy_columns = native.zero_words(self.owner, self.words)
        self.busy_rows = native.zero_words(self.owner, self.words)

    def complete(self, size: int, spare: int) -> bool:
        """Builds the rows and the `busy_*` bits from `size` columns stored without gaps."""
        if not self.columns.transpose_into(self.rows, size, spare):
            return False
        for w in range(self.words):
            self.busy_columns[w] = 0
            self.busy_rows[w] = 0
        for k in range(size):
            if self.columns.end[k] > self.columns.start[k]:
                self.busy_columns[k >> 6] |= native.bit(k)
            if self.rows.end[k] > self.rows.start[k]:
                self.busy_rows[k >> 6] |= native.bit(k)
        return True

    def retire(self, slot: int) -> None:
        self.busy_columns[slot >> 6] &= ~native.bit(slot)
        self.busy_rows[slot >> 6] &= ~native.bit(slot)

    def append_column(self, slot: int, stop: int, scale: float) -> bool:
        """Makes a last column of the entries written at the pool's free end, up to `stop`."""
        index, value = self.columns.index, self.columns.value
        first = self.columns.used
        self.columns.start[slot] = first
        self.columns.end[slot] = stop
        self.columns.used = stop
        self.busy_columns[slot >> 6] |= native.bit(slot)
        self.rows.start[slot] = 0
        self.rows.end[slot] = 0
        self.rows.limit[slot] = 0
        end = self.rows.end
        for p in range(first, stop):
            value[p] *= scale
            i = index[p]
            if end[i] == self.rows.limit[i] and not self.rows.reserve(i, 1):
                return False
            self.rows.index[end[i]] = slot
            self.rows.value[end[i]] = value[p]
            end[i] += 1
            self.busy_rows[i >> 6] |= native.bit(i)
        return True
