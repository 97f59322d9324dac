"""The entry points of presolve, and the postsolve of a reduced problem's solution."""

from collections.abc import Callable
from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.accuracy import Accuracy
from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats, Ints
from adaptive_lp.core.quiet import Quiet
from adaptive_lp.linalg import kernels
from adaptive_lp.presolve import columns, merging, rows, substitution, survey
from adaptive_lp.presolve import journal as kinds
from adaptive_lp.presolve.carry import carry_forward
from adaptive_lp.presolve.journal import Journal, Point
from adaptive_lp.presolve.lines import MOST_SLOTS
from adaptive_lp.presolve.schedule import PresolveSchedule
from adaptive_lp.presolve.workspace import Workspace

# Unless this share of the rows, the columns or the nonzeros goes, postsolve outweighs the gain.
LEAST_GAIN = 0.03
_WRONG_SIZE = "the solution does not have the size of the reduced problem"


def presolve(
    form: Form, should_stop: Callable[[], bool], kinds: Bytes | None = None
) -> "Reduction | None":
    """Returns a smaller problem with the same optimum. `kinds` may pin some columns.

    None if too little can be removed, if `should_stop()` turns true, or if the problem is seen to
    be infeasible or unbounded: the certificate is then best made on the problem itself.
    """
    nonzeros = len(form.values)
    with Quiet():  # interpreted, the arithmetic is NumPy's
        if 2 * nonzeros > MOST_SLOTS or not survey.is_promising(form):
            return None
        work = Workspace(form, kinds)
        if not PresolveSchedule(work).run(should_stop):
            return None
        kept = 1.0 - LEAST_GAIN
        if (
            work.live_rows >= kept * form.rows
            and work.live_cols >= kept * form.cols
            and work.nonzeros >= kept * nonzeros
        ):
            return None
        reduction = Reduction(work)
        return reduction if _is_sound(reduction.form) else None


def presolve_integers(
    form: Form, kinds: Bytes, accuracy: Accuracy, should_stop: Callable[[], bool]
) -> "tuple[Reduction, Accuracy] | None":
    """Presolves an integer program whose columns have these `Kind`s, and returns its accuracy too.

    It is as `presolve`, but any reduction is worth keeping, and only plans can be restored.
    """
    if 2 * len(form.values) > MOST_SLOTS:
        return None
    work = Workspace(form, kinds, accuracy)
    if not PresolveSchedule(work).run(should_stop) or not work.journal.steps:
        return None
    reduction = Reduction(work)
    if not _is_sound(reduction.form):
        return None
    return reduction, _accuracy_of(reduction, work, accuracy)


def _accuracy_of(reduction: "Reduction", work: Workspace, before: Accuracy) -> Accuracy:
    """Returns the reduced accuracy. Noise in column bounds passes to the rows and objective."""
    form, kept = reduction.form, reduction._kept
    noises = np.empty(work.size)
    noise = native.floats([], noises)
    for e in range(work.size):
        noise[e] = work.bound_noise[e]
    of_cols, of_rows = noises[kept[: form.cols]], noises[kept[form.cols :]]
    kernels.combine_lines(form.starts, form.indices, np.abs(form.values), of_cols, of_rows)
    cost_noise = before.cost_noise + work.offset_noise + float(np.abs(form.cost) @ of_cols)
    tolerance = before.tolerance[kept[form.cols :] - work.cols]
    return Accuracy(of_rows, tolerance, before.horizon[kept[: form.cols]], cost_noise)


class Reduction:
    """The smaller problem `form`, and the means to `restore` its solutions."""

    def __init__(self, work: Workspace) -> None:
        self._size = work.size
        self._kept = native.int_array(work.live_cols + work.live_rows)
        self.form = _extract(work, self._kept)
        self._journal = _seal(work)

    def carry(self, solution: Solution) -> Solution:
        """Maps a guess for the original problem to one for the smaller problem."""
        cols = self._journal.cols
        values, estimates = np.zeros(self._size), np.zeros(self._size)
        values[:cols], estimates[cols:], basis = (
            solution.x,
            solution.potentials,
            solution.basis.copy(),
        )
        carry_forward(self._journal, Point(values, estimates, basis))
        kept, width = self._kept, self.form.cols
        return Solution(values[kept[:width]], estimates[kept[width:]], basis[kept])

    def kept_cols(self) -> Ints:
        """Returns the original place of each column."""
        return self._kept[: self.form.cols]

    def restore(self, solution: Solution, gradient: Floats | None = None) -> Solution:
        """Returns the plan, potentials and support of the original problem.

        An optimal vertex gives an optimal vertex. Any other plan gives a plan that is no worse,
        and any other potentials give potentials whose bound is no worse. A `gradient` takes the
        place of `form.cost`, from which it may differ only in pinned columns.
        """
        form, cols, size = self.form, self._journal.cols, self._size
        height, width = form.rows, form.cols
        x, potentials = _as_floats(solution.x, width), _as_floats(solution.potentials, height)
        flags = np.ascontiguousarray(solution.basis, np.uint8)
        if len(flags) != width + height:
            raise ValueError(_WRONG_SIZE)
        activities, sums = native.zero_float_array(height), native.float_array(width)
        values, estimates = native.zero_float_array(size), native.zero_float_array(size)
        basis = native.zero_octet_array(size)
        point = Point(values, estimates, basis)
        owner: list[Any] = []
        kept, value = native.ints(owner, self._kept), native.floats(owner, x)
        activity, priced = native.floats(owner, activities), native.floats(owner, sums)
        cost = native.floats(owner, _as_floats(form.cost if gradient is None else gradient, width))
        potential, flag = native.floats(owner, potentials), native.octets(owner, flags)
        for k in range(width + height):
            point.basis[kept[k]] = flag[k]
        with Quiet():
            kernels.combine_lines(form.starts, form.indices, form.values, x, activities)
            kernels.dot_lines(form.starts, form.indices, form.values, potentials, sums)
            for j in range(width):
                point.value[kept[j]], point.estimate[kept[j]] = value[j], cost[j] - priced[j]
            for i in range(height):
                e = kept[width + i]
                point.value[e], point.estimate[e] = activity[i], potential[i]
            _undo_all(self._journal, point)
        return Solution(values[:cols], estimates[cols:], basis)


