"""A sparse matrix that loses lines and gains nonzeros.

A *line* is a column or a row, numbered as the entries of a `Form` are. Line e owns the slots from
`start[e]` to `end[e]`, in no order. A nonzero has two slots, one in its column and one in its row,
each the other's `twin`, so it is deleted in constant time. A removed line keeps its own slots, as
they stood: that is what the undo steps read.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.form import Form

MOST_SLOTS = 2**31 - 1
DEEP = 16


class SparseLines:
    """The matrix by columns and by rows at once. A slot's `other` is the line crossing there."""

    def __init__(self, form: Form) -> None:
        self.cols = form.cols
        self.size = form.cols + form.rows
        self.live_rows = form.rows
        self.live_cols = form.cols
        self.nonzeros = len(form.values)
        self.effort = 0  # slots visited, roughly
        self.owner: list[Any] = []
        self.start = native.new_ints(self.owner, self.size)
        self.end = native.zero_ints(self.owner, self.size)
        self.limit = native.new_ints(self.owner, self.size)
        self.removed = native.zero_octets(self.owner, self.size)
        self.used = 0
        self.pool: list[Any] = []
        self.reserve(2 * self.nonzeros)

        inputs: list[Any] = []
        starts, indices = native.ints(inputs, form.starts), native.ints(inputs, form.indices)
        values = native.floats(inputs, form.values)
        state = native.release_gil()
        self._load(starts, indices, values)
        native.acquire_gil(state)

    def reserve(self, slots: int) -> None:
        """Makes room for so many more slots, and half as many again as are then in use."""
        self.capacity = min((self.used + slots) * 3 // 2 + 64, MOST_SLOTS)
        size = self.capacity
        arrays: list[Any] = [
            native.int_array(size),
            native.int_array(size),
            native.float_array(size),
        ]
        for k, old in enumerate(self.pool):
            arrays[k][: self.used] = old[: self.used]
        self.pool = arrays
        self.other = native.ints([], arrays[0])
        self.twin = native.ints([], arrays[1])
        self.value = native.floats([], arrays[2])

    def _load(self, starts: native.Ints, indices: native.Ints, values: native.Floats) -> None:
        cols, end = self.cols, self.end
        for p in range(self.nonzeros):
            end[cols + indices[p]] += 1
        self.used = self.nonzeros
        for i in range(cols, self.size):
            self.start[i] = self.used
            self.used += end[i]
            self.limit[i] = self.used
            end[i] = self.start[i]
        for j in range(cols):
            self.start[j] = starts[j]
            end[j] = starts[j + 1]
            self.limit[j] = starts[j + 1]
            for p in range(starts[j], starts[j + 1]):
                i = cols + indices[p]
                q = end[i]
                end[i] = q + 1
                self.other[p], self.twin[p], self.value[p] = i, q, values[p]
                self.other[q], self.twin[q], self.value[q] = j, p, values[p]

    def find(self, i: int, j: int) -> int:
        """Returns the slot in line i of its nonzero with line j, or −1.

        Searches the shorter line. A nonzero found deep in it moves halfway to the front, so that
        the crossing of two long lines is soon found at once.
        """
        shorter, wanted = i, j
        if self.end[j] - self.start[j] < self.end[i] - self.start[i]:
            shorter, wanted = j, i
        first, last = self.start[shorter], self.end[shorter]
        p = first
        while p < last and self.other[p] != wanted:
            p += 1
        self.effort += 1 + (p - first) // 4
        if p == last:
            return -1
        if p - first > DEEP:
            q = first + (p - first) // 2
            twin, value = self.twin[p], self.value[p]
            self._move(q, p)
            self.other[q], self.twin[q], self.value[q] = wanted, twin, value
            self.twin[twin] = q
            p = q
        return p if shorter == i else self.twin[p]

    def largest(self, e: int) -> float:
        """Returns the largest size of a nonzero in line e."""
        most = 0.0
        for p in range(self.start[e], self.end[e]):
            most = max(most, abs(self.value[p]))
        self.effort += self.end[e] - self.start[e]
        return most

    def detach(self, e: int) -> None:
        """Takes line e out of the lines that cross it."""
        for p in range(self.start[e], self.end[e]):
            self._vacate(self.other[p], self.twin[p])
        self.removed[e] = 1
        self.nonzeros -= self.end[e] - self.start[e]
        self.effort += self.end[e] - self.start[e]
        if e < self.cols:
            self.live_cols -= 1
        else:
            self.live_rows -= 1

    def delete(self, e: int, p: int) -> None:
        """Deletes the nonzero in slot p of line e."""
        self._vacate(self.other[p], self.twin[p])
        self._vacate(e, p)
        self.nonzeros -= 1

    def insert(self, i: int, j: int, value: float) -> None:
        """Adds a nonzero. The caller has made sure of the room: see `room_to_grow`."""
        p, q = self._claim(i), self._claim(j)
        self.other[p], self.twin[p], self.value[p] = j, q, value
        self.other[q], self.twin[q], self.value[q] = i, p, value
        self.nonzeros += 1

    def room_to_grow(self, e: int, more: int) -> int:
        """Returns the most free slots that line e can use up, as it moves, in gaining `more`."""
        if self.end[e] + more <= self.limit[e]:
            return 0
        return 4 * (self.end[e] - self.start[e] + more) + 8

    def _vacate(self, e: int, p: int) -> None:
        """Frees slot p of line e, by moving the line's last slot there."""
        last = self.end[e] - 1
        self.end[e] = last
        if p != last:
            self._move(last, p)

    def _claim(self, e: int) -> int:
        """Returns a new slot of line e. A full line first moves to the end of the storage."""
        if self.end[e] == self.limit[e]:
            length = self.end[e] - self.start[e]
            for k in range(length):
                self._move(self.start[e] + k, self.used + k)
            self.start[e] = self.used
            self.end[e] = self.used + length
            self.used += 2 * length + 2
            self.limit[e] = self.used
        self.end[e] += 1
        return self.end[e] - 1

    def _move(self, source: int, target: int) -> None:
        self.other[target] = self.other[source]
        self.value[target] = self.value[source]
        self.twin[target] = self.twin[source]
        self.twin[self.twin[target]] = target
