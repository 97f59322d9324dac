"""Merges parallel rows and parallel columns (Tomlin and Welch, 1986; Andersen and Andersen, 1995).

A line's key is |Σ w·a| / Σ |a|, with a scattered weight w for each crossing line. It depends on
neither the scale of the line nor the order of its slots, so multiples meet in a hash table.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.presolve import columns, integers, merging, rounding
from adaptive_lp.presolve import journal as kinds
from adaptive_lp.presolve.workspace import Workspace

KEY_STEPS = 2.0**29
MOST_PROBES = 8


def weight(e: int) -> float:
    """Returns a number in [1, 2) that looks random, and is the same on every machine."""
    spread = 4050.37 * native.sqrt(e + 2.3)
    whole = int(spread)
    return 1.0 + (spread - whole)


class Duplicates:
    """A hash table of lines by key, which merges each line with an earlier multiple of it."""

    def __init__(self, work: Workspace) -> None:
        self.work = work
        self.owner: list[Any] = []
        self.buckets = 1 << min(native.exponent(2.0 * work.size + 0.5) + 1, 29)
        self.head = native.new_ints(self.owner, self.buckets)
        self.behind = native.new_ints(self.owner, work.size)
        self.key = native.new_ints(self.owner, work.size)
        self.is_new = native.new_octets(self.owner, work.size)
        self.slot = native.zero_ints(self.owner, work.size)
        self.weight = native.new_floats(self.owner, work.size)
        for e in range(work.size):
            self.weight[e] = weight(e)

    def clear(self) -> None:
        for bucket in range(self.buckets):
            self.head[bucket] = -1

    def visit(self, e: int) -> None:
        """Merges line e with a multiple that was visited before it, or else files it."""
        self.is_new[e] = not self.work.has_key[e]
        if self.is_new[e]:
            self._make_key(e)
        key = self.key[e]
        bucket = key & (self.buckets - 1)
        earlier, probes = self.head[bucket], 0
        while earlier >= 0 and probes < MOST_PROBES:
            is_new_pair = self.is_new[e] or self.is_new[earlier]
            if self.key[earlier] == key and is_new_pair and not self.work.removed[earlier]:
                factor = self._ratio(e, earlier)
                if factor != 0.0 and e >= self.work.cols:
                    _merge_rows(self.work, e, earlier, factor)
                elif factor != 0.0:
                    _merge_columns(self.work, e, earlier, factor)
                if self.work.removed[e]:
                    return
            earlier, probes = self.behind[earlier], probes + 1
        self.behind[e], self.head[bucket] = self.head[bucket], e

    def _make_key(self, e: int) -> None:
        weighted, size = 0.0, 0.0
        for p in range(self.work.start[e], self.work.end[e]):
            weighted += self.weight[self.work.other[p]] * self.work.value[p]
            size += abs(self.work.value[p])
        self.work.effort += self.work.end[e] - self.work.start[e]
        key = 0  # for a line that is empty or overflows
        if abs(weighted) < 2.0 * size:
            key = int(KEY_STEPS * (abs(weighted) / size))
        self.key[e], self.work.has_key[e] = key, 1

    def _ratio(self, e: int, partner: int) -> float:
        """Returns the factor by which line e is a multiple of its partner, or 0."""
        first, last = self.work.start[partner], self.work.end[partner]
        if last - first != self.work.end[e] - self.work.start[e]:
            return 0.0
        self.work.effort += 2 * (last - first)
        for q in range(first, last):
            self.slot[self.work.other[q]] = q
        # An integer program's lines may differ by no more than a plan may miss a row by.
        factor, share = 0.0, 0.125 if self.work.has_integers else 1.0
        for p in range(self.work.start[e], self.work.end[e]):
            q, a = self.slot[self.work.other[p]], self.work.value[p]
            if not first <= q < last or self.work.other[q] != self.work.other[p]:
                return 0.0
            if factor == 0.0:
                factor = a / self.work.value[q]
            elif abs(a - factor * self.work.value[q]) > share * rounding.noise_of(a):
                return 0.0
        return factor


def _merge_rows(work: Workspace, i: int, partner: int, factor: float) -> None:
    """Removes row i, and gives its sides to the partner. Undone by `rows.undo_multiple`."""
    if work.is_noisy(i, 0.0) or work.is_noisy(partner, 0.0):
        return
    step = work.journal.record(kinds.DUPLICATE_ROW, i, partner, factor)
    work.remove(i)
    first, second = work.lower[i] / factor, work.upper[i] / factor
    merging.tie(work, step, partner, first, second, work.bound_noise[i] / abs(factor))


def _merge_columns(work: Workspace, j: int, partner: int, factor: float) -> None:
    """Merges two parallel columns, or fixes the dominated one if their costs are not parallel.

    The estimates obey Δ_j = factor·Δ_partner + excess. A merge is undone by `merging.unpool`.
    """
    noise = max(work.cost_noise[j], abs(factor) * work.cost_noise[partner])
    noise = max(noise, rounding.noise_of(work.cost[j]))
    excess = rounding.cleaned(work.cost[j] - factor * work.cost[partner], noise)
    if excess != 0.0:
        if not _fix_if_dominated(work, j, partner, factor, excess):
            _fix_if_dominated(work, partner, j, 1.0 / factor, -excess / factor)
    elif _may_pool(work, j, partner, factor) and _keeps_a_vertex(work, j, partner, factor):
        work.remove(j)
        merging.pool(work, kinds.DUPLICATE_COLUMN, j, partner, factor)


def _fix_if_dominated(work: Workspace, j: int, partner: int, factor: float, excess: float) -> bool:
    """Fixes column j if its partner, which does the same for less, can always take over."""
    room = work.upper[partner] if factor * excess > 0.0 else work.lower[partner]
    if abs(room) < native.INF or not integers.may_replace(work, partner, j, factor):
        return False
    bound = work.lower[j] if excess > 0.0 else work.upper[j]
    if abs(bound) < native.INF:
        columns.fix(work, j, bound)
    else:
        work.unsolvable = True
    return True


def _may_pool(work: Workspace, j: int, partner: int, factor: float) -> bool:
    """Returns whether each column can stand in for the other, as integrality and sets allow."""
    may_go = integers.may_replace(work, partner, j, factor)
    return may_go and integers.may_replace(work, j, partner, 1.0 / factor)


def _keeps_a_vertex(work: Workspace, j: int, partner: int, factor: float) -> bool:
    """Returns whether a vertex of the merged problem can be split into a vertex again.

    A free sum outside the support rests at zero, so both columns must be able to rest there.
    """
    least = work.lower[partner] + min(factor * work.lower[j], factor * work.upper[j])
    most = work.upper[partner] + max(factor * work.lower[j], factor * work.upper[j])
    if least > -native.INF or most < native.INF:
        return True
    return _rests_at_zero(work, j) and _rests_at_zero(work, partner)


def _rests_at_zero(work: Workspace, j: int) -> bool:
    """Returns whether column j is free or has a bound of zero."""
    nearest = min(abs(work.lower[j]), abs(work.upper[j]))
    return nearest == 0.0 or nearest == native.INF
