"""Prints the objective of one of Calliope's examples: calliope_models.py lp|milp SOLVER

The MILP asks for a gap of 5%, which is set to zero so that optima can be compared.
"""

import sys

import calliope

kind, solver = sys.argv[1:]
model = calliope.examples.national_scale() if kind == "lp" else calliope.examples.milp()
model.build()
model.solve(solver=solver, **({} if kind == "lp" else {"solver_options": {"mipgap": 0}}))
print(float(model.results.min_cost_optimisation))
