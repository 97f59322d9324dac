"""Each reduction and its undo step, on the smallest problem that calls for it."""

import numpy as np
import pytest
from presolve_oracle import (
    INF,
    assert_round_trip,
    kinds_used,
    make_form,
    optimum,
    reduce_fully,
    rescaled,
)

from adaptive_lp.presolve import journal

# The kinds of step, which are C variables once compiled.
REDUNDANT, SINGLETON, FORCING, DUPLICATE_ROW = 0, 1, 2, 3
FIXED, LOOSE, SLACK, DUPLICATE_COLUMN, SUBSTITUTION, DOUBLETON = 4, 5, 6, 7, 8, 9

# No reduction applies to this core. Each case adds to it.
CORE = [[2, 1, -1], [1, -3, 2], [-1, 2, 3]]
CORE_ROWS = [(-2, 7), (-5, 4), (1, 9)]
CORE_COLS = [(0, 4), (0, 3), (0, 5)]
POSITIVE, FREE = (0, INF), (-INF, INF)


def extended(cols=(), rows=()):
    """The core with more columns (cost, entries in its rows, bounds) and rows (entries, bounds)."""
    matrix = np.zeros((3 + len(rows), 3 + len(cols)))
    matrix[:3, :3] = CORE
    for j, (_, entries, _) in enumerate(cols):
        matrix[:3, 3 + j] = entries
    for i, (entries, _) in enumerate(rows):
        matrix[3 + i, : len(entries)] = entries
    cost = [-1, -2, 1, *(col[0] for col in cols)]
    row_bounds, col_bounds = [row[1] for row in rows], [col[2] for col in cols]
    return make_form(cost, matrix, CORE_ROWS + row_bounds, CORE_COLS + col_bounds, offset=2.0)


def rows_only(*rows):
    return extended(rows=rows)


def cols_only(*cols):
    return extended(cols=cols)


