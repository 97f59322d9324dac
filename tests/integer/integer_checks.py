"""A solve whose answer has passed the independent checker."""

import pytest
from checker import check_discrete_result

from adaptive_lp import solve

either_presolve = pytest.mark.parametrize("presolve", [True, False])


def checked(problem, *arguments, **options):
    """The node limit turns a search that would never end into a failure."""
    result = solve(problem, *arguments, **{"node_limit": 20_000, **options})
    check_discrete_result(problem, result)
    return result


def assert_optimum(problem, optimum, **options):
    result = checked(problem, **options)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-12)
    return result