def _as_floats(numbers: Any, size: int) -> Floats:
    if not native.is_float_array(numbers, size):
        numbers = np.ascontiguousarray(numbers, float)
        if numbers.shape != (size,):
            raise ValueError(_WRONG_SIZE)
    return numbers


def _extract(work: Workspace, kept_entries: Any) -> Form:
    """Returns what is left of the problem, with sorted indices, and fills in `kept_entries`."""
    height, width = work.live_rows, work.live_cols
    form = Form(
        height,
        width,
        native.zero_int_array(width + 1),
        native.int_array(work.nonzeros),
        native.float_array(work.nonzeros),
        native.float_array(width),
        native.float_array(width + height),
        native.float_array(width + height),
        float(work.offset),
    )
    owner: list[Any] = []
    kept, cursor = native.ints(owner, kept_entries), work.queue  # the queue has done its work
    starts, indices = native.ints(owner, form.starts), native.ints(owner, form.indices)
    values, cost = native.floats(owner, form.values), native.floats(owner, form.cost)
    lower, upper = native.floats(owner, form.lower), native.floats(owner, form.upper)
    state = native.release_gil()
    k = 0
    for e in range(work.size):
        if work.removed[e]:
            continue
        kept[k], lower[k], upper[k] = e, work.lower[e], work.upper[e]
        if e < work.cols:
            cost[k], cursor[e] = work.cost[e], starts[k]
            starts[k + 1] = starts[k] + work.end[e] - work.start[e]
        else:
            for p in range(work.start[e], work.end[e]):
                q = cursor[work.other[p]]
                cursor[work.other[p]] = q + 1
                indices[q], values[q] = k - width, work.value[p]
        k += 1
    native.acquire_gil(state)
    return form


def _seal(work: Workspace) -> Journal:
    work.journal.seal(work, work.lower, work.upper, work.cost)
    return work.journal


def _is_sound(form: Form) -> bool:
    """Returns whether nothing has overflowed, underflowed or become NaN."""
    owner: list[Any] = []
    values, cost = native.floats(owner, form.values), native.floats(owner, form.cost)
    lower, upper = native.floats(owner, form.lower), native.floats(owner, form.upper)
    for p in range(len(form.values)):
        if not 0.0 < abs(values[p]) < native.INF:
            return False
    for j in range(len(form.cost)):
        if not abs(cost[j]) < native.INF:
            return False
    for e in range(len(form.lower)):
        if not lower[e] <= upper[e] or lower[e] == native.INF or upper[e] == -native.INF:
            return False
    return abs(form.offset) < native.INF


def _undo_all(journal: Journal, point: Point) -> None:
    """Undoes the journal's steps on the point, last first."""
    state = native.release_gil()
    for step in range(journal.steps - 1, -1, -1):
        kind = journal.kind[step]
        if kind == kinds.FIXED_COLUMN:
            columns.undo_fixed(journal, step, point)
        elif kind == kinds.LOOSE_COLUMN:
            columns.undo_loose(journal, step, point)
        elif kind == kinds.SLACK_COLUMN:
            columns.undo_slack(journal, step, point)
        elif kind == kinds.DUPLICATE_COLUMN:
            merging.unpool(journal, step, point)
        elif kind == kinds.REDUNDANT_ROW:
            rows.undo_redundant(journal, step, point)
        elif kind == kinds.SINGLETON_ROW or kind == kinds.DUPLICATE_ROW:
            rows.undo_multiple(journal, step, point)
        elif kind == kinds.FORCING_ROW:
            rows.undo_forcing(journal, step, point)
        elif kind == kinds.DOUBLETON:
            substitution.undo_doubleton(journal, step, point)
        else:
            substitution.undo_substitution(journal, step, point)
    native.acquire_gil(state)
