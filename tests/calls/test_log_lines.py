"""The log's header, its lines of progress, its last block and the statistics."""

import io
import math
import re
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from problems import generators
from samples import infeasible_example, unbounded_example, worked_example

from adaptive_lp import Options, Problem, Status, __version__, solve
from adaptive_lp import monitor as monitor_module
from adaptive_lp.calls.figures import percent, relative_gap
from adaptive_lp.calls.log import Log
from adaptive_lp.calls.log_header import header
from adaptive_lp.integer.cuts.rounds import SEPARATORS
from adaptive_lp.integer.heuristics.schedule import HEURISTICS, HeuristicAccount
from adaptive_lp.monitor import Monitor


def logged(problem, *arguments, **options):
    result = solve(problem, *arguments, log=(stream := io.StringIO()), **options)
    return result, stream.getvalue().splitlines()


def under(heading, lines):
    """The words of each line of figures whose heading begins with this word."""
    found, current = [], None
    for words in map(str.split, lines):
        if "gap" in words and "time" in words:
            current = words[0]
        elif current == heading and words[0].isdigit():
            found.append(words)
    return found


def marks(lines):
    return [(float(line.split()[3]), line.split("* ")[1]) for line in lines if "* " in line]


def knapsack():
    return generators.knapsack(8, 60).replace(integer=True, offset=1000.25)


@pytest.fixture
def at_every_chance(monkeypatch):
    monkeypatch.setattr(Monitor, "is_log_due", lambda monitor: monitor.log is not None)
    monkeypatch.setattr(monitor_module, "MEASURING_SHARE", math.inf)
    monkeypatch.setattr("adaptive_lp.calls.log.PAUSE_SHARE", 0.0)


def test_the_header_has_the_size_the_ranges_and_the_options():
    A, upper = [[0.05, -250, 0], [1, 1, 1]], [1, 12, math.inf]
    problem = Problem([19.99, 0, -1e4], A, "max", -math.inf, [7.5, 1e6], 0, upper)
    _, lines = logged(problem.replace(integer=[1, 1, 0]), mip_gap=0.01, threads=1, presolve=False)
    assert lines[:7] == [
        f"adaptive-lp {__version__}",
        "maximise: 2 rows, 3 columns (1 binary, 1 integer), 5 nonzeros",
        "  matrix     0.05 to 250",
        "  costs      19.99 to 10000",
        "  bounds     1 to 12",
        "  sides      7.5 to 1e+06",
        "options: presolve=False, mip_gap=0.01",
    ]


def test_the_header_counts_a_quadratic_term():
    problem = Problem([1e-9, 0], [[1, 1]], "min", 1, 1, Q=[[2, 0], [0, 0.5]])
    lines = list(header(problem, Options(), False))
    assert lines[1].endswith("2 nonzeros, 2 in Q") and "  Q          0.5 to 2" in lines
    assert not [line for line in lines if line.startswith("warning")]  # of tiny costs


@pytest.mark.parametrize("shape", [(0, 2), (2, 2)])
@pytest.mark.parametrize("integer", [False, True])
def test_a_problem_with_no_numbers_has_no_ranges(shape, integer):
    _, lines = logged(Problem(0.0, np.zeros(shape), "min", integer=integer))
    assert not [line for line in lines if re.match("  (matrix|costs|bounds|sides)|options", line)]
    assert lines[-3:] == ["  objective  0", "  bound      0", "  gap        0.00%"]


@pytest.mark.heavy
@pytest.mark.parametrize("threads", [1, 2])
def test_every_incumbent_has_a_line_with_its_gap_and_finder(threads):
    seen = []
    result, lines = logged(knapsack(), callback=seen.append, node_limit=6000, threads=threads)
    values, names = zip(*marks(lines), strict=True)
    assert values == pytest.approx(sorted({round(p.objective, 6) for p in seen if p.phase == 2}))
    assert values[-1] == pytest.approx(result.objective)
    assert set(names) <= {"root", "tree", *HEURISTICS}
    rows = [row for row in under("nodes", lines) if "-" not in row[3:6]]
    assert max(int(row[1]) for row in rows) > 1  # open nodes
    for _, _, _, incumbent, bound, gap, *_ in rows:
        expected = 100 * (float(bound) / float(incumbent) - 1)
        assert float(gap.rstrip("%")) == pytest.approx(expected, abs=0.006)


@pytest.mark.heavy
def test_a_new_heuristic_needs_no_entry_in_the_log():
    best = solve(knapsack(), node_limit=4000)

    def recalling(owner):
        incumbent = owner.problem.context.incumbent
        return SimpleNamespace(run=lambda work, turn: incumbent.keep_if_plan(best.x.copy()))

    only = {"recall": (recalling, HeuristicAccount(1e6, 1.0, 1.0))}
    with mock.patch.dict(HEURISTICS, only, clear=True):  # which restores their order too
        _, lines = logged(knapsack(), node_limit=5, statistics=True, presolve=False)
    assert (pytest.approx(best.objective), "recall") in marks(lines)
    assert [line.split()[2] for line in lines if line.startswith("  recall")] == ["1"]


def test_a_start_is_marked_as_one():
    _, lines = logged(knapsack(), np.zeros(60), node_limit=0)
    assert marks(lines)[0] == (1000.25, "start")


