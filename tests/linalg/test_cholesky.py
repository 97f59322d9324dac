"""The sparse Cholesky factors: their order, their pattern and their values."""

import numpy as np
import pytest
import scipy.sparse as sparse
import threadpoolctl

from adaptive_lp.linalg import blas
from adaptive_lp.linalg.cholesky import Cholesky
from adaptive_lp.linalg.cliques import graph_of
from adaptive_lp.linalg.minimum_degree import MinimumDegree
from adaptive_lp.linalg.supernodes import Supernodes


def analysed(columns, is_negative=None):
    size = columns.shape[0]
    cliques = columns.indptr.astype(np.int32), columns.indices.astype(np.int32), columns.data
    is_negative = np.zeros(size, np.uint8) if is_negative is None else is_negative
    graph = graph_of(cliques, size)
    ordering = MinimumDegree(*graph)
    while not ordering.run(100.0):
        pass
    assert sorted(ordering.order) == list(range(size))
    pattern = Supernodes(*graph, ordering.order, is_negative)
    return pattern, Cholesky(pattern, cliques, is_negative)


def solved(factors, diagonal, weights, side):
    while not factors.factorise(diagonal, weights, 1000.0):
        pass
    return factors.solution(side)


def edges(pairs, size, rng):
    ends = np.sort(pairs, axis=1).ravel()
    starts = np.arange(0, len(ends) + 1, 2)
    return sparse.csc_array((rng.uniform(0.5, 1, len(ends)), ends, starts), (size, len(pairs)))


@pytest.mark.parametrize(
    ("size", "density"),
    [(1, 1), (9, 0), (40, 0.03), (40, 0.2), pytest.param(450, 0.008, marks=pytest.mark.heavy)],
)
def test_normal_equations_are_solved_for_one_weighting_after_another(size, density):
    rng = np.random.default_rng(size)
    is_nonzero = rng.random((size, 3 * size)) < density
    columns = sparse.csc_array(rng.normal(size=is_nonzero.shape) * is_nonzero)
    _, factors = analysed(columns)
    for _ in range(2):
        weights, side = rng.uniform(0.1, 10, 3 * size), rng.normal(size=size)
        matrix = (columns * weights @ columns.T).toarray() + np.identity(size)
        x = solved(factors, matrix.diagonal().copy(), weights, side)
        assert matrix @ x == pytest.approx(side, abs=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_negative_pivots_may_come_anywhere_in_the_order(seed):
    rng = np.random.default_rng(seed)
    links = edges(np.c_[rng.integers(0, 30, 200), rng.integers(30, 55, 200)], 55, rng)
    is_negative = (np.arange(55) >= 30).astype(np.uint8)
    diagonal, side = (1.0 - 2.0 * is_negative) * rng.uniform(1, 2, 55), rng.normal(size=55)
    matrix = (links @ links.T).toarray()
    np.fill_diagonal(matrix, diagonal)
    x = solved(analysed(links, is_negative)[1], diagonal, np.ones(200), side)
    assert matrix @ x == pytest.approx(side, abs=1e-10)


def test_a_dependent_row_is_left_out():
    columns = sparse.csc_array([[1.0, 2.0], [2.0, 4.0], [0.0, 1.0]])
    matrix = (columns @ columns.T).toarray()
    side = matrix @ np.ones(3)
    x = solved(analysed(columns)[1], matrix.diagonal().copy(), np.ones(2), side)
    assert matrix @ x == pytest.approx(side)


def test_a_tree_with_a_hub_gets_no_fill():
    rng, size = np.random.default_rng(0), 600
    parents = np.r_[np.zeros(300, int), rng.integers(0, np.arange(301, size))]
    pattern, _ = analysed(edges(np.c_[parents, np.arange(1, size)], size, rng))
    assert pattern.cells <= 2.2 * size  # a block of two columns has a cell above its diagonal


@pytest.mark.heavy
def test_a_grid_gets_far_less_fill_than_its_band():
    nodes = np.arange(3600).reshape(60, 60)
    pairs = np.c_[np.r_[nodes[1:], nodes.T[1:]].ravel(), np.r_[nodes[:-1], nodes.T[:-1]].ravel()]
    pattern, _ = analysed(edges(pairs, 3600, np.random.default_rng(0)))
    assert pattern.cells < 0.4 * 60 * 3600


def test_the_last_solve_to_leave_gives_the_blas_its_threads_back():
    def threads():
        libraries = threadpoolctl.threadpool_info()
        return {each["num_threads"] for each in libraries if "numpy" in each["filepath"]}

    if not threads():
        pytest.skip("this NumPy has no BLAS of its own")
    first, second = blas.one_thread(), blas.one_thread()
    with threadpoolctl.threadpool_limits(2):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert threads() == {1}
        second.__exit__(None, None, None)
        assert threads() == {2}
