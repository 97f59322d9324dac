"""Whatever holds numbers is ordinary input, and a mistake gets an error that names its place."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from checker import check_result
from samples import INF, METHODS, infeasible_example, unbounded_example, worked_example

from adaptive_lp import (
    InputError,
    OptionError,
    Options,
    Problem,
    ProblemError,
    Solver,
    Support,
    solve,
)

DATA = {
    "c": [1, 5, 9],
    "A": [[0, 3, 2], [2, 0, 2], [1, 3, 4]],
    "row_lower": [7, 10, 17],
    "row_upper": [16, 16, 28],
    "col_lower": [0, 0, 0],
    "col_upper": [6, 2, 8],
}
START = [3, 1, 4]


def read_only(values):
    array = np.array(values, float)
    array.setflags(write=False)
    return array


CONTAINERS = {
    "list": copy.deepcopy,
    "tuple": tuple,
    "int8": lambda values: np.array(values, np.int8),
    "uint64": lambda values: np.array(values, np.uint64),
    "float32": lambda values: np.array(values, np.float32),
    "float64": lambda values: np.array(values, float),
    "big-endian": lambda values: np.array(values, ">f8"),
    "object": lambda values: np.array(values, object),
    "read-only": read_only,
    "Fortran": lambda values: np.array(values, float, order="F"),
    "strided": lambda values: np.repeat(np.array(values, float), 2, axis=-1)[..., ::2],
    "reversed": lambda values: np.array(values[::-1], float)[::-1],
    "pandas": lambda values: (pd.DataFrame if np.ndim(values) == 2 else pd.Series)(
        values, index=[7, 2, 5]
    ),
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_any_container_serves_and_is_left_unchanged(container):
    given = {name: CONTAINERS[container](values) for name, values in DATA.items()}
    start = CONTAINERS[container](START)
    for method in METHODS:
        result = solve(Problem(sense="max", **given), start, method=method)
        assert result.x == pytest.approx([0, 0, 7])
    assert np.array_equal(start, START)
    assert all(np.array_equal(given[name], DATA[name]) for name in DATA)


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
def test_every_sparse_format_serves(layout, kind):
    A = getattr(scipy.sparse, f"{layout}_{kind}")(np.array(DATA["A"]))
    assert solve(worked_example().replace(A=A)).x == pytest.approx([0, 0, 7])


@pytest.mark.parametrize("layout", ["coo", "csc", "csr"])
def test_repeated_unsorted_and_zero_entries_add_up_and_stay_as_given(layout):
    dense = np.array(DATA["A"], float)
    lines = dense.T if layout == "csc" else dense
    values = np.hstack([lines[:, ::-1] + 1, -np.ones((3, 3))]).ravel()
    indices = np.tile([2, 1, 0, 0, 1, 2], 3)
    places = [(np.repeat([0, 1, 2], 6), indices)] if layout == "coo" else [indices, [0, 6, 12, 18]]
    A = getattr(scipy.sparse, f"{layout}_array")((values.copy(), *places), shape=(3, 3))
    problem = worked_example().replace(A=A)
    assert np.array_equal(problem.A.toarray(), dense)
    assert solve(problem).objective == pytest.approx(63)
    assert np.array_equal(A.data, values)


def test_a_problem_does_not_follow_later_changes_of_the_caller_s_arrays():
    given = {name: np.array(values, float) for name, values in DATA.items()}
    problem = Problem(sense="max", **given)
    for array in given.values():
        array[:] = np.nan
    assert solve(problem).objective == pytest.approx(63)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"c": [1, np.nan, 9]}, "column 1"),
        ({"c": [1, 5, -INF], "col_names": ["a", "b", "steel"]}, "column 2.*steel"),
        ({"c": [1, 5]}, "c must"),
        ({"c": ["1", "5", "x"]}, "c must"),
        ({"c": [1, 5j, 9]}, "c must"),
        ({"c": [1, None, 9]}, "c must"),
        ({"A": [[0, 3, 2], [2, 0, INF], [1, 3, 4]]}, "row 1, column 2"),
        ({"A": scipy.sparse.coo_array(([np.nan], ([2], [0])), (3, 3))}, "row 2, column 0"),
        ({"A": [[0, 3, 2], [2, 0], [1, 3, 4]]}, "A must"),
        ({"A": [1, 2, 3]}, "A must have two dimensions"),
        ({"row_lower": [7, 10, np.nan]}, "row_lower.*row 2"),
        ({"row_upper": [[16, 16, 28]]}, "row_upper"),
        ({"col_upper": [np.nan, 2, 8]}, "col_upper.*column 0"),
        ({"col_lower": [0, 0, 0, 0]}, "col_lower"),
        ({"offset": np.nan}, "offset"),
        ({"sense": "maximise"}, "sense"),
        ({"row_names": ["a"]}, "row_names"),
    ],
)
def test_bad_data_is_refused_by_place(changes, place):
    with pytest.raises(ProblemError, match=place):
        Problem(**{"sense": "max", **DATA, **changes})


@pytest.mark.parametrize(("part", "value"), [("indices", 3), ("indices", -1), ("indptr", 99)])
def test_a_corrupt_sparse_matrix_is_refused(part, value):
    A = scipy.sparse.csc_array(np.array(DATA["A"]))
    getattr(A, part)[1] = value
    with pytest.raises(ProblemError, match="A's"):
        worked_example().replace(A=A)


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        ({"start": [1, 2]}, "start"),
        ({"start": "abc"}, "start"),
        ({"support": Support([3], [0])}, "support.rows"),
        ({"support": Support([0], [99])}, "support.cols"),
        ({"support": 7}, "support"),
        ({"callback": 7}, "callback"),
    ],
)
def test_a_bad_start_support_or_callback_is_refused_by_name(arguments, place):
    with pytest.raises(InputError, match=place):
        solve(worked_example(), **arguments)


@pytest.mark.parametrize("entry", [solve, Solver])
def test_only_a_problem_can_be_solved(entry):
    with pytest.raises(InputError, match="Problem"):
        entry("afiro.mps")


@pytest.mark.parametrize("rows", [[-1], [0.5], [[0]], [2**40]])
def test_a_support_holds_only_indices(rows):
    with pytest.raises(ProblemError, match=r"support\.rows"):
        Support(rows, [0])


@pytest.mark.parametrize("entry", [solve, Solver])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("epsilon", -1),
        ("epsilon", np.nan),
        ("relative_epsilon", "1%"),
        ("method", "simplex"),
        ("presolve", "off"),
        ("time_limit", -1),
        ("iteration_limit", 2.5),
        ("feasibility_tolerance", 0),
        ("optimality_tolerance", 1),
        ("log", "file.log"),
        ("colour", 1),
    ],
)
def test_a_bad_option_is_refused_by_name(entry, name, value):
    with pytest.raises(OptionError, match=name):
        entry(worked_example(), **{name: value})


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(ValueError, match="did you mean 'time_limit'"):
        solve(worked_example(), timelimit=1)


@pytest.mark.parametrize("limit", [INF, 10**30])
def test_huge_limits_are_no_limits(limit):
    assert solve(worked_example(), time_limit=limit, iteration_limit=limit).status == "optimal"


@pytest.mark.parametrize("example", [worked_example, infeasible_example, unbounded_example])
def test_problems_and_results_pickle(example):
    original = solve(example())
    problem, result = pickle.loads(pickle.dumps((example(), original)))
    check_result(problem, result)
    assert (result.status, result.support) == (original.status, original.support)
    assert solve(problem).objective == original.objective


@pytest.mark.parametrize("name", vars(Options()))
def test_each_option_is_checked_when_made_and_when_changed(name):
    for make in (Options, Options().replace, lambda **bad: Options().replace(**{"seed": 1} | bad)):
        with pytest.raises(OptionError, match=f"option {name} must be"):
            make(**{name: "nonsense"})


def test_changed_options_equal_new_ones_and_a_subclass_keeps_its_checks():
    changes = {"time_limit": 2, "node_limit": float("inf"), "threads": 2.0, "interior": 1}
    assert repr(Options().replace(**changes)) == repr(Options(**changes))

    class Serial(Options):
        def __post_init__(self):
            super().__post_init__()
            if self.threads != 1:
                raise OptionError("one thread only")

    assert type(Serial().replace(seed=1)) is Serial
    with pytest.raises(OptionError, match="one thread only"):
        Serial().replace(threads=2)
