"""Prints the optimum of two days of a small grid: oemof_models.py lp|milp SOLVER"""

import sys

import numpy as np
from oemof import solph

kind, solver = sys.argv[1:]
hours = np.arange(48)
system = solph.EnergySystem(
    timeindex=solph.create_time_index(2024, number=len(hours)), infer_last_interval=False
)
grid = solph.Bus(label="grid")
demand = 0.7 + 0.3 * np.sin(hours / 3.8)
sun = np.maximum(0, -np.cos(hours * np.pi / 12))


def plant(label, capacity, cost):
    switched = {"minimum": 0.4, "nonconvex": solph.NonConvex(startup_costs=8 * capacity)}
    flow = solph.Flow(
        nominal_capacity=capacity, variable_costs=cost, **switched if kind == "milp" else {}
    )
    return solph.components.Source(label=label, outputs={grid: flow})


system.add(
    grid,
    plant("coal", 60, 25),
    plant("gas", 50, 60),
    solph.components.Source(
        label="solar",
        outputs={grid: solph.Flow(maximum=sun, nominal_capacity=solph.Investment(ep_costs=400))},
    ),
    solph.components.Sink(
        label="town", inputs={grid: solph.Flow(fix=demand, nominal_capacity=100)}
    ),
    solph.components.GenericStorage(
        label="battery",
        nominal_capacity=40,
        inputs={grid: solph.Flow(nominal_capacity=15)},
        outputs={grid: solph.Flow(nominal_capacity=15)},
        inflow_conversion_factor=0.9,
        loss_rate=0.002,
    ),
)
model = solph.Model(system)
model.solve(solver=solver)
print(model.objective())
