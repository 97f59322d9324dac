"""Eliminates a column by an equation (Andersen and Andersen, 1995).

Row i gives x_j = (b − Σ a_k·x_k) / a_j, which replaces x_j in the other rows and in the objective.

The column's bounds must not be lost. Either the rows imply them (it is *implied free*), or the
equation has just one other column, which inherits them. An inequality serves as the equation when
it alone stops the column from moving the way its cost prefers.
"""

from adaptive_lp.core import native
from adaptive_lp.presolve import integers, merging, rounding
from adaptive_lp.presolve import journal as kinds
from adaptive_lp.presolve.journal import Journal, Point
from adaptive_lp.presolve.workspace import Workspace

# A pivot is at least this share of the largest value in its row, or else in its column ...
PIVOT_SHARE = 0.01
# ... and in any case this share of the largest in its row.
LEAST_PIVOT_SHARE = 1e-5
# A line whose errors have grown by more than this takes only pivots that add no growth.
MOST_GROWTH = 1e3
# No bound or cost is changed by more than this, or its own digits would be lost.
MOST_SHIFT = 1e9
MOST_COST_GROWTH = 1e6
# Fill is not even counted if all but one in so many of the changed places must be nonzero already.
MOST_OVERLAP = 8
VANISHED = 1e-12  # a sum that is this share of its terms is zero


def doubleton(work: Workspace, i: int) -> bool:
    """Eliminates a column of the two in equation i, the shorter if its pivot allows."""
    p, q = work.start[i], work.start[i] + 1
    j, k = work.other[p], work.other[q]
    excess = (work.end[j] - work.start[j]) - (work.end[k] - work.start[k])
    if excess > 0 or (excess == 0 and abs(work.value[p]) < abs(work.value[q])):
        p, q = q, p
    if abs(work.value[p]) < 0.1 * PIVOT_SHARE * abs(work.value[q]) or _compounds(
        work, work.twin[p]
    ):
        p, q = q, p
    if not integers.may_solve_for(work, work.other[p], i, work.value[p]):
        p, q = q, p
        is_stable = abs(work.value[p]) >= LEAST_PIVOT_SHARE * abs(work.value[q])
        if not is_stable or not integers.may_solve_for(work, work.other[p], i, work.value[p]):
            return False
    j, k, pivot, a = work.other[p], work.other[q], work.value[p], work.value[q]
    if abs(pivot) < 0.1 * PIVOT_SHARE * abs(a) and _compounds(work, work.twin[q]):
        return False
    if work.lower[j] == work.upper[j] or work.lower[k] == work.upper[k]:
        return False  # fixing that column comes first
    if _swamps(work, work.twin[p], work.lower[i]):
        return False
    # The other column inherits the bounds, which are blurred where they cancel the side.
    if work.is_noisy(i, pivot * work.bound_noise[j] / rounding.noise_of(1.0)):
        return False
    if not _has_room(work, i, j):
        work.enqueue(i)
        return True
    step = _substitute(work, kinds.DOUBLETON, i, work.twin[p])
    rhs = work.lower[i]
    noise = max(work.bound_noise[i], rounding.noise_of(rhs))
    noise = work.joint_noise(noise, abs(pivot) * work.bound_noise[j])
    first = rounding.cleaned(rhs - pivot * work.lower[j], noise) / a
    second = rounding.cleaned(rhs - pivot * work.upper[j], noise) / a
    integers.tie(work, step, i, k, first, second, noise / abs(a), abs(a) / min(abs(pivot), 1.0))
    return True


def undo_doubleton(journal: Journal, step: int, point: Point) -> None:
    p = journal.start[journal.partner[step]]
    merging.untie(journal, step, point, journal.other[p], -journal.value[p] / journal.factor[step])
    _solve_equation(journal, step, point)


def eliminate(work: Workspace, j: int, most_fill: int) -> None:
    """Substitutes column j if it is implied free, and that adds at most `most_fill` nonzeros."""
    # The rows that stop the column from falling and from rising, and the slot of one of each.
    below, above, slot_below, slot_above, has_equation = 0, 0, -1, -1, False
    for p in range(work.start[j], work.end[j]):
        i, a = work.other[p], work.value[p]
        has_lower, has_upper = work.lower[i] > -native.INF, work.upper[i] < native.INF
        if has_lower if a > 0.0 else has_upper:
            below, slot_below = below + 1, p
        if has_upper if a > 0.0 else has_lower:
            above, slot_above = above + 1, p
        has_equation = has_equation or work.lower[i] == work.upper[i]
    work.effort += work.end[j] - work.start[j]
    work.may_be_free[j] = 0

    if has_equation:
        if _is_stopped(work, j, -1.0) and _is_stopped(work, j, 1.0):
            p = _shortest_equation(work, j)
            if p >= 0:
                _try_pivot(work, j, p, work.lower[work.other[p]], most_fill)
        return
    if below == 1 and work.cost[j] >= 0.0:
        _try_inequality(work, j, slot_below, -1.0, most_fill)
    if above == 1 and work.cost[j] <= 0.0 and not work.removed[j]:
        _try_inequality(work, j, slot_above, 1.0, most_fill)