# The problem, the kinds of step that it must take, and the rows and columns that are left.
CASES = {
    "empty row": (rows_only(([], (-1, 0))), {REDUNDANT}, (3, 3)),
    "free row": (rows_only(([1, 1, 1], FREE)), {REDUNDANT}, (3, 3)),
    "redundant row": (rows_only(([1, 1, 1], (0, 12))), {REDUNDANT}, (3, 3)),
    "row implied by another": (
        rows_only(([1, 1, 0], (-INF, 3)), ([1, 0, 1], (-INF, 8))),
        {REDUNDANT},
        (4, 3),
    ),
    "singleton row": (rows_only(([0, -2], (-4, -1))), {SINGLETON}, (3, 3)),
    "singleton row that ties with a bound": (rows_only(([0, 2], (0, 6))), {SINGLETON}, (3, 3)),
    "singleton equation": (rows_only(([0, 2], (2, 2))), {SINGLETON, FIXED}, (3, 2)),
    "forcing row": (
        extended(
            [(-3, [1, 1, 0], (0, 2)), (5, [0, 1, 1], (-1, 1))], [([0, 0, 0, 1, -2], (-9, -2))]
        ),
        {FORCING, FIXED},
        (3, 3),
    ),
    "duplicate rows make a range": (
        rows_only(([1, 1, 1], (3, INF)), ([-2, -2, -2], (-9, INF))),
        {DUPLICATE_ROW},
        (4, 3),
    ),
    "duplicate rows make an equation": (
        rows_only(([1, 1, 1], (4, INF)), ([3, 3, 3], (-INF, 12))),
        {DUPLICATE_ROW},
        (4, 3),
    ),
    "fixed column": (cols_only((3, [1, 2, -1], (1, 1))), {FIXED}, (3, 3)),
    "empty columns": (
        cols_only((3, [0, 0, 0], (-1, 2)), (0, [0, 0, 0], (-INF, -2))),
        {FIXED},
        (3, 3),
    ),
    "empty free column": (cols_only((0, [0, 0, 0], FREE)), {LOOSE}, (3, 3)),
    "column that no row holds back": (
        extended([(2, [0, 0, 0], (1, 5))], [([1, 1, 1, 1], (-INF, 5))]),
        {FIXED},
        (4, 3),
    ),
    "column dominated through the potentials' limits": (
        cols_only((1, [1, 0, 0], POSITIVE), (1, [0, 1, 0], POSITIVE), (4, [1, 2, 0], (0, 3))),
        {FIXED},
        (3, 5),
    ),
    "column that satisfies its rows for nothing": (
        extended(
            [(0, [0, 0, 0], (1, INF))], [([1, 1, 0, -1], (-INF, 2)), ([0, 1, 1, 2], (6, INF))]
        ),
        {LOOSE, REDUNDANT},
        (3, 3),
    ),
    "slack column": (cols_only((0, [0, 0, -2], (1, 2))), {SLACK}, (3, 3)),
    "slack column with a cost": (
        extended([(2, [0, 0, 0], (0, 1))], [([1, 1, 1, 2], (5, 5))]),
        {SLACK},
        (4, 3),
    ),
    "duplicate columns": (cols_only((2, [-4, -2, 2], (0, 1))), {DUPLICATE_COLUMN}, (3, 3)),
    "a free column split in two": (
        cols_only((1, [1, 1, 1], POSITIVE), (-1, [-1, -1, -1], POSITIVE)),
        {DUPLICATE_COLUMN},
        (3, 4),
    ),
    "duplicate column that costs more": (
        cols_only((-1, [1, -1, 1], POSITIVE), (-1.5, [2, -2, 2], (1, 4))),
        {FIXED},
        (3, 4),
    ),
    "doubleton equation": (
        extended([(1, [1, 1, 0], (-1, 1))], [([0, 1, 0, 2], (3, 3))]),
        {DOUBLETON},
        (3, 3),
    ),
    "implied free singleton column": (
        extended([(2, [0, 0, 0], POSITIVE)], [([1, 1, 1, -1], (0, 0))]),
        {SUBSTITUTION},
        (3, 3),
    ),
    "implied free singleton column in an inequality": (
        extended([(2, [0, 0, 0], POSITIVE)], [([1, 1, 1, -1], (-INF, -1))]),
        {SUBSTITUTION},
        (3, 3),
    ),
    "implied free column": (
        extended([(-1, [1, 0, -1], (0, 12))], [([1, 1, 1, -1], (0, 0))]),
        {SUBSTITUTION},
        (3, 3),
    ),
    "column that one inequality stops": (
        extended([(1, [0, 0, 0], FREE)], [([1, 1, 1, -1], (-INF, 1)), ([1, -1, 0, 1], (-INF, 3))]),
        {SUBSTITUTION},
        (4, 3),
    ),
}


def test_the_core_cannot_be_reduced():
    assert kinds_used(reduce_fully(extended())) == set()


def test_the_cases_cover_every_kind_of_step():
    assert set().union(*(kinds for _, kinds, _ in CASES.values())) == set(range(journal.KINDS))


@pytest.mark.parametrize("name", CASES)
def test_reduction_is_made_and_undone(name):
    form, kinds, size = CASES[name]
    reduction = reduce_fully(form)
    assert kinds_used(reduction) == kinds
    assert (reduction.form.rows, reduction.form.cols) == size
    assert assert_round_trip(form, reduction, np.random.default_rng(0))


@pytest.mark.parametrize("name", CASES)
def test_undo_at_other_vertices_and_with_other_signs(name):
    form, rng, solved = CASES[name][0], np.random.default_rng(1), 0
    for _ in range(12):
        changed = rescaled(form, np.ones(form.cols + form.rows))
        changed.cost[:3] = rng.integers(-3, 4, 3)
        signs = rng.choice([-1.0, 1.0], form.cols + form.rows)
        changed = rescaled(changed, signs)
        solved += assert_round_trip(changed, reduce_fully(changed), rng)
    assert solved == 12


