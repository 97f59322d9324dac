"""The problem as presolve changes it, with a queue of the entries that deserve another look."""

from enum import IntEnum

import numpy as np

from adaptive_lp.core import native, scans
from adaptive_lp.core.accuracy import Accuracy
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes
from adaptive_lp.presolve import rounding
from adaptive_lp.presolve.journal import Journal
from adaptive_lp.presolve.lines import SparseLines
from adaptive_lp.presolve.spans import Spans

# A change to a row pays for measuring this many of its terms again. So a long row that changes
# at every step still costs only linear time.
TERMS_PER_CHANGE = 32


class Kind(IntEnum):
    """The flags of a column of an integer program. With none, it is as in an LP."""

    integer = 1
    pinned = 2  # a member of a set, which must stay
    kept = 4  # pinned until its bounds meet, so that it loses none of its values


class Workspace(SparseLines):
    """The matrix, bounds and costs under presolve, with their rounding errors and the journal."""

    def __init__(
        self, form: Form, kinds: Bytes | None = None, accuracy: Accuracy | None = None
    ) -> None:
        SparseLines.__init__(self, form)
        owner, size = self.owner, self.size
        self.kind = native.octets(
            owner, native.zero_octet_array(self.cols) if kinds is None else kinds
        )
        self.lower = native.floats(owner, form.lower.copy())
        self.upper = native.floats(owner, form.upper.copy())
        self.cost = native.floats(owner, form.cost.copy())
        self.offset = form.offset
        # What the bounds and the costs have picked up by cancellation.
        self.bound_noise = native.zero_floats(owner, size)
        self.cost_noise = native.zero_floats(owner, form.cols)
        self.offset_noise = 0.0
        # By how much substitutions have multiplied the errors in a row, or will those of a column.
        self.growth = native.floats(owner, scans.filled(size, 1.0))
        self.has_integers = accuracy is not None
        if accuracy is not None:
            self.bound_noise = native.floats(owner, np.append(np.zeros(form.cols), accuracy.noise))
            self.tolerance = native.floats(owner, accuracy.tolerance)
            self.horizon = native.floats(owner, accuracy.horizon)
        self.journal = Journal(size)
        self.unsolvable = False  # infeasible or unbounded
        self.slots_wanted = 0  # by a reduction that waits for room

        self.activity = Spans(form.rows)
        # A row: its changes since it was measured. A column: whether a row that holds it has
        # been measured since its bounds last changed.
        self.changes = native.zero_ints(owner, size)
        self.queue = native.new_ints(owner, size)
        self.is_queued = native.zero_octets(owner, size)
        # What has changed since the search for substitutions, or for duplicates, last saw it.
        self.may_be_free = native.zero_octets(owner, size)
        self.has_key = native.zero_octets(owner, size)
        self.front = 0
        self.waiting = 0
        for e in range(size):
            lower, upper = self.lower[e], self.upper[e]
            if lower > upper or lower == native.INF or upper == -native.INF:
                self.unsolvable = True
            if e >= self.cols:
                self.changes[e] = 1 + self.end[e] - self.start[e]

    def is_pinned(self, j: int) -> bool:
        return self.kind[j] > 1

    def is_noisy(self, i: int, size: float) -> bool:
        """Returns whether the user could notice the rounding of row i, or of a term this large.

        An LP's answer is proven on the user's data, but a search proves only the reduced program.
        So an integer program's reductions draw no conclusion from such a row.
        """
        if not self.has_integers:
            return False
        side = min(abs(self.lower[i]), abs(self.upper[i]))
        size = max(abs(size), side if side < native.INF else 0.0)
        return max(self.bound_noise[i], rounding.noise_of(size)) > self.tolerance[i - self.cols]

    def reach(self, j: int) -> float:
        """Returns the largest size that a column of an integer program can have."""
        return min(max(-self.lower[j], self.upper[j]), self.horizon[j])

    def add_to_offset(self, amount: float, noise: float) -> None:
        self.offset += amount
        self.offset_noise += noise + 0.25 * rounding.noise_of(amount)

    def enqueue(self, e: int) -> None:
        self.may_be_free[e], self.has_key[e] = 1, 0
        if not self.is_queued[e]:
            self.is_queued[e] = 1
            place = self.front + self.waiting
            self.queue[place if place < self.size else place - self.size] = e
            self.waiting += 1

    def dequeue(self) -> int:
        e = self.queue[self.front]
        self.front = self.front + 1 if self.front + 1 < self.size else 0
        self.waiting -= 1
        self.is_queued[e] = 0
        return e

    def touch_crossing(self, e: int) -> None:
        """Notes a change in every line that crosses line e."""
        for p in range(self.start[e], self.end[e]):
            self.enqueue(self.other[p])
            if e < self.cols:
                self.changes[self.other[p]] += 1
        self.effort += self.end[e] - self.start[e]

    def remove(self, e: int) -> None:
        self.detach(e)
        self.touch_crossing(e)

    def set_bounds(self, e: int, lower: float, upper: float) -> None:
        """Changes the bounds of entry e, and queues the lines that this may affect."""
        opens = (lower == -native.INF and self.lower[e] > lower) or (
            upper == native.INF and self.upper[e] < upper
        )
        self.lower[e], self.upper[e] = lower, upper
        self.enqueue(e)
        if e >= self.cols:
            if opens or lower == upper:
                self.touch_crossing(e)
        elif self.changes[e]:
            self.changes[e] = 0
            self.touch_crossing(e)

    def joint_noise(self, first: float, second: float) -> float:
        """Returns the error of a sum. It must be a true bound where no check follows presolve."""
        return first + second if self.has_integers else max(first, second)

    def shift_row(self, i: int, amount: float, noise: float) -> None:
        """Takes a constant, known to within `noise`, out of row i."""
        if amount != 0.0:
            added = max(noise, rounding.noise_of(amount))
            noise = max(self.bound_noise[i], added)
            self.bound_noise[i] = self.joint_noise(self.bound_noise[i], added)
            self.lower[i] = rounding.cleaned(self.lower[i] - amount, noise)
            self.upper[i] = rounding.cleaned(self.upper[i] - amount, noise)

    def price_out(self, j: int, i: int, pivot: float) -> None:
        """Moves the cost of the removed column j onto the other columns of the equation i."""
        price = self.cost[j] / pivot
        if price == 0.0:
            return
        price_noise = max(self.cost_noise[j] / abs(pivot), rounding.noise_of(price))
        self.add_to_offset(price * self.lower[i], abs(price) * self.bound_noise[i])
        for p in range(self.start[i], self.end[i]):
            k, a = self.other[p], self.value[p]
            self.cost_noise[k] = max(self.cost_noise[k], price_noise * abs(a))
            self.cost[k] = rounding.cleaned(self.cost[k] - price * a, self.cost_noise[k])
        self.touch_crossing(i)

    def measure(self, i: int) -> None:
        """Brings the span of row i's activity up to date."""
        if self.changes[i]:
            self.changes[i] = 0
            side = 2 * (i - self.cols)
            self.activity.measure(side, self, i, self.lower, self.upper)
            self.activity.measure(side + 1, self, i, self.lower, self.upper)
            for p in range(self.start[i], self.end[i]):
                j = self.other[p]
                self.changes[j] = self.may_be_free[j] = 1
                if self.bound_noise[j] != 0.0:
                    noise = self.bound_noise[j] * abs(self.value[p])
                    self.bound_noise[i] = max(self.bound_noise[i], noise)

    def knows_activity(self, i: int) -> bool:
        """Returns whether row i's span is current, measuring it first if enough has changed."""
        if self.changes[i] >= (self.end[i] - self.start[i]) // TERMS_PER_CHANGE:
            self.measure(i)
        return self.changes[i] == 0