def _try_inequality(work: Workspace, j: int, p: int, direction: float, most_fill: int) -> None:
    """Tries to eliminate column j by the row in slot p, which alone stops it in this direction.

    That row may therefore be taken as tight.
    """
    i = work.other[p]
    lower, upper = work.lower[i], work.upper[i]
    rhs = upper if direction * work.value[p] > 0.0 else lower
    work.lower[i] = work.upper[i] = rhs
    is_free = _is_stopped(work, j, direction) and _is_stopped(work, j, -direction)
    work.lower[i], work.upper[i] = lower, upper
    if is_free and _is_stable(work, p, work.largest(j)):
        _try_pivot(work, j, p, rhs, most_fill)


def _is_stopped(work: Workspace, j: int, direction: float) -> bool:
    """Returns whether some row stops column j in this direction no later than its own bound."""
    bound = work.upper[j] if direction > 0.0 else work.lower[j]
    opposite = work.lower[j] if direction > 0.0 else work.upper[j]
    if abs(bound) == native.INF:
        return True
    for p in range(work.start[j], work.end[j]):
        # The row as a·x_j + rest ≤ ceiling, signed so that a·x_j grows in this direction.
        i, a = work.other[p], direction * abs(work.value[p])
        negated = 1 if a * work.value[p] < 0.0 else 0
        ceiling = -work.lower[i] if negated else work.upper[i]
        if ceiling == native.INF or not work.knows_activity(i):
            continue
        side = 2 * (i - work.cols) + negated
        rest = work.activity.least_without(side, j, a * opposite)
        if rest > -native.INF:
            noise = max(work.activity.noise_without(side, j), work.bound_noise[i])
            noise = max(noise, rounding.noise_of(ceiling))
            if (ceiling - rest - a * bound) / abs(a) <= rounding.tie(noise / abs(a)):
                return True
    return False


def _shortest_equation(work: Workspace, j: int) -> int:
    """Returns the slot in column j of the shortest equation with a stable pivot, or −1."""
    best, best_length, largest = -1, work.size, work.largest(j)
    for p in range(work.start[j], work.end[j]):
        i = work.other[p]
        length = work.end[i] - work.start[i]
        if work.lower[i] == work.upper[i] and length < best_length and _is_stable(work, p, largest):
            best, best_length = p, length
    return best


def _is_stable(work: Workspace, p: int, largest_in_column: float) -> bool:
    """Returns whether the pivot in slot p is large enough beside its row and its column."""
    pivot = abs(work.value[p])
    share = LEAST_PIVOT_SHARE if pivot >= PIVOT_SHARE * largest_in_column else PIVOT_SHARE
    return pivot >= share * work.largest(work.other[p]) and not _compounds(work, p)


def _compounds(work: Workspace, p: int) -> bool:
    """Returns whether the pivot in column slot p would multiply errors that have already grown.

    A chain of such pivots runs a recurrence in its unstable direction, however mild each one is.
    """
    i, j, pivot = work.other[p], work.other[work.twin[p]], abs(work.value[p])
    if work.has_integers:
        return False  # their rounding is tracked in `bound_noise`
    if work.growth[j] > MOST_GROWTH and pivot < work.largest(i):
        return True
    return work.growth[i] > MOST_GROWTH and pivot < work.largest(j)


def _try_pivot(work: Workspace, j: int, p: int, rhs: float, most_fill: int) -> None:
    """Eliminates column j by the row in slot p, if accuracy, integrality, fill and room allow."""
    i = work.other[p]
    if _swamps(work, p, rhs) or not integers.may_solve_for(work, j, i, work.value[p]):
        return
    work.may_be_free[j] = 1
    if _fill_is_within(work, i, j, most_fill) and _has_room(work, i, j):
        work.lower[i] = work.upper[i] = rhs
        _substitute(work, kinds.SUBSTITUTION, i, p)