def test_singleton_row_takes_the_estimate_that_points_at_its_bound():
    form = make_form([-3], [[2]], [(-INF, 8)], [(0, 10)])
    reduction = reduce_fully(form)
    restored = reduction.restore(optimum(reduction.form))
    assert (reduction.form.cols, reduction.form.offset) == (0, -12)
    assert restored.x == [4] and restored.potentials == [-1.5]
    assert restored.basis.tolist() == [1, 0]


def test_duplicate_rows_become_one_two_sided_row():
    reduced = reduce_fully(CASES["duplicate rows make a range"][0]).form
    assert (reduced.lower[-1], reduced.upper[-1]) == (3, 4.5)


def test_equation_of_a_costed_slack_joins_the_support_even_inside_its_range():
    form = extended([(0.5, [0, 0, 0], (0, 9))], [([1, 1, 1, 1], (10, 10))])
    reduction = reduce_fully(form)
    restored = reduction.restore(optimum(reduction.form))
    assert kinds_used(reduction) == {SLACK} and 0 < restored.x[3] < 9
    assert restored.potentials[3] == 0.5 and restored.basis[3] and not restored.basis[-1]


@pytest.mark.parametrize(
    "form",
    [
        pytest.param(rows_only(([1, 1, 1], (3, 2))), id="crossed bounds"),
        pytest.param(rows_only(([], (1e-12, 1))), id="empty row"),
        pytest.param(rows_only(([1], (5, 6))), id="singleton row"),
        pytest.param(rows_only(([1, 1, 1], (12.001, INF))), id="row out of reach"),
        pytest.param(rows_only(([1, 1, 1], (5, INF)), ([2, 2, 2], (0, 9))), id="duplicate rows"),
        pytest.param(cols_only((-1e-12, [0, 0, 0], POSITIVE)), id="unbounded column"),
        pytest.param(
            cols_only((1, [1, 1, 1], POSITIVE), (-2, [-1, -1, -1], POSITIVE)),
            id="unbounded pair of columns",
        ),
    ],
)
def test_a_problem_with_no_optimum_is_left_to_the_engine(form):
    assert reduce_fully(form) is None


@pytest.mark.parametrize(
    "form",
    [
        pytest.param(rows_only(([1e-12, 1e-12, 1e-12], (-INF, 5e-12))), id="tiny row"),
        pytest.param(rows_only(([1, 1, 0], (-INF, 7 - 1e-10))), id="nearly redundant row"),
        pytest.param(rows_only(([2, 1 + 1e-11, -1], (0, 5))), id="nearly duplicate row"),
        pytest.param(cols_only((-1 - 1e-11, [2, 1, -1], (0, 1))), id="nearly duplicate column"),
        pytest.param(
            extended([(1, [1, 1, 0], (1e-3, 1e13))], [([1, 1, 1, -1], (0, 0))]),
            id="nearly implied bound opposite a big M",
        ),
        pytest.param(
            extended([(1, [1, 1, 0], FREE)], [([1, 1, 1, 1e-9], (3, 3))]), id="tiny pivot"
        ),
        pytest.param(
            extended([(1e13, [0, 0, 0], POSITIVE)], [([1, 1, 1, 1], (5, 5))]), id="big-M cost"
        ),
    ],
)
def test_near_misses_are_not_reduced(form):
    assert kinds_used(reduce_fully(form)) == set()


def test_rounding_is_not_taken_for_infeasibility():
    form = make_form([1, 1, 1], [[1, 1, -1]], [(0, 0)], [(0.1, 0.1), (0.2, 0.2), (0.3, 0.3)])
    assert reduce_fully(form).form.rows == 0


def test_a_cost_cancelled_at_a_large_scale_is_not_taken_for_unboundedness():
    form = make_form([-18, 6, -6], [[-9, 3, -3]], [(-5, INF)], [(-INF, 7), (-INF, -1), FREE])
    for powers in ([-6, 6, -5, 1], [-7, 1, -5, 1], [-8, -1, -6, 3]):
        assert reduce_fully(rescaled(form, 10.0 ** np.array(powers))) is not None