@pytest.mark.heavy
@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("kind", "problem", "options", "accuracy"),
    [
        ("interior", generators.covering(60, 400), {"interior": True}, 1e-5),
        ("first-order", generators.packing(300, 1500), {"interior": False}, 1e-2),
    ],
)
def test_steps_show_their_progress(kind, problem, options, accuracy, sense, at_every_chance):
    sign = 1 if sense == problem.sense else -1
    problem = problem.replace(c=sign * 19.99 * problem.c, sense=sense, offset=5000.5)
    (result, lines), plain = logged(problem, **options), solve(problem, **options)
    assert result.iterations == plain.iterations and np.array_equal(result.x, plain.x)
    rows = under(kind, lines)
    counts, errors = [int(row[0]) for row in rows], [float(row[-1]) for row in rows]
    assert len(rows) > 2 and counts == sorted(set(counts))
    assert errors[-1] < 0.2 * max(errors)
    assert list(map(float, rows[-1][1:3])) == pytest.approx([result.objective] * 2, rel=accuracy)


@pytest.mark.heavy
def test_steps_are_counted_on_across_working_sets(at_every_chance):
    counts = [int(row[0]) for row in under("first-order", logged(generators.transport(30, 300))[1])]
    assert len(counts) > 1 and counts == sorted(set(counts))


@pytest.mark.heavy
def test_the_steps_of_an_integer_programs_root_show_too(at_every_chance):
    problem = generators.covering(200, 3000).replace(integer=np.arange(3000) < 3)
    _, lines = logged(problem, interior=True, node_limit=1)
    assert any(re.search(r"interior step 3, gap [\d.]+%, error", line) for line in lines)


def test_an_lps_lines_have_the_users_signs(at_every_chance):
    _, lines = logged(worked_example(), method="classic", callback=lambda progress: None)
    rows = [row for row in under("iteration", lines) if "-" not in row[1:3]]
    assert rows and all(float(row[1]) <= 63 <= float(row[2]) for row in rows)


def test_lines_thin_out_in_a_long_solve(monkeypatch):
    monitor, stream = Monitor(Options()), io.StringIO()
    log = Log(worked_example(), monitor, stream, io.StringIO)
    for second in range(1, 201):
        monkeypatch.setattr(monitor, "elapsed", lambda second=second: float(second))
        log.progress(None, 0.0)
    times = [float(row[-2]) for row in under("iteration", stream.getvalue().splitlines())]
    assert times[:10] == list(range(1, 11)) and set(np.diff(times[-10:])) == {5}


@pytest.mark.heavy
def test_the_last_block_has_the_results_figures():
    result, lines = logged(knapsack(), node_limit=5)
    assert lines[-4].startswith(f"node_limit: {result.nodes} nodes, {result.iterations} iter")
    assert [line.split() for line in lines[-3:]] == [
        ["objective", f"{result.objective:.12g}"],
        ["bound", f"{result.bound:.12g}"],
        ["gap", f"{result.gap:.2%}", f"({result.suboptimality:.6g})"],
    ]


def test_the_last_block_claims_nothing_that_is_unknown():
    result, lines = logged(knapsack(), time_limit=0)
    assert result.x is None and [line.split()[1] for line in lines[-3:]] == ["-"] * 3
    for example in (infeasible_example, unbounded_example):
        assert not [line for line in logged(example())[1] if line.startswith("  objective")]


@pytest.mark.parametrize(
    ("objective", "bound", "text"),
    [
        (-200.0, -203.0, "1.50%"),
        (1e6, 1e6 - 12, "0.0012%"),
        (1.0, -1e9, ">999%"),
        (0.0, 0.0, "0.00%"),
        (0.0, -1.0, "-"),
        (None, 1.0, "-"),
        (1.0, -math.inf, "-"),
    ],
)
def test_a_gap_in_percent(objective, bound, text):
    assert percent(relative_gap(objective, bound)) == text


@pytest.mark.heavy
def test_statistics_go_to_the_log_or_else_to_standard_output(capsys):
    _, lines = logged(knapsack(), node_limit=300, statistics=True)
    assert capsys.readouterr() == ("", "")
    solve(knapsack(), node_limit=300, statistics=True)
    alone = [line.split()[:-2] for line in capsys.readouterr().out.splitlines()]
    assert alone == [line.split()[:-2] for line in lines[-len(alone) :]]
    assert alone[0] == ["separator", "runs", "found", "added"]
    counts = {" ".join(filter(lambda word: not word.isdigit(), row)): row for row in alone}
    assert sum(int(counts[name][-2]) for name in SEPARATORS if name in counts) > 0  # added
    successes = sum(int(counts[name][-1]) for name in HEURISTICS if name in counts)
    assert successes <= sum(name in HEURISTICS for _, name in marks(lines))
    assert not [line for line in logged(knapsack(), node_limit=300)[1] if "separator" in line]


def test_the_statistics_of_an_lp_say_that_there_are_none(capsys):
    assert solve(worked_example(), statistics=True).status == Status.OPTIMAL
    assert capsys.readouterr().out == "statistics: no separator or heuristic has run\n"


def test_a_quiet_solve_builds_no_display(monkeypatch):
    for name in ("Log", "ProgressBar", "SearchRecord", "StepsRecord"):
        monkeypatch.setattr(f"adaptive_lp.calls.display.{name}", None)
    assert solve(worked_example().replace(integer=True)).status == Status.OPTIMAL


@pytest.mark.parametrize(("pairs", "is_presolved"), [(80, False), (81, True)])
def test_an_lp_is_presolved_only_above_400_rows_columns_and_nonzeros(pairs, is_presolved):
    log, A = io.StringIO(), np.kron(np.eye(pairs), [1, 2])
    assert solve(Problem(1.0, A, "min", 2.0), log=log).objective == pairs
    assert ("presolved" in log.getvalue()) == is_presolved
