"""The pictures show what the history holds."""

import io
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from samples import INF

from adaptive_lp import InputError, Problem, Progress, Support
from adaptive_lp.plot import History, convergence, plan_path

TRIANGLE = Problem([1, 2], [[1, 1]], "max", row_upper=12, col_upper=10)


def recorded(*steps):
    history = History()
    for iteration, (phase, x, bound, step, pseudoplan) in enumerate(steps):
        progress = Progress(
            iteration=iteration,
            phase=phase,
            x=np.array(x, float),
            objective=x[0] + 2.0 * x[1],
            bound=bound,
            suboptimality=INF,
            step=step,
            pseudoplan=np.array(pseudoplan, float),
            support=Support(),
        )
        assert history(progress) is None
    return history


@pytest.fixture
def history():
    return recorded((2, [6, 6], 30, 0.2, [10, 10]), (2, [2, 10], 22, 1.0, [2, 10]))


def lines(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


def area(figure):
    x, y = figure.axes[0].patches[0].get_xy().T
    return abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def test_convergence_shows_the_objective_and_the_bound(history):
    drawn = lines(convergence(history))
    assert drawn["objective"].tolist() == [[0, 18], [1, 22]]
    assert drawn["proven bound"].tolist() == [[0, 30], [1, 22]]


def test_convergence_claims_no_plan_and_no_bound_before_there_is_one():
    history = recorded((1, [9, 9], INF, 0.5, [10, 10]), (2, [2, 10], 22, 1.0, [2, 10]))
    drawn = lines(convergence(history))
    np.testing.assert_equal(drawn["objective"][:, 1], [np.nan, 22])
    np.testing.assert_equal(drawn["proven bound"][:, 1], [np.nan, 22])
    np.testing.assert_equal(drawn["objective, not yet feasible"][:, 1], [27, np.nan])


def test_an_empty_history_gives_an_empty_convergence_plot():
    assert len(lines(convergence(History()))["objective"]) == 0


def test_the_path_runs_from_the_start_through_the_region(history):
    figure = plan_path(TRIANGLE, history)
    np.testing.assert_allclose(lines(figure)["plans"], [[5, 5], [6, 6], [2, 10]])
    assert lines(figure)["pseudoplans"].tolist() == [[10, 10], [2, 10]]
    assert area(figure) == pytest.approx(100 - 8 * 8 / 2)


def test_an_equality_leaves_a_line(history):
    figure = plan_path(TRIANGLE.replace(row_lower=12), history)
    corners = figure.axes[0].patches[0].get_xy()
    np.testing.assert_allclose(corners.sum(axis=1), 12)
    np.testing.assert_allclose([corners.min(), corners.max()], [2, 10])


def test_an_empty_region_is_not_drawn(history):
    assert not plan_path(TRIANGLE.replace(row_lower=30, row_upper=INF), history).axes[0].patches


@pytest.mark.parametrize("far", [1e9, INF])
def test_a_far_pseudoplan_and_an_open_region_do_not_widen_the_view(far):
    history = recorded((2, [6, 6], INF, 0.0, [far, 6]), (2, [2, 10], 22, 1.0, [2, 10]))
    figure = plan_path(TRIANGLE.replace(col_lower=-INF), history)
    assert len(lines(figure)["plans"]) == 2
    assert np.abs(figure.axes[0].axis()).max() < 20


def test_names_stay_text(history):
    names = [r"cost in $\nonsense{ or $", "a_b^c"]
    figure = plan_path(TRIANGLE.replace(col_names=names), history)
    lines(figure)  # read as a formula, the first name would raise here
    assert [figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()] == names


def test_both_draw_on_given_axes(history):
    figure = Figure()
    left, right = (part.add_subplot() for part in figure.subfigures(1, 2))
    assert plan_path(TRIANGLE, history, ax=left) is figure
    assert convergence(history, ax=right) is figure
    assert left.patches and right.lines


def test_a_path_needs_two_variables_and_a_step():
    history = recorded((2, [1, 1, 1], 3, 1.0, [1, 1, 1]))
    assert (history.objectives, history.steps) == ([3], [])
    with pytest.raises(InputError, match="has 3"):
        plan_path(Problem([1, 1, 1], None, "min"), history)
    with pytest.raises(InputError, match="no step"):
        plan_path(TRIANGLE, History())


def test_without_matplotlib_the_error_says_what_to_install(history, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        convergence(history)