def _swamps(work: Workspace, p: int, rhs: float) -> bool:
    """Returns whether the pivot in column slot p would spread a big M over bounds or costs."""
    i, j, most = work.other[p], work.other[work.twin[p]], MOST_SHIFT * abs(work.value[p])
    if rhs != 0.0 and abs(rhs) * max(1.0, work.largest(j)) > most:
        return True
    if work.is_noisy(i, 0.0) or (work.has_integers and _swamps_a_cost(work, i, j, work.value[p])):
        return True
    return work.cost[j] != 0.0 and abs(work.cost[j]) * work.largest(i) > most


def _swamps_a_cost(work: Workspace, i: int, j: int, pivot: float) -> bool:
    """Returns whether a cost in row i would lose half its digits to the price of column j."""
    price = abs(work.cost[j] / pivot)
    for p in range(work.start[i], work.end[i] if price > 0.0 else 0):
        if 0.0 < MOST_COST_GROWTH * abs(work.cost[work.other[p]]) < price * abs(work.value[p]):
            return True
    return False


def _fill_is_within(work: Workspace, i: int, j: int, most_fill: int) -> bool:
    width, height = work.end[i] - work.start[i] - 1, work.end[j] - work.start[j] - 1
    allowed = most_fill + width + height + 1
    if height == 0 or width <= allowed // height:
        return True
    if width // MOST_OVERLAP > allowed // height:
        return False
    for p in range(work.start[j], work.end[j]):
        if work.other[p] != i:
            for q in range(work.start[i], work.end[i]):
                if work.other[q] != j and work.find(work.other[p], work.other[q]) < 0:
                    allowed -= 1
                    if allowed < 0:
                        return False
    return True


def _has_room(work: Workspace, i: int, j: int) -> bool:
    """Returns whether the storage can take the fill. If not, it asks for more."""
    slots = 0
    for p in range(work.start[j], work.end[j]):
        if work.other[p] != i:
            slots += work.room_to_grow(work.other[p], work.end[i] - work.start[i] - 2)
    for p in range(work.start[i], work.end[i]):
        if work.other[p] != j:
            slots += work.room_to_grow(work.other[p], work.end[j] - work.start[j] - 2)
    if work.used + slots > work.capacity:
        work.slots_wanted = slots
        return False
    return True


def _substitute(work: Workspace, kind: int, i: int, pivot_slot: int) -> int:
    """Eliminates by equation i the column that owns `pivot_slot`, and returns the step."""
    j, pivot = work.other[work.twin[pivot_slot]], work.value[pivot_slot]
    work.delete(j, pivot_slot)
    work.remove(j)
    work.remove(i)
    work.price_out(j, i, pivot)
    for q in range(work.start[i], work.end[i]):
        k = work.other[q]
        work.growth[k] = max(work.growth[k], work.growth[j] * abs(work.value[q] / pivot))
    for p in range(work.start[j], work.end[j]):
        row, multiple = work.other[p], work.value[p] / pivot
        work.shift_row(row, multiple * work.lower[i], abs(multiple) * work.bound_noise[i])
        work.growth[row] = max(work.growth[row], work.growth[i] * abs(multiple))
        work.changes[row] += work.end[i] - work.start[i]
        for q in range(work.start[i], work.end[i]):
            _add(work, row, work.other[q], -multiple * work.value[q])
    return work.journal.record(kind, j, i, pivot)


def _add(work: Workspace, i: int, j: int, amount: float) -> None:
    """Adds to the coefficient in row i and column j, and deletes it if it cancels."""
    p = work.find(i, j)
    if p < 0:
        work.insert(i, j, amount)
    elif abs(work.value[p] + amount) <= VANISHED * abs(amount):
        left = abs(work.value[p] + amount)
        if work.has_integers and left > rounding.noise_of(amount):
            work.bound_noise[i] += left * work.reach(j)
        work.delete(i, p)
    else:
        work.value[p] += amount
        work.value[work.twin[p]] = work.value[p]


def undo_substitution(journal: Journal, step: int, point: Point) -> None:
    j = journal.entry[step]
    point.estimate[j], point.basis[j] = 0.0, 1
    _solve_equation(journal, step, point)


def _solve_equation(journal: Journal, step: int, point: Point) -> None:
    """Finds the column's value, and the potential that gives it the estimate it has been set."""
    j, i, pivot = journal.entry[step], journal.partner[step], journal.factor[step]
    rhs = journal.lower[i]
    value = (rhs - journal.dot(i, point.value)) / pivot
    inside = min(max(value, journal.lower[j]), journal.upper[j])
    point.value[j] = inside if abs(pivot * (inside - value)) <= rounding.CAP else value
    point.value[i], point.basis[i] = rhs, 0
    journal.add(j, rhs / pivot, point.value)
    priced = journal.cost[j] - journal.dot(j, point.estimate)
    point.estimate[i] = (priced - point.estimate[j]) / pivot
