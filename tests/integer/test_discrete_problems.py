"""Stating an integer program, and the LPs that come from one."""

from math import nan

import pytest

from adaptive_lp import OptionError, Problem, ProblemError, Sos, solve

PLAIN = Problem([1, 2, 3], [[1, 1, 1]], "min", 0, 9, [2, -4, 0], [5, -1, 6])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((3, [0, 1]), "1 or 2"),
        ((True, [0, 1]), "1 or 2"),
        ((1, [0, 1, 1]), "column 1 twice"),
        ((1, [0, -1]), "cols"),
        ((1, [0.5]), "cols"),
        ((2, [0, 1], [1, 2, 3]), "weights"),
        ((2, [0, 1], [1, nan]), "weights"),
    ],
)
def test_a_bad_set_is_refused(arguments, cause):
    with pytest.raises(ProblemError, match=cause):
        Sos(*arguments)


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        *(("integer", flags) for flags in ([0, 1, 2], [True], "yes", nan)),
        ("semicontinuous", [0, 0.5, 1]),
        *(("sos", sets) for sets in (Sos(1, [0]), [(1, [0, 1])], [Sos(1, [0, 3])])),
    ],
)
def test_a_bad_argument_is_named(argument, value):
    with pytest.raises(ProblemError, match=argument):
        PLAIN.replace(**{argument: value})


@pytest.mark.parametrize("value", [-1, nan, "2"])
@pytest.mark.parametrize("option", ["node_limit", "threads", "mip_gap", "tree_memory"])
def test_a_bad_option_is_named(option, value):
    with pytest.raises(OptionError, match=option):
        solve(PLAIN.replace(integer=True), **{option: value})


def bounds_of_lp(problem):
    assert not problem.is_discrete
    return problem.col_lower.tolist(), problem.col_upper.tolist()


def test_the_relaxation_lets_semicontinuous_columns_reach_zero():
    problem = PLAIN.replace(integer=True, semicontinuous=True, sos=[Sos(1, [0, 2])])
    assert bounds_of_lp(problem.relaxation()) == ([0, -4, 0], [5, 0, 6])


def test_fixed_at_makes_each_discrete_choice():
    mixed = PLAIN.replace(integer=[0, 0, 1], semicontinuous=[1, 1, 0])
    assert bounds_of_lp(mixed.fixed_at([0, -2.5, 4 - 1e-9])) == ([0, -4, 4], [0, -1, 4])
    ordered = PLAIN.replace(col_lower=0, col_upper=1, sos=[Sos(2, [0, 1, 2], [2, 1, 3])])
    assert bounds_of_lp(ordered.fixed_at([0.5, 0, 0.5])) == ([0, 0, 0], [1, 0, 1])
