"""The pushes of crossover: from a complementary point and potentials to a support for both

First each basic entry's estimate is pushed to zero by a dual step. If another estimate would change
its sign on the way, that entry joins the support instead. Then each held entry that lies inside its
bounds is pushed to one, while the basic entries follow. If one of those blocks, it leaves. A plan
stays a plan, the bound stays as it is, and each entry is pushed once (Megiddo, 1991).

Neither the point nor the estimates are ever recomputed from the support, whose first factors may
be too ill-conditioned for that. What they lack of the equations is left for the main loop.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.engine import codes
from adaptive_lp.engine.dual_step import DualStep
from adaptive_lp.engine.pivot_row import PivotRow
from adaptive_lp.engine.resumable_loop import ResumableLoop
from adaptive_lp.engine.working_support import WorkingSupport
from adaptive_lp.linalg.vector import Vector

LEAST_ALPHA = 1e-6  # what a smaller entry would change is left for the main loop
PIVOT_DISAGREEMENT = 1e-6
SLACK = 1e-9  # how far a push may take another entry past its bound, for a larger pivot


class Pushes(ResumableLoop):
    """Runs the dual pushes and then the primal pushes, from any first support."""

    has_pseudoplan = False

    def __init__(
        self, support: WorkingSupport, row: PivotRow, values: Floats, estimates: Floats, order: Ints
    ) -> None:
        """The arrays are by entry and scaled. `order` begins with those furthest from a bound."""
        self.owner: list[Any] = []
        ResumableLoop.__init__(self, support)
        self.row = row
        self.step = DualStep(support, row)
        self.step.is_long, self.step.tie_share = False, SLACK / self.support.sign_tolerance
        self.column = Vector(self.support.factors.capacity)
        self.value = native.floats(self.owner, values)
        self.order = native.ints(self.owner, order)
        self.turn = 0
        self.follows_cost = not estimates.any()  # with none, the point may not be optimal
        self.pause_at = native.INF  # the work after which `run` returns as if it had finished
        estimate = native.floats(self.owner, estimates)
        for j in range(self.support.entries):
            self.support.estimate[j] = estimate[j]
        self.hold_all()

    def hold_all(self) -> None:
        for j in range(self.support.entries):
            if self.support.slot_of[j] < 0:
                self.hold(j)
        self.row.catch_up()

    def hold(self, j: int) -> None:
        """Holds entry j at its present value, which may lie inside its bounds."""
        if self.support.lower[j] < self.value[j] < self.support.upper[j]:
            self.support.value[j] = self.value[j]
            self.support.freedom[j] = codes.RISE + codes.FALL
        else:
            self.support.hold_at(j, self.value[j] >= self.support.upper[j])

    def iterate(self, last_work: float, last_iteration: int) -> int:
        entries = self.support.entries
        while self.turn < 2 * entries:
            is_dual, j = native.one_if(self.turn < entries), self.entry_at(self.turn)
            if not self.is_due(self.turn):
                self.turn += 1
            elif self.support.factors.work > self.pause_at:
                break
            elif self.support.factors.work > last_work:
                return codes.PAUSED
            elif self.support.iterations >= last_iteration:
                return codes.AT_LIMIT
            elif self.support.is_worn():
                jumps = self.support.jumps
                if not self.support.factorise():
                    return codes.NEEDS_ROOM
                if jumps != self.support.jumps:
                    self.hold_all()
            elif self.push_estimate(j) if is_dual else self.push_value(j):
                self.turn += 1
        return codes.FINISHED

    def entry_at(self, turn: int) -> int:
        entries = self.support.entries
        place = entries - 1 - turn if turn < entries else 2 * entries - 1 - turn
        return self.order[place]  # type: ignore[no-any-return]

    def is_due(self, turn: int) -> int:
        j = self.entry_at(turn)
        if turn < self.support.entries:
            return native.one_if(self.support.slot_of[j] >= 0 and self.support.estimate[j] != 0)
        return native.one_if(self.support.freedom[j] == 3)

    def push_estimate(self, j: int) -> bool:
        """Pushes basic entry j's estimate to zero. False if that needs fresh factors first."""
        slot, estimate = self.support.slot_of[j], self.support.estimate[j]
        sign = native.copysign(1.0, estimate)
        self.row.compute_rho(slot)
        self.row.compute()
        entering = -1
        if self.step.choose(sign, 0.0, LEAST_ALPHA, abs(estimate)):
            self.support.factors.load_column(self.column, self.step.entering)
            self.support.factors.solve(self.column, True)
            if self.agrees(self.column.value[slot], self.step.alpha):
                entering = self.step.entering
            elif not self.support.factors.is_usable:
                return False
        length = abs(estimate) if entering < 0 else min(self.step.length, abs(estimate))
        if length > 0.0:
            self.row.move_estimates(sign * length)
            for k in range(self.row.count):
                if self.support.wrongness(self.row.entry[k]) > 0.0:
                    self.support.estimate[self.row.entry[k]] = 0.0
        self.support.estimate[j] = estimate - sign * length
        if entering >= 0:
            self.exchange(slot, entering)
        return True

    def agrees(self, by_column: float, by_row: float) -> bool:
        """Whether a pivot's two computed values agree. If not, updated factors are discarded."""
        if abs(by_column - by_row) <= PIVOT_DISAGREEMENT * abs(by_row):
            return True
        self.support.factors.is_usable = self.support.factors.slots == self.support.rows
        return False

    def exchange(self, slot: int, entering: int) -> None:
        leaving, pivot = self.support.factors.column_at[slot], self.column.value[slot]
        self.row.exchange(entering, leaving)
        new_slot = self.support.exchange(slot, entering, pivot, self.value[entering])
        self.support.weight_at[new_slot] = 1.0
        self.hold(leaving)

    def push_value(self, j: int) -> bool:
        """Pushes held entry j towards a bound. False if that needs fresh factors first."""
        self.support.hold_near(j, self.value[j])
        move = self.support.value[j] - self.value[j]
        if move == 0.0:
            return True
        self.support.factors.load_column(self.column, j)
        self.support.factors.solve(self.column, True)
        if self.follows_cost:
            move = self.downhill(j, move)
        sign = native.copysign(1.0, move)
        slot = self.find_blocking(sign, abs(move))
        if slot >= 0:
            self.row.compute_rho(slot)
            if not self.agrees(self.column.value[slot], self.pivot_by_row(j)):
                if not self.support.factors.is_usable:
                    self.hold(j)
                    return False
                slot, move = -1, self.support.value[j] - self.value[j]
        if slot >= 0:
            move = sign * self.room(slot, sign) / abs(self.column.value[slot])
        self.value[j] += move
        if move != 0.0:
            for k in range(self.column.count):
                at = self.column.index[k]
                basic = self.support.factors.column_at[at]
                moved = self.value[basic] - move * self.column.value[at]
                self.value[basic] = min(
                    max(moved, self.support.lower_at[at]), self.support.upper_at[at]
                )
        self.support.factors.work += 8.0 * self.column.count + 50.0
        if slot < 0:
            self.value[j] = self.support.value[j]
            return True
        falls = native.one_if(sign * self.column.value[slot] > 0.0)
        end = self.support.lower_at[slot] if falls else self.support.upper_at[slot]
        self.value[self.support.factors.column_at[slot]] = end
        self.exchange(slot, j)
        return True

    def downhill(self, j: int, move: float) -> float:
        """Returns entry j's move, or the opposite one if this one would worsen the objective."""
        slope, cost = self.support.cost[j], self.support.cost
        for k in range(self.column.count):
            at = self.column.index[k]
            slope -= cost[self.support.factors.column_at[at]] * self.column.value[at]
        if slope * move <= SLACK or abs(slope) <= self.support.sign_tolerance:
            return move
        end = self.support.upper[j] if move < 0.0 else self.support.lower[j]
        if abs(end) < native.INF:
            self.support.hold_at(j, move < 0.0)
        elif self.find_blocking(-native.copysign(1.0, move), native.INF) < 0:
            return move
        return native.number(end - self.value[j])

    def find_blocking(self, sign: float, length: float) -> int:
        """Returns the slot with the largest pivot among those that block first, or −1."""
        listed, alpha = self.column.index, self.column.value
        reach = length
        for k in range(self.column.count):
            size = abs(alpha[listed[k]])
            if size > LEAST_ALPHA and self.room(listed[k], sign) + SLACK < reach * size:
                reach = (self.room(listed[k], sign) + SLACK) / size
        blocking, largest = -1, LEAST_ALPHA
        if reach < length:
            for k in range(self.column.count):
                size = abs(alpha[listed[k]])
                if size > largest and self.room(listed[k], sign) <= reach * size:
                    blocking, largest = listed[k], size
        return blocking

    def room(self, slot: int, sign: float) -> float:
        value = self.value[self.support.factors.column_at[slot]]
        below, above = value - self.support.lower_at[slot], self.support.upper_at[slot] - value
        return native.number(below if sign * self.column.value[slot] > 0.0 else above)

    def pivot_by_row(self, j: int) -> float:
        total = 0.0
        for p in range(self.support.scaled.start[j], self.support.scaled.start[j + 1]):
            slot = self.support.factors.order.slot_of_row[self.support.scaled.index[p]]
            total += self.support.scaled.value[p] * self.row.rho.value[slot]
        return total

    def count_left(self) -> int:
        """Counts the pushes that are due and have not had their turn."""
        count = 0
        for turn in range(self.turn, 2 * self.support.entries):
            count += self.is_due(turn)
        return count

    def publish(self) -> None:
        """Shows the present point as the support's pseudoplan."""
        for j in range(self.support.entries):
            if self.support.slot_of[j] >= 0:
                self.support.value_at[self.support.slot_of[j]] = self.value[j]

    def let_go(self) -> None:
        """Puts every held entry that is still inside on a bound, as the main loop expects."""
        self.support.hold_all_near(self.value)

    def excuse_signs(self) -> None:
        """Shifts the costs of entries whose estimates have the wrong sign, so that none flips."""
        for j in range(self.support.entries):
            if self.support.wrongness(j) > self.support.sign_tolerance:
                self.support.shift_estimate(j, 0.0)
