"""The LU factors of a square matrix B whose columns are replaced one at a time.

In slot order B = L U D, with L and U unit triangular and D diagonal. The update is that of Forrest
and Tomlin (1972). The new column gets a new last slot, and the slot it replaces is retired, with a
zero in D⁻¹. One row operation, an *eta*, moves the retired row to the new slot. Nothing is deleted
and slots stay in pivot order.

`solve` takes a vector over the rows' slots to one over the columns' slots, and `solve_transposed`
goes the other way.
"""

from typing import Any

from adaptive_lp.core import native, scans
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.linalg import sweeps
from adaptive_lp.linalg.elimination import Elimination
from adaptive_lp.linalg.line_pool import LinePool
from adaptive_lp.linalg.ordering import Ordering
from adaptive_lp.linalg.triangle import Triangle
from adaptive_lp.linalg.vector import Vector

SPARSE_SHARE = 0.15  # below this share of nonzeros, marking them is cheaper than scanning


class Factors:
    """The factors of B, whose columns come from a compressed matrix that ends in −I."""

    def __init__(self, rows: int, starts: Ints, indices: Ints, values: Floats) -> None:
        self.owner: list[Any] = []
        self.rows = rows
        self.capacity = rows + min(100 + rows // 10, 4000)
        self.order = Ordering(rows, starts, indices, values)
        self.column_at = native.new_ints(self.owner, self.capacity)
        self.inverse_pivot = native.new_floats(self.owner, self.capacity)
        self.ones = native.floats(self.owner, scans.filled(rows, 1.0))
        self.retired = native.new_ints(self.owner, self.capacity - rows)
        self.marks = native.zero_words(self.owner, self.capacity // 64 + 1)
        self.slots = rows
        self.threshold = 0.1
        self.spike_stop = 0
        self.eta_stop = 0
        self.fresh_size = 0
        self.work = 0.0  # all the work so far, in products
        self.factor_work = 0.0
        self.update_work = 0.0  # what the updates have added to solves since factorising
        self.room = min(len(indices), 100 * rows) + 4 * self.capacity
        self.grow()

    def grow(self) -> None:
        """Doubles the storage, which discards the factors. Unused pages cost no memory."""
        self.room *= 2
        if self.room > 2**29:
            raise MemoryError("the factors of the support are too large")
        self.elimination = Elimination(self.order, self.room)
        self.lower = Triangle(self.rows, self.room)
        self.upper = Triangle(self.capacity, self.room)
        self.etas = LinePool(self.capacity - self.rows, self.room)
        self.is_usable = False

    def factorise(self) -> bool:
        """Factorises the columns `order.member`, and lists them by slot in `column_at`.

        Dependent columns are dropped, and unit columns fill the gaps. False if `grow` is needed.
        """
        self.is_usable = False
        if not self.order.take_singletons(self.elimination.pattern):
            return False
        singletons = self.order.pivots
        self.elimination.threshold = self.threshold
        if not self.elimination.run():
            return False
        rank = self.order.pivots
        for k in range(rank):
            self.column_at[k] = self.order.member[self.order.member_at[k]]
        slot = rank
        for i in range(self.rows):
            if self.order.slot_of_row[i] < 0:
                self.order.slot_of_row[i] = slot
                self.order.row_at[slot] = i
                self.column_at[slot] = self.order.cols + i
                slot += 1
        if not self.assemble(singletons, rank):
            return False
        self.slots = self.rows
        self.etas.used = 0
        self.fresh_size = self.upper.columns.used
        size = self.lower.columns.used + self.upper.columns.used
        self.factor_work = self.elimination.work + 12.0 * size + 25.0 * self.rows
        self.work += self.factor_work
        self.update_work = 0.0
        self.is_usable = self.has_room()
        return self.is_usable

    def assemble(self, singletons: int, rank: int) -> bool:
        """Writes L, U and D from the matrix itself and from the kernel's elimination."""
        kernel_count = self.order.member_count  # by slot: the entries of U that elimination made
        slot_of_member = self.order.slot_of_member
        needed = self.elimination.lower.used + self.elimination.upper.used
        for k in range(self.rows):
            kernel_count[k] = 0
            needed += self.order.start[self.column_at[k] + 1] - self.order.start[self.column_at[k]]
        if needed > self.room:
            return False
        for p in range(self.elimination.upper.used):
            if slot_of_member[self.elimination.upper.index[p]] >= 0:
                kernel_count[slot_of_member[self.elimination.upper.index[p]]] += 1
        self.lower.columns.used = 0
        self.upper.columns.used = 0
        for k in range(self.rows):
            self.lower.columns.start[k] = self.lower.columns.used
            self.upper.columns.start[k] = self.upper.columns.used
            if k < self.order.unit_pivots or k >= rank:
                self.inverse_pivot[k] = -1.0
            elif k < singletons:
                self.split_singleton(k)
            else:
                self.copy_kernel_column(k, singletons)
            self.lower.columns.end[k] = self.lower.columns.used
            self.upper.columns.end[k] = self.upper.columns.used
            self.upper.columns.used += kernel_count[k]
        end, index, value = (
            self.upper.columns.end,
            self.upper.columns.index,
            self.upper.columns.value,
        )
        for k in range(singletons, rank):
            for p in range(self.elimination.upper.start[k], self.elimination.upper.end[k]):
                slot = slot_of_member[self.elimination.upper.index[p]]
                if slot >= 0:
                    index[end[slot]] = k
                    value[end[slot]] = self.elimination.upper.value[p] * self.inverse_pivot[slot]
                    end[slot] += 1
        return self.lower.complete(self.rows, 0) and self.upper.complete(self.rows, 3)

    def split_singleton(self, slot: int) -> None:
        start, index, value = self.order.start, self.order.index, self.order.value
        j = self.column_at[slot]
        p = start[j]
        while index[p] != self.order.row_at[slot]:
            p += 1
        inverse = 1.0 / value[p]
        self.inverse_pivot[slot] = inverse
        below, above = self.lower.columns.used, self.upper.columns.used
        for p in range(start[j], start[j + 1]):
            other = self.order.slot_of_row[index[p]]
            self.lower.columns.index[below] = other
            self.lower.columns.value[below] = value[p] * inverse
            below += native.one_if(other > slot)
            self.upper.columns.index[above] = other
            self.upper.columns.value[above] = value[p] * inverse
            above += native.one_if(other < slot)
        self.lower.columns.used = below
        self.upper.columns.used = above

    def copy_kernel_column(self, slot: int, singletons: int) -> None:
        start, index, value = self.order.start, self.order.index, self.order.value
        slot_of_row = self.order.slot_of_row
        inverse = 1.0 / self.elimination.pivot[slot]
        self.inverse_pivot[slot] = inverse
        j = self.column_at[slot]
        used = self.upper.columns.used
        for p in range(start[j], start[j + 1]):
            other = slot_of_row[index[p]]
            self.upper.columns.index[used] = other
            self.upper.columns.value[used] = value[p] * inverse
            used += native.one_if(other < singletons)
        self.upper.columns.used = used
        used = self.lower.columns.used
        for p in range(self.elimination.lower.start[slot], self.elimination.lower.end[slot]):
            self.lower.columns.index[used] = slot_of_row[self.elimination.lower.index[p]]
            self.lower.columns.value[used] = self.elimination.lower.value[p]
            used += 1
        self.lower.columns.used = used

    def has_room(self) -> bool:
        """Whether one more update is sure to find a slot, and room for its column and eta."""
        used = max(self.upper.columns.used, self.etas.used)
        return self.slots < self.capacity and used + self.capacity < self.room

    def load_column(self, vector: Vector, column: int) -> None:
        vector.clear()
        first = self.order.start[column]
        vector.count = self.order.start[column + 1] - first
        for k in range(vector.count):
            slot = self.order.slot_of_row[self.order.index[first + k]]
            vector.index[k] = slot
            vector.value[slot] = self.order.value[first + k]

    def add_column(self, vector: Vector, column: int, multiple: float) -> None:
        index, value, slot_of_row = self.order.index, self.order.value, self.order.slot_of_row
        for p in range(self.order.start[column], self.order.start[column + 1]):
            vector.add(slot_of_row[index[p]], multiple * value[p])

    def solve(self, vector: Vector, is_entering: bool) -> None:
        """Replaces b by B⁻¹b. If b is the entering column, `update` gets what it needs."""
        x, marks = vector.value, self.marks
        row_words, words = (self.rows + 63) >> 6, (self.slots + 63) >> 6
        if self.is_sparse(vector):
            sweeps.mark_nonzeros(vector, marks)
            work = sweeps.rise_marked(
                self.lower.columns, x, marks, self.lower.busy_columns, row_words
            )
            self.apply_etas(x, True)
            if is_entering:
                self.spike_stop = sweeps.copy_marked(x, marks, words, self.upper.columns)
            products = sweeps.fall_marked(
                self.upper.columns, x, marks, self.upper.busy_columns, words
            )
            sweeps.collect_marked(vector, self.inverse_pivot, marks, words)
        else:
            work = sweeps.rise(self.lower.columns, x, self.lower.busy_columns, row_words)
            self.apply_etas(x, False)
            if is_entering:
                self.spike_stop = sweeps.copy(x, self.slots, self.upper.columns)
            products = sweeps.fall(self.upper.columns, x, self.upper.busy_columns, words)
            sweeps.collect(vector, self.inverse_pivot, self.slots)
        self.account(vector, work, products, self.etas.used)

    def solve_transposed(self, vector: Vector, is_leaving: bool) -> None:
        """Replaces b by B⁻ᵀb. If b is the leaving slot's unit vector, `update` gets its eta."""
        x, marks = vector.value, self.marks
        row_words, words = (self.rows + 63) >> 6, (self.slots + 63) >> 6
        for k in range(vector.count):
            x[vector.index[k]] *= self.inverse_pivot[vector.index[k]]
        if self.is_sparse(vector):
            sweeps.mark_nonzeros(vector, marks)
            products = sweeps.rise_marked(self.upper.rows, x, marks, self.upper.busy_rows, words)
            if is_leaving:
                self.eta_stop = sweeps.copy_marked(x, marks, words, self.etas)
            eta_products = self.apply_etas_transposed(x, True)
            work = sweeps.fall_marked(self.lower.rows, x, marks, self.lower.busy_rows, row_words)
            for w in range(self.rows >> 6, words):
                marks[w] = native.bits_below(marks[w], self.rows) if w == self.rows >> 6 else 0
            sweeps.collect_marked(vector, self.ones, marks, row_words)
        else:
            products = sweeps.rise(self.upper.rows, x, self.upper.busy_rows, words)
            if is_leaving:
                self.eta_stop = sweeps.copy(x, self.slots, self.etas)
            eta_products = self.apply_etas_transposed(x, False)
            work = sweeps.fall(self.lower.rows, x, self.lower.busy_rows, row_words)
            sweeps.collect(vector, self.ones, self.rows)
        self.account(vector, work, products, eta_products)

    def is_sparse(self, vector: Vector) -> bool:
        return vector.density < SPARSE_SHARE and vector.count < SPARSE_SHARE * self.rows

    def account(self, vector: Vector, in_lower: int, in_upper: int, in_etas: int) -> None:
        vector.density += 0.1 * (vector.count / (self.rows + 1.0) - vector.density)
        eta_work = in_etas + 3.0 * (self.slots - self.rows)
        added_share = 1.0 - (self.fresh_size + 1.0) / (self.upper.columns.used + 1.0)
        self.update_work += eta_work + added_share * in_upper
        self.work += in_lower + in_upper + eta_work + 6.0 * vector.count + 0.03 * self.rows + 30.0

    def apply_etas(self, x: Floats, is_marking: bool) -> None:
        start, index, value = self.etas.start, self.etas.index, self.etas.value
        for e in range(self.slots - self.rows):
            total = x[self.retired[e]]
            x[self.retired[e]] = 0.0
            for p in range(start[e], start[e + 1]):
                total += value[p] * x[index[p]]
            slot = self.rows + e
            x[slot] = total
            if is_marking:
                self.marks[slot >> 6] |= native.bit(slot) * native.one_if(total != 0.0)

    def apply_etas_transposed(self, x: Floats, is_marking: bool) -> int:
        start, index, value = self.etas.start, self.etas.index, self.etas.value
        marks = self.marks
        products = 0
        for e in range(self.slots - self.rows - 1, -1, -1):
            factor = x[self.rows + e]
            x[self.retired[e]] = factor
            if factor != 0.0:
                x[self.rows + e] = 0.0
                products += start[e + 1] - start[e]
                for p in range(start[e], start[e + 1]):
                    x[index[p]] += factor * value[p]
                if is_marking:
                    marks[self.retired[e] >> 6] |= native.bit(self.retired[e])
                    for p in range(start[e], start[e + 1]):
                        marks[index[p] >> 6] |= native.bit(index[p])
        return products

    def update(self, slot: int, column: int, pivot: float) -> int:
        """Puts `column` in place of the one at `slot`, and returns its new slot.

        It follows the two solves for them, and `pivot` is that slot's entry of B⁻¹·column.
        """
        new_slot = self.slots
        eta = new_slot - self.rows
        old_inverse = self.inverse_pivot[slot]
        self.inverse_pivot[slot] = 0.0
        index, value = self.etas.index, self.etas.value
        used = self.etas.used
        scale = 1.0 / old_inverse
        for p in range(used, self.eta_stop):
            k = index[p]
            index[used] = k
            value[used] = value[p] * scale
            used += native.one_if(self.inverse_pivot[k] != 0.0)
        self.etas.used = used
        self.etas.start[eta + 1] = used
        self.retired[eta] = slot
        self.inverse_pivot[new_slot] = old_inverse / pivot
        self.column_at[slot] = -1
        self.column_at[new_slot] = column
        self.slots = new_slot + 1
        fits = self.upper.append_column(new_slot, self.spike_stop, old_inverse / pivot)
        self.upper.retire(slot)
        self.is_usable = fits and self.has_room()
        return new_slot
