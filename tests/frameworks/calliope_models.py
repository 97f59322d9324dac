"""Prints the objective of one of Calliope's examples: calliope_models.py lp|milp|short-milp SOLVER

The MILP asks for a gap of 5%. The short one is its first six hours, with no gap.
"""

import sys

import calliope

kind, solver = sys.argv[1:]
options = {}
if kind == "lp":
    model = calliope.examples.national_scale()
elif kind == "milp":
    model = calliope.examples.milp()
else:
    model = calliope.examples.milp(subset={"timesteps": ["2005-07-01 00:00", "2005-07-01 05:00"]})
    options["solver_options"] = {"mipgap": 0}
model.build()
model.solve(solver=solver, **options)
print(float(model.results.min_cost_optimisation))
