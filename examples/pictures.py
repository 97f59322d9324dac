"""Draws a solve in two variables: the plan's path, and the gap closing from both sides.

python examples/pictures.py [picture.png]
"""

import sys

from matplotlib.figure import Figure

from adaptive_lp import Problem, solve
from adaptive_lp.plot import History, convergence, plan_path

problem = Problem(
    c=[5, 3],
    A=[[1, 4], [1, 2], [1, 1]],
    sense="max",
    row_lower=[4, 3, 2],
    row_upper=[25, 15, 11],
    col_upper=10,
    col_names=["chairs", "tables"],
)
history = History()
result = solve(problem, start=[1, 2], callback=history, method="classic")
print(f"{result.status}: {result.objective:g} after {result.iterations} iterations")

figure = Figure(figsize=(9, 3.9), layout="constrained")
left, right = figure.subplots(1, 2)
plan_path(problem, history, ax=left)
convergence(history, ax=right)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "solve.png", dpi=90)
