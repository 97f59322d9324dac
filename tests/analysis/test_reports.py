import pickle
from math import inf

import pytest
import samples

from adaptive_lp import Problem, Status, Table, explain_infeasibility, sensitivity_report, solve

SHOP = Problem(
    *([3, 5], [[1, 0], [0, 2], [3, 2]], "max", -inf, [4, 12, 18]),
    row_names=["frames", "glass", "labour"],
    col_names=["doors", "windows"],
)
CLASH = Problem(
    *([1, 1, 1], [[1, 1, 0], [0, 1, 1]], "min", [10, 1], inf, 0, [4, 5, 6]),
    row_names=["demand", "other"],
    col_names=["north", "south", "west"],
)


def test_the_sensitivity_report_as_text():
    assert str(sensitivity_report(SHOP, solve(SHOP))).splitlines() == [
        "The maximum is 36. Each range holds while all other data stay as they are.",
        "",
        "Constraints",
        "  name    activity  slack  dual  binding  bound lower  bound upper",
        "  frames         2      2     0  none               2          inf",
        "  glass         12      0   1.5  upper              6           18",
        "  labour        18      0     1  upper             12           24",
        "",
        "Variables",
        "  name     value  reduced cost  cost  cost lower  cost upper",
        "  doors        2             0     3           0         7.5",
        "  windows      6             0     5           2         inf",
    ]


def test_each_way_of_binding():
    A = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, 1, 1]]
    problem = Problem([2, -3, 4], A, "min", [1, 1, 2, 0, -inf], [5, 5, 2, 9, inf])
    rows = sensitivity_report(problem, solve(problem)).constraints
    assert [row["binding"] for row in rows] == ["lower", "upper", "both", "none", "none"]
    assert [row["dual"] for row in rows] == pytest.approx([2, -3, 4, 0, 0])
    assert [row["slack"] for row in rows] == pytest.approx([0, 0, 0, 1, inf])
    assert rows.names[0] == "row 0"


def test_records_load_into_pandas():
    pandas = pytest.importorskip("pandas")
    report = pickle.loads(pickle.dumps(sensitivity_report(SHOP, solve(SHOP))))
    duals = pandas.DataFrame(report.constraints).set_index("name")["dual"]
    assert duals["glass"] == pytest.approx(1.5)
    kinds = pandas.DataFrame(report.to_records())["kind"]
    assert kinds.tolist() == 3 * ["constraint"] + 2 * ["variable"]


def test_row_offsets_move_what_is_shown():
    glass = sensitivity_report(SHOP, solve(SHOP), row_offsets=[0, 100, 0]).constraints[1]
    shown = [glass[key] for key in ("activity", "slack", "bound_lower", "bound_upper")]
    assert shown == pytest.approx([112, 0, 106, 118])
    assert explain_infeasibility(CLASH, row_offsets=[3, 0]).constraints[0]["lower"] == 13


def test_names_stay_text():
    problem = SHOP.replace(row_names=["<script>", "a\x1b[2J\nb", "c&d"])
    report = sensitivity_report(problem, solve(problem))
    page = report._repr_html_()
    assert page.count("<table") == 2 and "<script>" not in page
    assert "&lt;script&gt;" in page and "c&amp;d" in page
    assert r"  a\x1b[2J\nb " in str(report)
    assert report.constraints.names == problem.row_names


def test_wide_characters_line_up():
    table = Table("T", {"name": ["工場", "abcd"], "value": [1.0, 22.0]})
    assert str(table).splitlines()[2:] == ["  工場      1", "  abcd     22"]


def test_a_long_table_is_cut_in_a_notebook_and_says_so():
    page = Table("T", {"value": range(1500)})._repr_html_()
    assert page.count("<td") == 1000 and "1,000 of 1,500" in page


def test_an_infeasible_problem_is_explained_by_name():
    explanation = explain_infeasibility(CLASH)
    assert explanation.status == Status.INFEASIBLE
    assert explanation.to_records() == [
        {"kind": "constraint", "name": "demand", "lower": 10, "upper": inf, "side": "lower"},
        {"kind": "variable", "name": "north", "lower": 0, "upper": 4, "side": "upper"},
        {"kind": "variable", "name": "south", "lower": 0, "upper": 5, "side": "upper"},
    ]
    assert "These 3 cannot hold together. Without any one" in str(explanation)


def test_an_unbounded_problem_names_the_variables_along_the_ray():
    problem = Problem([1, 1, 1], [[1, 0, -2]], "max", 0, 0, 0, [inf, 5, inf], col_names=list("abc"))
    explanation = explain_infeasibility(problem)
    assert (explanation.status, explanation.variables.names) == (Status.UNBOUNDED, ["a", "c"])
    assert [record["direction"] for record in explanation.variables] == pytest.approx([1, 0.5])
    assert "rises by 1.5" in explanation.summary


def test_nothing_to_explain():
    explanation = explain_infeasibility(SHOP)
    assert (explanation.status, explanation.to_records()) == (Status.OPTIMAL, [])
    assert "nothing to explain" in str(explanation)


def test_a_limit_is_not_taken_for_a_verdict():
    explanation = explain_infeasibility(
        samples.infeasible_example(), iteration_limit=0, presolve=False
    )
    assert explanation.status == Status.ITERATION_LIMIT
    assert "unknown whether the problem is feasible" in explanation.summary
