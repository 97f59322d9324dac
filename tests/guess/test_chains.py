"""Long chains of equations are solved in their stable direction, and in few iterations."""

import itertools

import numpy as np
import pytest
import scipy.sparse as sparse
from checker import check_result
from peers import highs_peer
from problems import chains

from adaptive_lp import Problem, Solver, solve
from adaptive_lp.guess.auction import auction
from adaptive_lp.linalg import kernels

pytestmark = pytest.mark.heavy


def implicit_steps(cells, steps):
    """The matrix of implicit Euler steps of the heat equation."""
    new = sparse.diags([-2.0, 5.0, -2.0], [-1, 0, 1], (cells, cells))
    return sparse.kron(sparse.identity(steps), new) - sparse.eye(cells * steps, k=-cells)


@pytest.mark.parametrize("bounded", [True, False])
@pytest.mark.parametrize("make", chains.KINDS)
def test_each_kind_has_the_optimum_that_highs_finds(make, bounded):
    problem = make(600, bounded, seed=1)
    result = solve(problem)
    check_result(problem, result)
    assert result.objective == pytest.approx(highs_peer.solve(problem).objective, 1e-7, 1e-7)


@pytest.mark.parametrize("limits", [(0, 100), (-np.inf, np.inf)])
def test_a_simulation_takes_no_iterations_in_any_order_or_units(limits):
    rng, A = np.random.default_rng(0), implicit_steps(50, 60)
    temperatures = rng.uniform(1, 99, 3000)
    A = sparse.diags(10 ** rng.uniform(-3, 3, 3000)) @ A.tocsr()[rng.permutation(3000)]
    result = solve(Problem(1, A, "min", A @ temperatures, A @ temperatures, *limits))
    assert (result.status, result.iterations) == ("optimal", 0)
    assert result.x == pytest.approx(temperatures, abs=1e-8)


def test_a_plate_is_factorised_without_loss_of_rank():
    result = solve(chains.fixed_plate(4900))
    assert (result.status, result.iterations) == ("optimal", 0)


def test_a_controlled_chain_takes_fewer_iterations_than_it_has_controls():
    problem = chains.implicit_heat(5000)
    result = solve(problem, interior=False)
    check_result(problem, result)
    assert result.iterations < problem.shape[1] - problem.shape[0]


def test_a_chain_that_is_unstable_forwards_is_solved():
    """An inverted pendulum with free states, which must end upright."""
    steps, h = 10_000, 0.1
    step = sparse.kron(sparse.eye(steps, k=-1), [[1, h], [h, 1]])
    pushes = sparse.kron(sparse.identity(steps), [[0, 0], [h, -h]])
    A = sparse.hstack([sparse.identity(2 * steps) - step, pushes])
    tilt = np.r_[0.1, np.zeros(2 * steps - 1)]
    reach = np.r_[np.full(2 * steps - 2, np.inf), 0, 0]
    lower, upper = np.r_[-reach, np.zeros(2 * steps)], np.r_[reach, np.ones(2 * steps)]
    problem = Problem(np.repeat([0, 1], 2 * steps), A, "min", tilt, tilt, lower, upper)
    result = solve(problem)
    check_result(problem, result)
    assert result.objective == pytest.approx(1.0)  # one full push cancels the growing mode


def test_a_chain_that_is_too_hot_is_proven_infeasible_and_solves_once_mended():
    problem = chains.fixed_plate(900)
    solver = Solver(hot := problem.replace(col_upper=1.0))
    result = solver.solve()
    assert result.status == "infeasible"
    check_result(hot, result)
    solver.update(col_upper=100.0)
    check_result(problem, solver.solve())


def test_presolve_does_not_run_a_chain_inside_a_larger_model_the_unstable_way():
    rod, stocks = chains.rod(10_000, bounded=False), chains.inventory(4000)
    names = "c", "row_lower", "row_upper", "col_lower", "col_upper"
    c, *bounds = (np.r_[getattr(rod, name), getattr(stocks, name)] for name in names)
    result = solve(Problem(c, sparse.block_diag([rod.A, stocks.A]), "min", *bounds))
    assert result.objective == pytest.approx(solve(rod).objective + solve(stocks).objective)
    assert result.iterations < 20_000


@pytest.mark.parametrize("seed", range(10))
def test_the_auction_finds_nearly_the_best_matching(seed):
    worths = np.random.default_rng(seed).normal(size=(5, 6))
    by_rows = kernels.transpose(
        np.arange(0, 31, 5, dtype=np.int32),
        np.tile(np.arange(5, dtype=np.int32), 6),
        worths.T.ravel(),
        5,
    )
    holders = auction(by_rows, np.arange(5, dtype=np.int32), 6)
    held = np.flatnonzero(holders >= 0)
    best = max(worths[range(5), each].sum() for each in itertools.permutations(range(6), 5))
    assert sorted(holders[held]) == list(range(5))
    assert worths[holders[held], held].sum() >= best - 0.1
